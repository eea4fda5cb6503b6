//! When a sleeping radio checks the channel.
//!
//! Checks of an empty channel change nothing, so they are never run: their time is counted in closed form.

use crate::phy::Timing;

/// The pause between two strobes, in which the sender turns round, listens for an ack and turns back: 512 µs.
///
/// A check's two CCAs start this far apart. One pause cannot hide a train of strobes from both,
/// and no frame is short enough to pass between them.
pub(super) fn strobe_gap(timing: &Timing) -> u64 {
    2 * timing.turnaround() + timing.cca()
}

/// From the start of a check's first CCA to the end of its second.
pub(super) fn check_span(timing: &Timing) -> u64 {
    strobe_gap(timing) + timing.cca()
}

#[derive(Clone, Copy, Debug)]
pub(super) struct CheckSchedule {
    /// When, within each interval, the first CCA starts.
    pub phase: u64,
}

impl CheckSchedule {
    /// The start of the first CCA that begins at `time` or later.
    pub fn next_cca(&self, time: u64, timing: &Timing) -> u64 {
        let since_check = (time + timing.check_interval - self.phase) % timing.check_interval;
        if since_check == 0 {
            time
        } else if since_check <= strobe_gap(timing) {
            time + strobe_gap(timing) - since_check
        } else {
            time + timing.check_interval - since_check
        }
    }

    /// How long the checks keep the radio on between two times. It wakes up for each CCA.
    pub fn time_on(&self, from: u64, to: u64, timing: &Timing) -> u64 {
        let first = timing.wake_up + timing.cca();
        let second_from = strobe_gap(timing).max(first);
        let second = strobe_gap(timing) + first - second_from;
        let until = |time: u64| {
            let shifted = time + timing.wake_up + timing.check_interval - self.phase;
            let within = shifted % timing.check_interval;
            let whole_checks = shifted / timing.check_interval * (first + second);
            whole_checks + within.min(first) + within.saturating_sub(second_from).min(second)
        };
        until(to) - until(from)
    }
}
