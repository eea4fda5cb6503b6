//! What a sensor learns from its neighbours' lists: which of them hear each other.

use bettinet_node::{Counts, SensorId};

const NONE: u32 = u32::MAX;

/// The one or two neighbours that a sensor shares with one neighbour, as indices into its sorted list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CommonNeighbours([u32; 2]);

impl Default for CommonNeighbours {
    fn default() -> Self {
        Self([NONE; 2])
    }
}

impl CommonNeighbours {
    pub fn from_lists(own: &[SensorId], theirs: &[SensorId]) -> Self {
        let mut shared = theirs
            .iter()
            .filter_map(|id| own.binary_search(id).ok())
            .map(|neighbour_index| neighbour_index as u32);
        Self([shared.next().unwrap_or(NONE), shared.next().unwrap_or(NONE)])
    }

    #[inline]
    pub fn indices(self) -> impl Iterator<Item = usize> {
        let [first, second] = self.0.map(|index| (index != NONE).then_some(index as usize));
        first.into_iter().chain(second)
    }
}

/// A sensor's part of its region's numbers: itself, and the links and triangles in which it has the
/// lowest id. One owner for each keeps the numbers whole, where halves and thirds would drift.
pub(crate) fn own_share(
    id: SensorId,
    neighbours: &[SensorId],
    common: impl Fn(usize) -> CommonNeighbours,
    is_on: impl Fn(usize) -> bool,
) -> Counts {
    let higher = (0..neighbours.len())
        .filter(|&neighbour_index| neighbours[neighbour_index] > id && is_on(neighbour_index));
    let owned = higher.map(|neighbour_index| {
        let triangles = common(neighbour_index)
            .indices()
            .filter(|&other| other > neighbour_index && is_on(other))
            .count();
        Counts::new(0, 1, triangles as i32)
    });
    Counts::new(1, 0, 0) + owned.sum()
}
