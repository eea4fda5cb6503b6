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
    /// The check interval as this sensor's crystal measures it.
    pub interval: u64,
}

impl CheckSchedule {
    /// The start of the first CCA that begins at `time` or later.
    pub fn next_cca(&self, time: u64, timing: &Timing) -> u64 {
        let since_check = (time + self.interval - self.phase) % self.interval;
        if since_check == 0 {
            time
        } else if since_check <= strobe_gap(timing) {
            time + strobe_gap(timing) - since_check
        } else {
            time + self.interval - since_check
        }
    }

    /// How long the checks keep the radio on between two times. It wakes up for each CCA.
    pub fn time_on(&self, from: u64, to: u64, timing: &Timing) -> u64 {
        let first = timing.wake_up + timing.cca();
        let second_from = strobe_gap(timing).max(first);
        let second = strobe_gap(timing) + first - second_from;
        let until = |time: u64| {
            let shifted = time + timing.wake_up + self.interval - self.phase;
            let within = shifted % self.interval;
            let whole_checks = shifted / self.interval * (first + second);
            whole_checks + within.min(first) + within.saturating_sub(second_from).min(second)
        };
        until(to) - until(from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mac::fake_radio::{MICROSECOND, TIMING};

    #[test]
    fn the_closed_form_agrees_with_counting_each_microsecond() {
        // The longer wake-up leaves no time to sleep between the two CCAs.
        for wake_up in [192 * MICROSECOND, 450 * MICROSECOND] {
            let timing = Timing { wake_up, ..TIMING };
            let schedule = CheckSchedule { phase: 100 * MICROSECOND, interval: 5000 * MICROSECOND };
            let from = 1000 * MICROSECOND;
            let mut counted = 0;
            for time in (from..17_000 * MICROSECOND).step_by(MICROSECOND as usize) {
                assert_eq!(schedule.time_on(from, time, &timing), counted);
                let unfinished_cca = schedule.next_cca(time + 1 - timing.cca(), &timing);
                if unfinished_cca <= time + wake_up {
                    counted += MICROSECOND;
                }
            }
            assert!(counted > 0);
        }
    }
}
