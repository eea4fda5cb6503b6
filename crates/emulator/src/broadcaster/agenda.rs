use bettinet_topology::SensorId;
use std::collections::BTreeMap;

/// When each sensor wants to be woken. A changed wish leaves its old entry behind, to be skipped.
pub struct Agenda<K> {
    due: BTreeMap<K, Vec<SensorId>>,
    wishes: Vec<Option<K>>,
}

impl<K: Copy + Ord> Agenda<K> {
    pub fn new(sensors: usize) -> Self {
        Self { due: BTreeMap::new(), wishes: vec![None; sensors] }
    }

    pub fn set(&mut self, sensor: SensorId, wish: Option<K>) {
        if std::mem::replace(&mut self.wishes[sensor as usize], wish) != wish
            && let Some(when) = wish
        {
            self.due.entry(when).or_default().push(sensor);
        }
    }

    pub fn first(&mut self) -> Option<K> {
        loop {
            let mut entry = self.due.first_entry()?;
            let when = *entry.key();
            while entry.get_mut().pop_if(|sensor| self.wishes[*sensor as usize] != Some(when)).is_some() {}
            if !entry.get().is_empty() {
                return Some(when);
            }
            entry.remove();
        }
    }

    /// Adds the sensors that are due by then.
    pub fn take_until(&mut self, until: K, sensors: &mut Vec<SensorId>) {
        while let Some(entry) = self.due.first_entry().filter(|entry| *entry.key() <= until) {
            let (when, due) = entry.remove_entry();
            let still_due =
                |sensor: &SensorId| self.wishes[*sensor as usize].take_if(|wish| *wish == when).is_some();
            sensors.extend(due.into_iter().filter(still_due));
        }
    }
}
