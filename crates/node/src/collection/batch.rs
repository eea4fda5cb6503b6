//! Packs items into reports of one frame each.

use crate::{Report, codec};
use alloc::vec::Vec;
use bettinet_topology::SensorId;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smallvec::SmallVec;

/// What a frame of 96 bytes has left after its header (5 bytes, until tick 65,536) and a report's (7).
const ROOM_BYTES: usize = 84;

/// Items of one tick, each with the sensors that report it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Batch<R>(Vec<Group<R>>);

/// An item, and the sensors that report it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Group<R> {
    pub item: R,
    #[serde(serialize_with = "write_differences", deserialize_with = "read_differences")]
    pub sensors: Ids,
}

type Ids = SmallVec<[SensorId; 4]>;

/// On the air each id is the difference from the one before, which mostly takes one byte since they are sorted.
fn write_differences<S: Serializer>(ids: &Ids, serializer: S) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        return ids.serialize(serializer);
    }
    let before = |index: usize| index.checked_sub(1).map_or(0, |before| ids[before]);
    serializer.collect_seq((0..ids.len()).map(|index| ids[index].wrapping_sub(before(index))))
}

fn read_differences<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Ids, D::Error> {
    let has_differences = !deserializer.is_human_readable();
    let mut ids = Ids::deserialize(deserializer)?;
    if has_differences {
        let mut before: SensorId = 0;
        for id in &mut ids {
            before = before.wrapping_add(*id);
            *id = before;
        }
    }
    Ok(ids)
}

impl<R> Batch<R> {
    pub(super) fn into_groups(self) -> Vec<Group<R>> {
        self.0
    }
}

/// Cuts groups into batches, and sends each when it is full. Only an item that fills a frame by itself makes a
/// longer one.
pub(super) struct Packer<R, F> {
    groups: Vec<Group<R>>,
    bytes: usize,
    send: F,
}

impl<R: Report, F: FnMut(Batch<R>)> Packer<R, F> {
    pub fn new(send: F) -> Self {
        Self { groups: Vec::new(), bytes: 0, send }
    }

    /// The sensors must be sorted, each once.
    pub fn add(&mut self, item: &R, sensors: &[SensorId]) {
        let mut rest = sensors;
        while let Some(&first) = rest.first() {
            let opening = codec::length(item) + 1 + number_bytes(first);
            if self.bytes + opening > ROOM_BYTES {
                self.finish();
            }
            self.bytes += opening;
            let mut count = 1;
            for pair in rest.windows(2) {
                let more = number_bytes(pair[1] - pair[0]);
                if self.bytes + more > ROOM_BYTES {
                    break;
                }
                self.bytes += more;
                count += 1;
            }
            self.groups.push(Group { item: item.clone(), sensors: Ids::from_slice(&rest[..count]) });
            rest = &rest[count..];
        }
    }

    /// Sends the batch that has been begun, if any.
    pub fn finish(&mut self) {
        if !self.groups.is_empty() {
            (self.send)(Batch(core::mem::take(&mut self.groups)));
            self.bytes = 0;
        }
    }
}

/// The length of a number on the air.
#[inline]
fn number_bytes(number: u32) -> usize {
    match number {
        0..=250 => 1,
        251..=0xFFFF => 3,
        _ => 5,
    }
}
