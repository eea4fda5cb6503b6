//! The receiving side of a sliding window, which suppresses duplicates.

use serde::{Deserialize, Serialize};

/// A sender's life on one link. A later one tells the receiver that packets may have been dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Session {
    pub boots: u32,
    pub give_ups: u32,
}

/// Which of a sender's sequence numbers have been delivered.
#[derive(Clone, Copy, Default)]
pub(crate) struct ReceiveWindow {
    /// Every lower number has been delivered or withdrawn.
    base: u32,
    /// Bit `i` stands for `base + i`.
    delivered: u64,
}

impl ReceiveWindow {
    pub fn starting_at(base: u32) -> Self {
        Self { base, delivered: 0 }
    }

    /// Says whether the packet is new. `base` is the lowest number that its sender still offers.
    pub fn mark_delivered(&mut self, base: u32, number: u32) -> bool {
        // Numbers wrap, so only their differences are compared.
        if let Ok(advance) = u32::try_from(base.wrapping_sub(self.base) as i32) {
            self.base = base;
            self.delivered = self.delivered.unbounded_shr(advance);
        }
        let bit = 1u64.unbounded_shl(number.wrapping_sub(self.base));
        let is_new = bit != 0 && self.delivered & bit == 0;
        self.delivered |= bit;
        is_new
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_new_once_even_where_numbers_wrap() {
        let mut window = ReceiveWindow::starting_at(u32::MAX);
        assert!(window.mark_delivered(u32::MAX, 0));
        assert!(window.mark_delivered(u32::MAX, u32::MAX));
        assert!(window.mark_delivered(1, 1));
        assert!(!window.mark_delivered(u32::MAX, 0));
        assert!(!window.mark_delivered(1, 1));
    }
}
