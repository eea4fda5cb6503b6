use bettinet_topology::SensorId;
use std::collections::BTreeMap;

/// When each sensor wants to be woken. A changed deadline leaves its old entry behind, to be skipped.
pub struct TimerQueue<T> {
    by_deadline: BTreeMap<T, Vec<SensorId>>,
    /// By id, as far as any has had one.
    deadlines: Vec<Option<T>>,
}

impl<T: Copy + Ord> TimerQueue<T> {
    pub fn new() -> Self {
        Self { by_deadline: BTreeMap::new(), deadlines: Vec::new() }
    }

    pub fn set(&mut self, sensor: SensorId, deadline: Option<T>) {
        if self.deadlines.get(sensor as usize).copied().flatten() == deadline {
            return;
        }
        if self.deadlines.len() <= sensor as usize {
            self.deadlines.resize(sensor as usize + 1, None);
        }
        self.deadlines[sensor as usize] = deadline;
        if let Some(deadline) = deadline {
            self.by_deadline.entry(deadline).or_default().push(sensor);
        }
    }

    pub fn first(&mut self) -> Option<T> {
        loop {
            let mut entry = self.by_deadline.first_entry()?;
            let deadline = *entry.key();
            while let Some(&sensor) = entry.get().last() {
                if self.deadlines[sensor as usize] == Some(deadline) {
                    return Some(deadline);
                }
                entry.get_mut().pop();
            }
            entry.remove();
        }
    }

    /// Adds the sensors that are due by then.
    pub fn take_until(&mut self, until: T, due: &mut Vec<SensorId>) {
        while let Some(entry) = self.by_deadline.first_entry().filter(|entry| *entry.key() <= until) {
            let (deadline, sensors) = entry.remove_entry();
            for sensor in sensors {
                if self.deadlines[sensor as usize] == Some(deadline) {
                    self.deadlines[sensor as usize] = None;
                    due.push(sensor);
                }
            }
        }
    }
}
