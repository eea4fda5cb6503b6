use core::{fmt, iter::Sum, ops};
use serde::{Deserialize, Serialize};

/// The size of a region, or a change of it: the paper's `(n, m, f)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Counts {
    /// Sensors.
    pub n: i32,
    /// Links.
    pub m: i32,
    /// Triangles.
    pub f: i32,
}

impl Counts {
    /// From sensors, links and triangles.
    pub const fn new(n: i32, m: i32, f: i32) -> Self {
        Self { n, m, f }
    }

    /// The holes of one connected region with these numbers.
    pub fn holes(self) -> i64 {
        1 - i64::from(self.n) + i64::from(self.m) - i64::from(self.f)
    }
}

// Wrapping, because a protocol that has gone wrong must end in a mismatch and not in a panic.
impl ops::Add for Counts {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.n.wrapping_add(other.n), self.m.wrapping_add(other.m), self.f.wrapping_add(other.f))
    }
}

impl ops::AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl ops::Neg for Counts {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(self.n.wrapping_neg(), self.m.wrapping_neg(), self.f.wrapping_neg())
    }
}

impl Sum for Counts {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), ops::Add::add)
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "({}, {}, {})", self.n, self.m, self.f)
    }
}
