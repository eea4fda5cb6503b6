use bettinet_topology::SensorId;
use std::collections::BTreeMap;

/// When each sensor wants to be woken. A changed deadline leaves its old entry behind, to be skipped.
pub struct TimerQueue<T> {
    by_deadline: BTreeMap<T, Vec<SensorId>>,
    deadlines: Vec<Option<T>>,
}

impl<T: Copy + Ord> TimerQueue<T> {
    pub fn new(sensors: usize) -> Self {
        Self { by_deadline: BTreeMap::new(), deadlines: vec![None; sensors] }
    }

    pub fn set(&mut self, sensor: SensorId, deadline: Option<T>) {
        if self.deadlines[sensor as usize] == deadline {
            return;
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
