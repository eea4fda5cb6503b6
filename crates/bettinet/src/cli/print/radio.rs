//! The summary's lines on the radio and on energy.

use bettinet_record::{
    RadioSummary, Summary,
    text::{counted, days, duration, grouped, percent},
};

/// What was emulated.
pub fn setup(radio: &RadioSummary) -> String {
    let longest = grouped(radio.longest_link_m.round() as u64);
    let range = grouped(radio.range_m.round() as u64);
    let reach = match radio.fitted_power_dbm {
        Some(dbm) => format!(
            "links of up to {longest} m, with fitted powers of up to {dbm:.0} dBm; the chip itself reaches {range} m, \
             and energy is counted at its own currents"
        ),
        None => format!("links of up to {longest} m, within its range of {range} m"),
    };
    format!("{} with {}, a tick every {}; {reach}", radio.chip, radio.mac, duration(radio.period_s))
}

/// The frames that really left a radio.
pub fn on_air(summary: &Summary) -> String {
    let total = counted(summary.transmissions, "transmission");
    let Some(radio) = &summary.radio else { return format!("{total}, with a broadcast counted once") };
    let mut sorts = vec![format!("{} first tries", grouped(radio.first_tries))];
    for (count, sort) in [(radio.retries, "retries"), (radio.strobes, "strobes"), (radio.acks, "acks")] {
        if count > 0 {
            sorts.push(format!("{} {sort}", grouped(count)));
        }
    }
    format!(
        "{total}: {}; {}, {}",
        sorts.join(", "),
        counted(radio.collisions, "collision"),
        counted(radio.access_failures, "access failure")
    )
}

pub fn over_period(radio: &RadioSummary) -> Option<String> {
    (radio.ticks_over_period > 0).then(|| {
        format!(
            "{} took longer than the period of {}, up to {}; the network cannot keep up, so raise `--period`",
            counted(radio.ticks_over_period, "tick"),
            duration(radio.period_s),
            duration(radio.longest_tick_ms as f64 / 1000.0)
        )
    })
}

pub fn energy(summary: &Summary) -> Option<String> {
    let energy = summary.energy.as_ref()?;
    let name = &energy.name;
    let Some(radio) = &summary.radio else {
        return Some(format!(
            "{:.1} mJ for frames alone, of which sensor {name} used the most, {:.2} mJ; for idle time and battery \
             life, add `--radio`",
            energy.total_mj, energy.sensor_mj
        ));
    };
    Some(format!(
        "the first battery is flat after {}, at sensor {name}; radios are on {} of the time, the busiest {}",
        days(radio.lifetime_days?),
        percent(radio.duty_cycle),
        percent(radio.highest_duty_cycle)
    ))
}
