//! All the help that an idealised run gives a node. A network that was built would have none of it.
//!
//! 1. Without an interval, a node has no clock. It is told each slot, and a slot ends when the network is quiet.
//! 2. Its link layer is tuned from the fault settings: to the true loss and delay, and to whether anything can fail.

use crate::{
    deployment::medium::{Medium, link_faults},
    settings::{FaultSettings, Settings},
    shared_radio::RadioPlan,
    world::VirtualTime,
};
use bettinet_node::{
    Board, Node, NodeConfig, Protocol,
    clock::{Rounds, Schedule, Slots},
    link::{KeepAlive, LinkPolicy},
};
use bettinet_radio::{
    MICROS_PER_MS, Micros,
    mac::{MAX_RETRIES, point_to_point},
    medium::LinkFaults,
};

/// The chances of giving up on a living neighbour, and of missing one that has come back.
const FALSE_DEATH: f64 = 1e-12;
const MISSED_RETURN: f64 = 1e-4;
/// The share of frames that hidden senders are taken to destroy even where the sender's channel is clear.
const HIDDEN_LOSS: f64 = 0.3;
/// Where nothing can die, giving up could only be a mistake, and merely keeps a run from going on for ever.
const SILENCES_WITHOUT_FAILURES: u32 = 250;

/// The broadcaster has found the network quiet, and moved on to this slot.
#[inline]
pub fn tell_slot<'a>(
    node: &mut Node<impl Protocol>,
    time: &VirtualTime,
    own_time: Micros,
    board: &mut impl Board<'a>,
) {
    node.begin_slot(time.moment(), own_time, board);
}

/// Silence can hide a death or an outage, and clocks that differ need something to follow.
pub fn needs_keep_alives(settings: &Settings) -> bool {
    has_failures(&settings.faults) || settings.clocks.offset_ms + settings.clocks.drift_ppm > 0.0
}

pub fn has_failures(faults: &FaultSettings) -> bool {
    faults.death_rate > 0.0 || !faults.deaths.is_empty() || !faults.outages.is_empty()
}

/// `None` on perfect links. A tick has `slots` slots.
pub fn node_config(settings: &Settings, medium: &Medium, slots: u32) -> Option<NodeConfig> {
    let mut link = match medium {
        Medium::Perfect => return None,
        Medium::Faulty(_) => on_faulty_links(&settings.faults),
        Medium::SharedRadio(plan) => on_radio(plan, &settings.faults),
    };
    link.keep_alive = link.keep_alive.filter(|_| needs_keep_alives(settings));
    Some(NodeConfig { link, schedule: timed_schedule(settings, slots) })
}

fn on_faulty_links(faults: &FaultSettings) -> LinkPolicy {
    let silences = |chance| link_faults(faults).tries_to_fail_below(chance).div_ceil(point_to_point::TRIES);
    LinkPolicy {
        repairs: faults.retry,
        frames_in_mac: usize::MAX,
        broadcasts: None,
        backoff: 0,
        most_doublings: 0,
        most_busy_doublings: 0,
        unanswered_per_silence: 1,
        silences: silences(FALSE_DEATH),
        probe_silences: silences(MISSED_RETURN),
        probe_busy_failures: u32::MAX,
        keep_alive: Some(KeepAlive::ProbeAll),
        first_number: faults.first_sequence_number,
        first_session: faults.first_session_number,
    }
}

fn on_radio(plan: &RadioPlan, faults: &FaultSettings) -> LinkPolicy {
    let damage = 1.0 - (1.0 - faults.damage) * (1.0 - HIDDEN_LOSS);
    let on_clear_channel = LinkFaults { damage, ..link_faults(faults) };
    let silences = |chance| on_clear_channel.tries_to_fail_below(chance).div_ceil(1 + u32::from(MAX_RETRIES));
    let added_delay = (faults.delay_ms + faults.jitter_ms).ceil() as Micros * MICROS_PER_MS;

    let mut link = plan.link_policy(faults);
    link.silences = if has_failures(faults) { silences(FALSE_DEATH) } else { SILENCES_WITHOUT_FAILURES };
    link.probe_silences = silences(MISSED_RETURN);
    link.probe_busy_failures = u32::MAX;
    link.keep_alive = Some(KeepAlive::ProbeAll);
    if let Some(timers) = &mut link.broadcasts {
        timers.ack_timeout += 2 * added_delay;
        link.keep_alive =
            Some(KeepAlive::Broadcast { window: 2 * timers.jitter, grace: timers.jitter / 2 + added_delay });
    }
    link
}

/// Timed mode: equal slots share out the interval, and each tick begins with a round of keep-alives.
fn timed_schedule(settings: &Settings, slots: u32) -> Option<Schedule> {
    let micros = |ms: f64| (ms * MICROS_PER_MS as f64).ceil() as Micros;
    let period = micros(settings.clocks.interval_ms?);
    let length = period / Micros::from(slots);
    Some(Schedule {
        // The clock that is furthest ahead gets a whole interval for Init too.
        first_sample: period + micros(2.0 * settings.clocks.offset_ms.ceil()),
        period,
        init_slot: length,
        slots: [Slots { count: slots, length }, Slots::default(), Slots::default()],
        rounds: Rounds { interval: period, lead: 0 },
    })
}
