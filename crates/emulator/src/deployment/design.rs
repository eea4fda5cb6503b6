//! The parameters of a deployed network. They follow from the chip, the MAC, the period, the keep-alive span,
//! the crystals' tolerance and whether links cross, and never from the faults.

use crate::{settings::Settings, shared_radio::RadioPlan};
use bettinet_node::{
    Claims, NodeConfig,
    clock::{Rounds, Schedule, Slots},
    collection::COLLECTION_SLOTS,
    link::KeepAlive,
};
use bettinet_radio::{MacName, Micros, NANOS_PER_MICRO, Profile, mac::MAX_RETRIES};
use bettinet_topology::{Embedding, Mesh};

/// Unless the period is longer.
const DEFAULT_SPAN_S: f64 = 600.0;
/// Where the slots would take more of the period than this, all are shortened alike.
const MOST_OF_PERIOD: f64 = 0.75;
/// Init lasts this many of its slots, which leaves most of it for routes of hundreds of hops.
const INIT_SLOTS: Micros = 300;

/// What suits a MAC.
struct Lengths {
    /// Holds the announcements of a whole neighbourhood, with their repairs at a loss of 0.3.
    barrier_slot: Micros,
    /// The protocol's other slots, and the collection layer's. If they are too short, that costs only frames.
    slot: Micros,
    band: Micros,
    /// Keep-alives are spread over this, so that few collide.
    window: Micros,
    /// For the last of them to arrive.
    grace: Micros,
    /// One try of the MAC, with its backoff.
    attempt: Micros,
}

impl Lengths {
    fn of(profile: &Profile) -> Self {
        let frame = profile.timing.longest_frame().div_ceil(NANOS_PER_MICRO);
        let check = profile.timing.check_interval.div_ceil(NANOS_PER_MICRO);
        match profile.mac {
            MacName::Lpl => Self {
                barrier_slot: 160 * check,
                slot: 4 * check,
                band: 2 * check,
                window: 120 * check,
                grace: 16 * check,
                attempt: 3 * check,
            },
            _ => Self {
                barrier_slot: 300 * frame,
                slot: 24 * frame,
                band: 7 * frame,
                window: 240 * frame,
                grace: 16 * frame,
                attempt: 2 * frame,
            },
        }
    }
}

pub struct Design {
    pub node: NodeConfig,
    /// The longest that a living sensor stays silent.
    pub span_s: f64,
    /// How many ticks later than in an idealised run a fault may be noticed.
    pub ticks_to_notice: u32,
}

impl Design {
    /// `claims` are the protocol's own, without the collection layer.
    pub fn new(
        settings: &Settings,
        plan: &RadioPlan,
        mesh: &Mesh,
        claims: &Claims,
        has_base_station: bool,
    ) -> Self {
        let lengths = Lengths::of(&plan.profile);
        let period = plan.period().max(1);
        let span_s = settings.clocks.keep_alive_s.unwrap_or(DEFAULT_SPAN_S.max(plan.period_s));
        let interval = round_interval((span_s * 1e6) as Micros, period);
        let window = lengths.window.min(interval / 4);
        let grace = lengths.grace.min(interval / 8);
        let rounds = Rounds { interval, lead: window + grace + window / 2 };

        // A round leaves neighbours' clocks about a window apart at most, and they part again until the next.
        let parting = |time: Micros| (time as f64 * 2.0 * settings.clocks.drift_ppm / 1e6) as Micros;
        let guard = (3 * parting(interval)).min(window) + parting(interval.saturating_sub(period));
        let barrier = lengths.barrier_slot * strobe_factor(&plan.profile, parting(period)) + guard;
        let mut slots = slots(&lengths, barrier, claims, has_base_station);
        if slots[1].count > 0 && Embedding::of(mesh).is_none() {
            lengthen_for_floods(&mut slots, period);
        }
        let schedule = Schedule {
            first_sample: INIT_SLOTS * lengths.barrier_slot / 2,
            period,
            init_slot: lengths.barrier_slot / 2,
            slots: shortened_to_fit(slots, period),
            rounds,
        };

        let mut link = plan.link_policy(&settings.faults);
        link.keep_alive = Some(KeepAlive::Broadcast { window, grace });
        // A longer wait for a busy channel could outlast the announcements' slot.
        link.most_busy_doublings = 4;
        let request = lengths.attempt * (1 + Micros::from(MAX_RETRIES));
        let failure = |earlier: u32| request + (link.backoff << earlier.min(link.most_doublings));
        let time_to_give_up: Micros = (0..link.silences).map(failure).sum();
        let ticks_to_notice = interval.div_ceil(period) - 1 + time_to_give_up.div_ceil(period);
        Self {
            node: NodeConfig { link, schedule: Some(schedule) },
            span_s,
            ticks_to_notice: ticks_to_notice.try_into().unwrap_or(u32::MAX),
        }
    }
}

/// The longest time within the span that is a multiple of the period or divides it, so that a round ends just
/// before a sample.
fn round_interval(span: Micros, period: Micros) -> Micros {
    if span >= period { span / period * period } else { period / period.div_ceil(span) }
}

/// How many times longer announcements take once clocks have parted by this much. A train of strobes must cover that
/// on both sides of a learned phase, up to a whole check interval.
fn strobe_factor(profile: &Profile, parting: Micros) -> Micros {
    let check = profile.timing.check_interval.div_ceil(NANOS_PER_MICRO);
    if profile.mac == MacName::Lpl { 1 + 5 * (2 * parting).min(check) / check } else { 1 }
}

fn slots(lengths: &Lengths, barrier: Micros, claims: &Claims, has_base_station: bool) -> [Slots; 3] {
    let own = claims.slots.max(1);
    let barriers = claims.barrier_slots.map_or(own, |barriers| barriers.min(own));
    [
        Slots { count: barriers, length: barrier },
        Slots { count: own - barriers, length: lengths.slot },
        Slots { count: if has_base_station { COLLECTION_SLOTS } else { 0 }, length: lengths.band },
    ]
}

fn total_length(slots: &[Slots; 3]) -> f64 {
    slots.iter().map(|slots| f64::from(slots.count) * slots.length as f64).sum()
}

/// Where links must cross, a protocol cannot walk along faces, and floods against a deadline instead. So its short
/// slots grow towards the long ones, as far as the period has room.
fn lengthen_for_floods(slots: &mut [Slots; 3], period: Micros) {
    let room = MOST_OF_PERIOD * period as f64 - total_length(slots);
    let [long, short, _] = slots;
    short.length = long.length.min(short.length + (room / f64::from(short.count)) as Micros);
}

fn shortened_to_fit(slots: [Slots; 3], period: Micros) -> [Slots; 3] {
    let share = (MOST_OF_PERIOD * period as f64 / total_length(&slots)).min(1.0);
    slots.map(|slots| Slots { length: (slots.length as f64 * share) as Micros, ..slots })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floods_get_the_room_in_the_period_and_take_none_from_the_announcements() {
        let lengths = |period| {
            let mut slots = [(1, 100), (10, 5), (2, 25)].map(|(count, length)| Slots { count, length });
            lengthen_for_floods(&mut slots, period);
            slots.map(|slots| slots.length)
        };
        assert_eq!([200, 400, 4000].map(lengths), [[100, 5, 25], [100, 15, 25], [100, 100, 25]]);
    }

    #[test]
    fn rounds_never_leave_more_than_the_span_between_them_and_keep_in_step_with_the_ticks() {
        assert_eq!(round_interval(600, 60), 600);
        assert_eq!(round_interval(599, 60), 540);
        assert_eq!(round_interval(25, 60), 20);
    }
}
