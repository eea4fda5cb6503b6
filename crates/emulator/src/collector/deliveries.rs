//! Checks that the layers below a protocol neither lose nor repeat a message.
//!
//! Most protocols shrug off a repeat, so a fault of the emulator would seldom show in their answers.

use crate::monitor::WorkerStats;

/// How often a medium and its link layer hand a message to its recipient.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guarantee {
    /// And within its tick.
    ExactlyOnce,
    AtMostOnce,
    None,
}

#[derive(Default)]
pub struct DeliveryCheck {
    /// Messages sent less messages delivered, each counted once for every recipient.
    outstanding: i64,
}

impl DeliveryCheck {
    /// Takes a tick's counts, and says what is wrong with them. A fault of Init shows in tick 1.
    pub fn check(&mut self, tick: u32, stats: &WorkerStats, guarantee: Guarantee) -> Option<String> {
        self.outstanding += stats.addressed as i64 - stats.delivered as i64;
        let what = match guarantee {
            _ if tick == 0 => return None,
            Guarantee::ExactlyOnce if self.outstanding > 0 => "fewer",
            Guarantee::ExactlyOnce | Guarantee::AtMostOnce if self.outstanding < 0 => "more",
            _ => return None,
        };
        let count = std::mem::take(&mut self.outstanding).abs();
        Some(format!(
            "the emulator delivered {count} {what} than the messages sent; that is no fault of the protocol"
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counts(addressed: u64, delivered: u64) -> WorkerStats {
        WorkerStats { addressed, delivered, ..WorkerStats::default() }
    }

    #[test]
    fn a_message_may_be_late_only_on_links_that_take_time_and_may_never_come_twice() {
        let mut check = DeliveryCheck::default();
        assert_eq!(check.check(1, &counts(5, 4), Guarantee::AtMostOnce), None);
        assert_eq!(check.check(2, &counts(0, 1), Guarantee::AtMostOnce), None);
        assert!(check.check(3, &counts(2, 3), Guarantee::AtMostOnce).unwrap().contains("1 more"));
        assert!(check.check(4, &counts(5, 4), Guarantee::ExactlyOnce).unwrap().contains("1 fewer"));
    }
}
