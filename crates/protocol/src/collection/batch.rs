//! Packs items into reports of one frame each.

use crate::Item;
use bettinet_topology::SensorId;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::collections::BTreeMap;

/// What a frame of 96 bytes has left after its header (5 bytes, until tick 65,536) and a report's (7).
const ROOM_BYTES: usize = 84;

/// Items of one tick, each with the sensors that report it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Batch(Vec<Group>);

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Group {
    item: Item,
    sensors: SortedIds,
}

/// On the air each id is the difference from the one before, which mostly takes one byte.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct SortedIds(Vec<SensorId>);

impl Serialize for SortedIds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            return self.0.serialize(serializer);
        }
        let before = |index: usize| index.checked_sub(1).map_or(0, |before| self.0[before]);
        serializer.collect_seq((0..self.0.len()).map(|index| self.0[index].wrapping_sub(before(index))))
    }
}

impl<'de> Deserialize<'de> for SortedIds {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let has_differences = !deserializer.is_human_readable();
        let mut ids = Vec::<SensorId>::deserialize(deserializer)?;
        if has_differences {
            for index in 1..ids.len() {
                ids[index] = ids[index].wrapping_add(ids[index - 1]);
            }
        }
        Ok(Self(ids))
    }
}

impl Batch {
    /// Cuts items into batches. Only an item that fills a frame by itself makes a longer one.
    pub(super) fn pack(items: BTreeMap<Item, Vec<SensorId>>) -> Vec<Self> {
        let mut batches = Vec::new();
        let mut groups = Vec::new();
        let mut bytes = 0;
        for (item, mut sensors) in items {
            // The stable sort is the faster here, since it merges the children's sorted runs.
            sensors.sort();
            sensors.dedup();
            let mut rest = &sensors[..];
            while let Some(&first) = rest.first() {
                let opening = item_bytes(&item) + 1 + number_bytes(first);
                if bytes + opening > ROOM_BYTES && !groups.is_empty() {
                    batches.push(Self(std::mem::take(&mut groups)));
                    bytes = 0;
                }
                bytes += opening;
                let mut count = 1;
                for pair in rest.windows(2) {
                    let more = number_bytes(pair[1] - pair[0]);
                    if bytes + more > ROOM_BYTES {
                        break;
                    }
                    bytes += more;
                    count += 1;
                }
                groups.push(Group { item: item.clone(), sensors: SortedIds(rest[..count].to_vec()) });
                rest = &rest[count..];
            }
        }
        if !groups.is_empty() {
            batches.push(Self(groups));
        }
        batches
    }

    pub(super) fn into_items(self) -> impl Iterator<Item = (Item, Vec<SensorId>)> {
        self.0.into_iter().map(|group| (group.item, group.sensors.0))
    }
}

/// The length of a number on the air.
fn number_bytes(number: u32) -> usize {
    match number {
        0..=250 => 1,
        251..=0xFFFF => 3,
        _ => 5,
    }
}

fn item_bytes(item: &Item) -> usize {
    let signed = |changes: &[i32; 2]| -> usize {
        changes.iter().map(|change| number_bytes(change.unsigned_abs().saturating_mul(2))).sum()
    };
    match item {
        Item::Reading(_) => 2,
        Item::Event { d_betti, .. } => 2 + signed(d_betti),
        Item::Share(share) => 1 + signed(share),
        Item::Links(links) => 2 + links.iter().map(|&link| number_bytes(link)).sum::<usize>(),
    }
}
