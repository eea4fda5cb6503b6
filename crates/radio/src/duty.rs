//! A radio's time on the air in its busiest hour, which some bands limit.

use std::collections::VecDeque;

const MINUTE: u64 = 60_000_000_000;
const MINUTES_PER_HOUR: u64 = 60;

/// An hour may begin at any whole minute. Times are nanoseconds.
#[derive(Clone, Debug, Default)]
pub struct HourlyAirtime {
    /// The minutes of the last hour in which it sent, each with the time on the air.
    minutes: VecDeque<(u64, u64)>,
    last_hour: u64,
    busiest_hour: u64,
}

impl HourlyAirtime {
    /// Frames must come in the order of their starts.
    pub fn add(&mut self, start: u64, end: u64) {
        let minute = start / MINUTE;
        while let Some((_, airtime)) = self.minutes.pop_front_if(|(old, _)| *old + MINUTES_PER_HOUR <= minute)
        {
            self.last_hour -= airtime;
        }
        match self.minutes.back_mut() {
            Some((last, airtime)) if *last == minute => *airtime += end - start,
            _ => self.minutes.push_back((minute, end - start)),
        }
        self.last_hour += end - start;
        self.busiest_hour = self.busiest_hour.max(self.last_hour);
    }

    /// From 0 to 1.
    pub fn busiest_share(&self) -> f64 {
        self.busiest_hour as f64 / (MINUTES_PER_HOUR * MINUTE) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_busiest_hour_may_straddle_two_of_the_clock() {
        let mut airtime = HourlyAirtime::default();
        for minute in [0, 50, 70, 109, 300] {
            airtime.add(minute * MINUTE, (minute + 1) * MINUTE);
        }
        assert_eq!(airtime.busiest_share(), 3.0 / 60.0);
    }
}
