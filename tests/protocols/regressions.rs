//! What `stress` has found.

use crate::support::{Case, simulated};
use bettinet::settings::ProtocolName;

/// A sensor with a slow clock finished a tick that had been judged an overrun, and its event was booked
/// in the next tick, as one without a flip.
#[test]
fn an_event_that_comes_after_its_tick_is_not_booked_in_the_next() {
    let case = Case::drawn("# # # # | # # # # | # # # #");
    let mut late_events = 0;
    for seed in 0..300 {
        let mut settings = simulated(ProtocolName::Census);
        settings.seed = seed;
        settings.faults.delay_ms = 30.0;
        settings.clocks.interval_ms = Some(300.0 + seed as f64);
        settings.clocks.offset_ms = 20.0;
        let summary = case.run(&settings).summary;
        assert_eq!(summary.first_mismatch, None, "seed {seed}");
        late_events += summary.faults.get("late-event").unwrap_or(&0);
    }
    assert!(late_events > 0, "no run reached the case");
}
