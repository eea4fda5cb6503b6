//! Links scattered sensors into a Whitney triangulation: one whose 3-cliques are all faces.

use bettinet_input::plane::sweep_order;
use bettinet_input::{Error, Result, notes::note_count};
use bettinet_topology::{Mesh, SensorId, distance};
use rustc_hash::FxHashMap;
use spade::{DelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

/// A boundary link is a sliver when the sensor behind it sees it under more than 150 degrees.
const SLIVER_COSINE: f64 = -0.866;

type Link = [SensorId; 2];

/// A Delaunay triangulation without slivers on its boundary or links over `longest_link`, repaired so that
/// every 3-clique is a face. A sensor's id is its index in `positions`, which must all differ.
pub fn triangulate(positions: &[[f64; 2]], longest_link: Option<f64>) -> Result<Mesh> {
    triangulate_noting(positions, longest_link, &mut Vec::new())
}

pub(crate) fn triangulate_noting(
    positions: &[[f64; 2]],
    longest_link: Option<f64>,
    notes: &mut Vec<String>,
) -> Result<Mesh> {
    let mut surface = Surface::new(positions, longest_link.unwrap_or(f64::INFINITY))?;
    let slivers = surface.peel_slivers();
    let long = surface.drop_long_links();
    let repairs = surface.repair();
    let mesh = Mesh::from_links(positions.len(), surface.links())
        .map_err(|cause| Error::at("the positions cannot be triangulated", cause))?;
    let alone = mesh.sensors().filter(|&sensor| mesh.neighbours(sensor).is_empty()).count();
    for (count, what) in [
        (slivers, "boundary links left out because they pass close by another sensor"),
        (long, "links left out as too long; a gap that they leave inside the network counts as a hole"),
        (repairs, "links flipped or left out so that no triangle has a sensor inside"),
        (alone, "sensors with no link"),
    ] {
        note_count(notes, what, count);
    }
    Ok(mesh)
}

struct Surface<'a> {
    positions: &'a [[f64; 2]],
    longest_link: f64,
    near: Vec<Vec<SensorId>>,
    /// The third corner of the face on the left of each directed link.
    apex: FxHashMap<Link, SensorId>,
}

impl<'a> Surface<'a> {
    fn new(positions: &'a [[f64; 2]], longest_link: f64) -> Result<Self> {
        let near = vec![Vec::new(); positions.len()];
        let mut surface = Self { positions, longest_link, near, apex: FxHashMap::default() };
        let mut order: Vec<_> = (0..positions.len() as SensorId).collect();
        let place = |sensor: SensorId| positions[sensor as usize].map(|along| along + 0.0);
        order.sort_unstable_by(|&a, &b| sweep_order(&place(a), &place(b)));
        // spade drops repeated points in silence, which would shift the ids.
        if order.windows(2).any(|pair| place(pair[0]) == place(pair[1])) {
            return Err(Error::new("two sensors have the same position; move or remove one"));
        }
        // It also takes quadratic time over a straight row.
        if order.windows(3).all(|row| surface.turn([row[0], row[1], row[2]]) == 0.0) {
            for pair in order.windows(2) {
                surface.link([pair[0], pair[1]]);
            }
            return Ok(surface);
        }
        let points = positions.iter().map(|&[x, y]| mitigate_underflow(Point2::new(x, y))).collect();
        let delaunay = (DelaunayTriangulation::<Point2<f64>>::bulk_load_stable(points).ok())
            .filter(|delaunay| delaunay.num_vertices() == positions.len())
            .ok_or_else(|| Error::new("a position is too large, too small or not a number; correct it"))?;
        surface.apex.reserve(3 * delaunay.num_inner_faces());
        for edge in delaunay.undirected_edges() {
            surface.link(edge.vertices().map(|vertex| vertex.index() as SensorId));
        }
        for face in delaunay.inner_faces() {
            surface.add_face(face.vertices().map(|vertex| vertex.index() as SensorId));
        }
        for ring in &mut surface.near {
            ring.sort_unstable();
        }
        Ok(surface)
    }

    fn links(&self) -> Vec<Link> {
        let rings = (0..).zip(&self.near);
        rings.flat_map(|(a, ring)| ring.iter().filter(move |&&b| a < b).map(move |&b| [a, b])).collect()
    }

    fn length(&self, [a, b]: Link) -> f64 {
        distance(self.positions[a as usize], self.positions[b as usize])
    }

    /// The third corners on the left and on the right.
    fn sides(&self, [a, b]: Link) -> [Option<SensorId>; 2] {
        [[a, b], [b, a]].map(|side| self.apex.get(&side).copied())
    }

    fn shared_neighbours(&self, [a, b]: Link) -> impl Iterator<Item = SensorId> {
        let (a, b) = if self.near[a as usize].len() <= self.near[b as usize].len() { (a, b) } else { (b, a) };
        self.near[a as usize].iter().copied().filter(move |&other| self.linked([other, b]))
    }

    fn linked(&self, [a, b]: Link) -> bool {
        let ring_a = &self.near[a as usize];
        let ring_b = &self.near[b as usize];
        if ring_a.len() <= ring_b.len() { ring_a.contains(&b) } else { ring_b.contains(&a) }
    }

    fn link(&mut self, [a, b]: Link) {
        self.near[a as usize].push(b);
        self.near[b as usize].push(a);
    }

    /// The corners go anticlockwise.
    fn add_face(&mut self, [a, b, c]: [SensorId; 3]) {
        self.apex.extend([([a, b], c), ([b, c], a), ([c, a], b)]);
    }

    fn unlink(&mut self, [a, b]: Link) {
        for [from, to] in [[a, b], [b, a]] {
            self.near[from as usize].retain(|&other| other != to);
            if let Some(corner) = self.apex.remove(&[from, to]) {
                self.apex.remove(&[to, corner]);
                self.apex.remove(&[corner, from]);
            }
        }
    }

    /// A nearly straight row on the boundary would otherwise get links that skip its sensors.
    fn peel_slivers(&mut self) -> usize {
        let mut boundary = self.links();
        let mut peeled = 0;
        while let Some([a, b]) = boundary.pop() {
            let ([Some(corner), None] | [None, Some(corner)]) = self.sides([a, b]) else { continue };
            let [base, left, right] = [[a, b], [a, corner], [corner, b]].map(|link| self.length(link));
            if left * left + right * right - base * base < 2.0 * SLIVER_COSINE * left * right {
                self.unlink([a, b]);
                boundary.extend([[a, corner], [corner, b]]);
                peeled += 1;
            }
        }
        peeled
    }

    fn drop_long_links(&mut self) -> usize {
        let mut long = self.links();
        long.retain(|&link| self.length(link) > self.longest_link);
        for &link in &long {
            self.unlink(link);
        }
        long.len()
    }

    /// One pass is enough, because no step makes a 3-clique that is not a face.
    fn repair(&mut self) -> usize {
        let mut repairs = 0;
        for link in self.links() {
            while let Some(corner) = self.false_corner(link) {
                self.break_clique([link, [link[1], corner], [corner, link[0]]]);
                repairs += 1;
            }
        }
        repairs
    }

    /// A sensor that makes a 3-clique with the link, but no face.
    fn false_corner(&self, link: Link) -> Option<SensorId> {
        let sides = self.sides(link);
        self.shared_neighbours(link).find(|&corner| !sides.contains(&Some(corner)) && self.linked(link))
    }

    /// Prefers a flip that crosses no link, then losing a boundary link, then any flip: none opens a hole.
    fn break_clique(&mut self, mut links: [Link; 3]) {
        links.sort_by(|&a, &b| self.length(b).total_cmp(&self.length(a)));
        let flips: Vec<_> = links.iter().filter_map(|&link| Some((link, self.clean_flip(link)?))).collect();
        let convex = flips.iter().find(|&&([a, b], [left, right])| {
            self.turn([a, right, left]) > 0.0 && self.turn([b, left, right]) > 0.0
        });
        let boundary = links.into_iter().find(|&link| self.sides(link).contains(&None));
        match convex.or(flips.first().filter(|_| boundary.is_none())) {
            Some(&([a, b], [left, right])) => {
                self.unlink([a, b]);
                self.link([left, right]);
                self.add_face([a, right, left]);
                self.add_face([b, left, right]);
            }
            None => self.unlink(boundary.unwrap_or(links[0])),
        }
    }

    /// The other diagonal, if it is short enough and would make no 3-cliques but its two faces.
    fn clean_flip(&self, link: Link) -> Option<Link> {
        let [left, right] = self.sides(link);
        let diagonal = [left?, right?];
        let is_clean = !self.linked(diagonal) && self.shared_neighbours(diagonal).count() == 2;
        (is_clean && self.length(diagonal) <= self.longest_link).then_some(diagonal)
    }

    /// Positive for a turn to the left.
    fn turn(&self, corners: [SensorId; 3]) -> f64 {
        let [a, b, c] = corners.map(|sensor| self.positions[sensor as usize]);
        (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    }
}
