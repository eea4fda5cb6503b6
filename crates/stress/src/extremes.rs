//! The sizes at which counters wrap and fixed arrays overflow, and whether a case has reached them.

use crate::Case;
use bettinet_record::{TickRecord, rare_paths};
use std::collections::BTreeSet;

pub const TICKS_8_BIT: &str = "over 256 ticks";
pub const TICKS_16_BIT: &str = "over 65,536 ticks";
pub const LINKS_8_BIT: &str = "region of over 256 links";
pub const SENSORS_8_BIT: &str = "region of over 256 sensors";
pub const SENSORS_16_BIT: &str = "region of over 65,536 sensors";
pub const DEGREE_4_BIT: &str = "over 16 neighbours";
pub const DEGREE_8_BIT: &str = "over 256 neighbours";
pub const BUSY_TICK: &str = "over 4,096 messages in a tick";
pub const TIED_LEADERS: &str = "leaders tied in part of their hash";
pub const COUNTERS_NEAR_WRAP: &str = "link counters near their wrap";
pub use rare_paths::{FRAGMENTED, FULL_BATCH};

/// The largest figures of one case.
#[derive(Default)]
pub struct Peaks {
    ticks: u32,
    messages: u64,
    pub region_sensors: i32,
    pub region_links: i32,
}

impl Peaks {
    pub fn add(&mut self, tick: &TickRecord) {
        self.ticks = tick.tick;
        self.messages = self.messages.max(tick.messages.total);
    }

    /// `case` has run.
    pub fn reached<'a>(&self, case: &'a Case) -> BTreeSet<&'a str> {
        let mesh = &case.network.mesh;
        let degree = mesh.sensors().map(|sensor| mesh.neighbours(sensor).len()).max().unwrap_or(0);
        let faults = &case.settings.faults;
        let extremes = [
            (TICKS_8_BIT, self.ticks > 1 << 8),
            (TICKS_16_BIT, self.ticks > 1 << 16),
            (LINKS_8_BIT, self.region_links > 1 << 8),
            (SENSORS_8_BIT, self.region_sensors > 1 << 8),
            (SENSORS_16_BIT, self.region_sensors > 1 << 16),
            (DEGREE_4_BIT, degree > 1 << 4),
            (DEGREE_8_BIT, degree > 1 << 8),
            (BUSY_TICK, self.messages > 1 << 12),
            (TIED_LEADERS, case.has_tied_leaders),
            (COUNTERS_NEAR_WRAP, faults.first_sequence_number > 0),
        ];
        let reached = extremes.into_iter().filter(|&(_, is_reached)| is_reached).map(|(name, _)| name);
        reached.chain(case.rare_paths.iter().map(String::as_str)).collect()
    }
}
