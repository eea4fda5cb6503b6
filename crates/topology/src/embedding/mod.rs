//! The cyclic order of each sensor's neighbours in a drawing of the mesh without crossings.
//!
//! It comes from the links alone, since positions may make two links cross that need not. The method is
//! the left-right planarity test, which takes linear time.

mod search;
mod sides;

use crate::{Mesh, SensorId};
use search::{Search, Step};
use std::cmp::Reverse;

/// A planar embedding of a mesh.
#[derive(Clone, Debug)]
pub struct Embedding {
    starts: Vec<usize>,
    neighbour_indices: Vec<u32>,
}

/// Where a link comes round a sensor: by the link out of it that it belongs to, then left or right of that
/// link, then the latest first. The link to the parent comes before all.
type Key = (u32, i8, Reverse<u32>);

impl Embedding {
    /// `None` if the mesh cannot be drawn on a plane without crossings.
    pub fn of(mesh: &Mesh) -> Option<Self> {
        let search = Search::new(mesh);
        let sides = sides::assign(&search)?;
        let mut starts = vec![0];
        for sensor in mesh.sensors() {
            starts.push(starts[sensor as usize] + mesh.neighbours(sensor).len());
        }
        let mut keys: Vec<Key> = vec![(0, 0, Reverse(0)); starts[mesh.len()]];
        let mut place = |sensor: SensorId, neighbour: SensorId, key: Key| {
            let neighbour_index = mesh.neighbours(sensor).partition_point(|&other| other < neighbour);
            keys[starts[sensor as usize] + neighbour_index] = key;
        };
        let mut links_out = vec![0; mesh.len()];
        let tour = search.tour(|index| i64::from(sides[index]) * search.edges[index].nesting_depth());
        for (time, step) in (0..).zip(tour) {
            let (Step::Down(index) | Step::Back(index)) = step else { continue };
            let edge = &search.edges[index];
            links_out[edge.from as usize] += 1;
            place(edge.from, edge.to, (links_out[edge.from as usize], 0, Reverse(0)));
            if matches!(step, Step::Back(_)) {
                place(edge.to, edge.from, (links_out[edge.to as usize], sides[index], Reverse(time)));
            }
        }
        let mut neighbour_indices = Vec::with_capacity(keys.len());
        for bounds in starts.windows(2) {
            neighbour_indices.extend(0..(bounds[1] - bounds[0]) as u32);
            neighbour_indices[bounds[0]..].sort_unstable_by_key(|&index| keys[bounds[0] + index as usize]);
        }
        Some(Self { starts, neighbour_indices })
    }

    /// The sensor's neighbours in cyclic order, as indices into [`Mesh::neighbours`].
    pub fn cyclic_order(&self, sensor: SensorId) -> &[u32] {
        &self.neighbour_indices[self.starts[sensor as usize]..self.starts[sensor as usize + 1]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Truth;
    use std::collections::BTreeSet;

    /// A sensor with no link has one face round it.
    fn count_faces(mesh: &Mesh, embedding: &Embedding) -> usize {
        let mut untraced: BTreeSet<_> = mesh.links().flat_map(|[a, b]| [[a, b], [b, a]]).collect();
        let mut faces = mesh.sensors().filter(|&sensor| mesh.neighbours(sensor).is_empty()).count();
        while let Some(mut hop) = untraced.first().copied() {
            faces += 1;
            while untraced.remove(&hop) {
                let [from, at] = hop;
                let neighbour = |&index: &u32| mesh.neighbours(at)[index as usize];
                let ring: Vec<_> = embedding.cyclic_order(at).iter().map(neighbour).collect();
                let position = ring.iter().position(|&other| other == from).unwrap();
                hop = [at, ring[(position + 1) % ring.len()]];
            }
        }
        faces
    }

    #[test]
    fn renumbered_grids_with_links_left_out_obey_eulers_formula() {
        let mut state = 1u64;
        let mut below = |bound: u32| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as u32 % bound
        };
        for _ in 0..3000 {
            let grid = Mesh::hex(1 + below(8), 1 + below(8));
            let mut ids: Vec<SensorId> = grid.sensors().collect();
            ids.sort_by_cached_key(|_| below(1000));
            let left_out = below(5);
            let links = grid.links().filter(|_| below(10) >= left_out);
            let mesh =
                Mesh::from_links(ids.len(), links.map(|link| link.map(|id| ids[id as usize]))).unwrap();

            let embedding = Embedding::of(&mesh).unwrap();

            let mut truth = Truth::new(&mesh);
            truth.flip(&mesh, &ids);
            let parts = truth.betti()[0] as usize;
            assert_eq!(mesh.len() + count_faces(&mesh, &embedding), mesh.links().count() + 2 * parts);
        }
    }

    #[test]
    fn three_houses_and_three_wells_have_no_embedding_until_a_link_goes() {
        let links = || (0..3).flat_map(|house| (3..6).map(move |well| [house, well]));
        assert!(Embedding::of(&Mesh::from_links(6, links()).unwrap()).is_none());
        assert!(Embedding::of(&Mesh::from_links(6, links().skip(1)).unwrap()).is_some());
    }

    #[test]
    fn a_long_row_does_not_overflow_the_stack() {
        assert_eq!(Embedding::of(&Mesh::hex(200_000, 1)).unwrap().cyclic_order(7).len(), 2);
    }
}
