//! The summary's lines on the radio and on energy.

use bettinet_record::{
    Summary,
    text::{counted, days, duration, grouped, percent},
};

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

/// In a deployed run, where Init goes by clocks too.
pub fn init(summary: &Summary) -> Option<String> {
    let first_sample = duration(summary.radio.as_ref()?.init_s?);
    let transmissions = counted(summary.init.transmissions?, "transmission");
    let work = duration(summary.init.settle_ms? as f64 / 1000.0);
    Some(format!(
        "{transmissions} more, the last message after {work}; the first sample comes after {first_sample}"
    ))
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
