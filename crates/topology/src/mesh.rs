use crate::SensorId;

/// Which sensors are neighbours. Every sensor's neighbours form one cycle of at least four, or separate paths,
/// so the mesh's triangles are exactly its 3-cliques.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mesh {
    starts: Vec<u32>,
    neighbours: Vec<SensorId>,
}

/// Why a list of links is not a mesh.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum MeshError {
    #[error("the link [{0}, {1}] names a sensor that does not exist; ids run from 0")]
    UnknownSensor(SensorId, SensorId),
    #[error("sensor {0} is linked to itself; remove that link")]
    Loop(SensorId),
    #[error(
        "the neighbours of sensor {0} form neither paths nor one cycle of four or more, so the links are \
         not a Whitney triangulation; remove links that cross, and triangles with a sensor inside"
    )]
    BadRing(SensorId),
}

impl Mesh {
    /// A hex grid with odd rows shifted right; a sensor's id is `row * width + column`.
    pub fn hex(width: u32, height: u32) -> Self {
        let mut mesh = Self { starts: vec![0], neighbours: Vec::new() };
        for (row, column) in (0..height).flat_map(|row| (0..width).map(move |column| (row, column))) {
            let shift = (row % 2) as i32;
            for (right, down) in [(shift - 1, -1), (shift, -1), (-1, 0), (1, 0), (shift - 1, 1), (shift, 1)] {
                let x = column.wrapping_add_signed(right);
                let y = row.wrapping_add_signed(down);
                if x < width && y < height {
                    mesh.neighbours.push(y * width + x);
                }
            }
            mesh.starts.push(mesh.neighbours.len() as u32);
        }
        mesh
    }

    /// A mesh from links in any order and direction; repeats are merged.
    pub fn from_links(
        sensors: usize,
        links: impl IntoIterator<Item = [SensorId; 2]>,
    ) -> Result<Self, MeshError> {
        let mut arcs = Vec::new();
        for [a, b] in links {
            if a.max(b) as usize >= sensors {
                return Err(MeshError::UnknownSensor(a, b));
            }
            if a == b {
                return Err(MeshError::Loop(a));
            }
            arcs.extend([(a, b), (b, a)]);
        }
        arcs.sort_unstable();
        arcs.dedup();
        let starts = (0..=sensors as u32).map(|id| arcs.partition_point(|&(a, _)| a < id) as u32).collect();
        let mesh = Self { starts, neighbours: arcs.into_iter().map(|(_, b)| b).collect() };
        match mesh.sensors().find(|&sensor| !mesh.has_valid_ring(sensor)) {
            Some(sensor) => Err(MeshError::BadRing(sensor)),
            None => Ok(mesh),
        }
    }

    /// The number of sensors.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn sensors(&self) -> std::ops::Range<SensorId> {
        0..self.len() as SensorId
    }

    /// Sorted by id, which tells nothing about their cyclic order.
    #[inline]
    pub fn neighbours(&self, sensor: SensorId) -> &[SensorId] {
        let at = sensor as usize;
        &self.neighbours[self.starts[at] as usize..self.starts[at + 1] as usize]
    }

    #[inline]
    pub fn linked(&self, a: SensorId, b: SensorId) -> bool {
        self.neighbours(a).binary_search(&b).is_ok()
    }

    /// These sensors and their neighbours, with repeats.
    pub fn around(&self, sensors: &[SensorId]) -> impl Iterator<Item = SensorId> {
        sensors.iter().flat_map(|&sensor| self.neighbours(sensor).iter().copied().chain([sensor]))
    }

    /// The median length of the links between these positions; 1 if no link has a length.
    pub fn median_link(&self, positions: &[[f64; 2]]) -> f64 {
        let mut lengths = Vec::new();
        for [a, b] in self.links() {
            lengths.push(crate::distance(positions[a as usize], positions[b as usize]));
        }
        lengths.retain(|&length| length > 0.0);
        let middle = lengths.len() / 2;
        if lengths.is_empty() { 1.0 } else { *lengths.select_nth_unstable_by(middle, f64::total_cmp).1 }
    }

    /// Each link once, lower id first, sorted.
    pub fn links(&self) -> impl Iterator<Item = [SensorId; 2]> {
        self.sensors().flat_map(|a| self.neighbours(a).iter().filter(move |&&b| a < b).map(move |&b| [a, b]))
    }

    /// The sensors that form a triangle with the link from `a` to `b`.
    pub fn shared_neighbours(&self, a: SensorId, b: SensorId) -> impl Iterator<Item = SensorId> {
        let mut fewer = a;
        let mut more = b;
        if self.neighbours(a).len() > self.neighbours(b).len() {
            std::mem::swap(&mut fewer, &mut more);
        }
        self.neighbours(fewer).iter().copied().filter(move |&other| self.linked(more, other))
    }

    fn has_valid_ring(&self, sensor: SensorId) -> bool {
        let ring = self.neighbours(sensor);
        let common = |member| self.shared_neighbours(sensor, member);
        if ring.iter().any(|&member| common(member).count() > 2) {
            return false;
        }
        let walk_length = |start: SensorId| {
            let mut previous = start;
            let mut at = start;
            let mut length = 1;
            while let Some(next) = common(at).find(|&next| next != previous && next != start) {
                previous = at;
                at = next;
                length += 1;
            }
            length
        };
        let ends = ring.iter().filter(|&&member| common(member).count() < 2);
        // A path is walked from both of its ends, and a lone neighbour once.
        let on_paths_twice: usize = ends.map(|&end| walk_length(end).max(2)).sum();
        on_paths_twice == 2 * ring.len()
            || (on_paths_twice == 0 && ring.len() > 3 && walk_length(ring[0]) == ring.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wheel(spokes: u32) -> impl Iterator<Item = [SensorId; 2]> {
        (1..=spokes).flat_map(move |rim| [[0, rim], [rim, rim % spokes + 1]])
    }

    #[test]
    fn odd_hex_rows_are_shifted_right() {
        let mesh = Mesh::hex(4, 4);
        assert_eq!(mesh.neighbours(5), [1, 2, 4, 6, 9, 10]);
        assert_eq!(mesh.neighbours(9), [4, 5, 8, 10, 12, 13]);
        assert_eq!(Mesh::from_links(16, mesh.links()), Ok(mesh));
    }

    #[test]
    fn a_triangle_with_a_sensor_inside_is_refused() {
        assert_eq!(Mesh::from_links(4, wheel(3)), Err(MeshError::BadRing(0)));
        assert!(Mesh::from_links(5, wheel(4)).is_ok());
    }

    #[test]
    fn a_ring_may_be_several_paths_but_not_a_cycle_and_more() {
        assert!(Mesh::from_links(6, [[0, 1], [0, 2], [1, 2], [0, 3], [0, 4], [3, 4], [0, 5]]).is_ok());
        assert_eq!(Mesh::from_links(6, wheel(4).chain([[0, 5]])), Err(MeshError::BadRing(0)));
    }

    #[test]
    fn links_must_join_two_existing_sensors() {
        assert_eq!(Mesh::from_links(2, [[0, 2]]), Err(MeshError::UnknownSensor(0, 2)));
        assert_eq!(Mesh::from_links(2, [[1, 1]]), Err(MeshError::Loop(1)));
    }
}
