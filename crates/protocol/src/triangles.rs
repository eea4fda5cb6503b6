//! What a sensor learns from its neighbours' lists: which of them hear each other.

use bettinet_topology::{Counts, SensorId};

const NOBODY: u32 = u32::MAX;

/// The one or two neighbours that a sensor shares with one neighbour, as places in its sorted list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Beside([u32; 2]);

impl Default for Beside {
    fn default() -> Self {
        Self([NOBODY; 2])
    }
}

impl Beside {
    pub fn from_lists(own: &[SensorId], theirs: &[SensorId]) -> Self {
        let mut shared = theirs.iter().filter_map(|id| own.binary_search(id).ok()).map(|place| place as u32);
        Self([shared.next().unwrap_or(NOBODY), shared.next().unwrap_or(NOBODY)])
    }

    pub fn places(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().filter(|&place| place != NOBODY).map(|place| place as usize)
    }
}

/// A sensor's part of its region's numbers: itself, and the links and triangles in which it has the
/// lowest id. One owner for each keeps the numbers whole, where halves and thirds would drift.
pub(crate) fn own_share(
    id: SensorId,
    neighbours: &[SensorId],
    beside: impl Fn(usize) -> Beside,
    is_on: impl Fn(usize) -> bool,
) -> Counts {
    let higher = (0..neighbours.len()).filter(|&place| neighbours[place] > id && is_on(place));
    let owned = higher.map(|place| {
        let triangles = beside(place).places().filter(|&other| other > place && is_on(other)).count();
        Counts::new(0, 1, triangles as i32)
    });
    Counts::new(1, 0, 0) + owned.sum()
}
