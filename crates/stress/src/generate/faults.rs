//! The fault mix of a case, and the calm ticks that follow it.

use super::{
    patterns, radio,
    random::{Random, any_scale, one_of},
};
use crate::Case;
use bettinet_emulator::settings::{Death, FaultSettings, MacName, Outage, SensorRef, Settings};
use bettinet_node::Claims;
use bettinet_protocol::census;
use bettinet_topology::{Embedding, Mesh, Truth};
use rand::{Rng, seq::IndexedRandom};

/// Far longer than any exchange on these meshes takes, retries included. Virtual time is free.
const AMPLE_SLOT_MS: f64 = 5e6;
const LONGEST_INTERVAL_MS: f64 = 1e9;

pub const DEPLOYED: &str = "deployed";
pub const LEADER_DEATH: &str = "death of a census leader";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Timing {
    /// A slot ends when the network is quiet.
    Quiet,
    Ample,
    TooShort,
    /// On a shared radio, with no help from the emulator.
    Deployed,
}

impl Timing {
    pub fn draw(claims: &Claims, random: &mut Random) -> Self {
        let recovers = claims.recovers_within.is_some();
        if recovers && random.random_ratio(1, 8) {
            return Self::Deployed;
        }
        one_of(&[Self::Quiet, Self::Ample, if recovers { Self::TooShort } else { Self::Quiet }], random)
    }
}

/// Each fault is left out of half the cases, since one fault can mask another.
pub fn links(timing: Timing, random: &mut Random) -> FaultSettings {
    // On a worse link even a calm field would hardly ever fit into a short interval.
    let harshness = if timing == Timing::TooShort { 0.5 } else { 1.0 };
    let mut up_to = |most: f64, steps: f64| {
        let value = (random.random_range(0.0..most) * steps).ceil() / steps;
        if random.random() { value } else { 0.0 }
    };
    let mut faults = FaultSettings::default();
    faults.loss = up_to(0.4 * harshness, 100.0);
    faults.burst = 1.0 + up_to(4.0 * harshness, 1.0) * faults.loss.ceil();
    faults.duplicate = up_to(0.3, 100.0);
    faults.damage = up_to(0.2 * harshness, 100.0);
    faults.reorder = up_to(0.4 * harshness, 100.0);
    faults.delay_ms = up_to(30.0, 1.0);
    faults.jitter_ms = up_to(20.0, 1.0);
    if timing == Timing::Deployed {
        // Its slots and tries are fixed, and made for such links.
        faults.damage = faults.damage.min(0.05);
        faults.loss = faults.loss.min(0.3 - faults.damage);
        faults.burst = faults.burst.min(2.0);
    }
    if faults == FaultSettings::default() {
        faults.loss = 0.3;
    }
    faults
}

/// Starts the link layer's counters a few steps before 8, 16 or 32 bits are full.
pub fn counters_near_wrap(faults: &mut FaultSettings, random: &mut Random) {
    let largest = one_of(&[0xff, 0xffff, 0xffff, 0x7fff_ffff, u32::MAX], random);
    faults.first_sequence_number = largest - random.random_range(0..12);
    faults.first_session_number = one_of(&[0, 0xff, 0xffff], random);
}

fn trip_ms(settings: &Settings) -> f64 {
    radio::hop_ms(&settings.radio) + settings.faults.delay_ms + settings.faults.jitter_ms
}

fn is_connected(mesh: &Mesh) -> bool {
    let mut truth = Truth::new(mesh);
    truth.flip(mesh, &mesh.sensors().collect::<Vec<_>>());
    truth.betti()[0] == 1
}

/// Periods from a minute to 12 hours, with keep-alive spans below, at and above them.
pub fn deployment(settings: &mut Settings, random: &mut Random) {
    let period_s = one_of(&[60.0, 60.0, 600.0, 43_200.0], random);
    settings.radio.period_s = Some(period_s);
    settings.clocks.deploy();
    settings.clocks.keep_alive_s =
        one_of(&[None, Some(0.5), Some(1.0), Some(3.0)], random).map(|periods| periods * period_s);
}

/// Sleeping radios need minutes when every sensor flips at once, and hours for the floods of a mesh whose links
/// cross. Such a case is one of too short an interval, and must recover from it.
pub fn is_too_slow_asleep(case: &Case) -> bool {
    let radio = &case.settings.radio;
    let is_short = radio.period_s.is_none_or(|period_s| period_s < 600.0);
    radio.mac == MacName::Lpl && (is_short || Embedding::of(&case.network.mesh).is_none())
}

pub fn clocks(case: &mut Case, timing: Timing, claims: &Claims, random: &mut Random) {
    let slots = f64::from(claims.slots.max(1));
    let trip_ms = trip_ms(&case.settings);
    let (slot_ms, name) = match timing {
        Timing::Quiet | Timing::Deployed => return,
        Timing::Ample => (AMPLE_SLOT_MS, "ample interval"),
        // Never less than twelve trips in an interval, however few slots it has.
        Timing::TooShort => (trip_ms * any_scale(3, random) * 12.0 / slots.min(20.0), "short interval"),
    };
    let clocks = &mut case.settings.clocks;
    let interval_ms = (slot_ms * slots).ceil().min(LONGEST_INTERVAL_MS);
    clocks.interval_ms = Some(interval_ms);
    // Between them, offset and drift move a slot by at most half its length.
    if random.random_ratio(2, 3) {
        clocks.offset_ms = any_scale(19, random).min(interval_ms / slots / 8.0).ceil();
    }
    if random.random_ratio(2, 3) {
        // Parts that cannot hear each other drift apart for the whole case.
        let ticks_apart = if is_connected(&case.network.mesh) { 1.0 } else { 32.0 };
        clocks.drift_ppm = any_scale(12, random).min(1e6 / slots / 8.0 / ticks_apart).ceil();
    }
    case.may_overrun = timing == Timing::TooShort;
    case.features.push(name);
}

/// Deaths, reboots and outages, for a protocol that promises to recover from them.
pub fn deaths_and_outages(case: &mut Case, claims: &Claims, random: &mut Random) {
    // A fault in a still field must be noticed without the help of any flip.
    let still = vec![case.readings_at(u32::MAX); one_of(&[0, 1, 3], random)];
    case.readings.extend(still);
    let last = case.readings.len() as u32;
    for _ in 0..one_of(&[0, 0, 1, 2, 3, 6], random) {
        let mut death = death(case, claims, random);
        if let Some(sink) = case.settings.sink.clone().filter(|_| random.random_ratio(1, 8)) {
            death.sensor = sink;
        }
        case.settings.faults.deaths.push(death);
    }
    let mesh = &case.network.mesh;
    let faults = &mut case.settings.faults;
    if faults.death_rate == 0.0 && random.random_ratio(1, 6) {
        faults.death_rate = one_of(&[0.01, 0.03, 0.1], random);
        faults.reboot_after = faults.reboot_after.or(one_of(&[None, Some(1), Some(2), Some(5)], random));
    }
    let links: Vec<_> = mesh.links().collect();
    for _ in 0..one_of(&[0, 0, 0, 1, 1, 3], random) {
        let from = random.random_range(0..=last);
        let to = last.min(from + random.random_range(0..4));
        let count = random.random_range(0..=4);
        let links: Vec<_> =
            links.choose_multiple(random, count).map(|link| link.map(SensorRef::Id)).collect();
        let cut_off = usize::from(links.is_empty()) + usize::from(random.random_ratio(1, 4));
        let sensors = (0..cut_off).map(|_| SensorRef::Id(random.random_range(mesh.sensors()))).collect();
        faults.outages.push(Outage { from, to, sensors, links });
    }
}

fn death(case: &mut Case, claims: &Claims, random: &mut Random) -> Death {
    let last = case.readings.len() as u32;
    let tick = random.random_range(1..=last);
    let anyone =
        (random.random_range(case.network.mesh.sensors()), random.random_range(0..claims.slots.max(1)));
    let is_census = [census::Census::claims(), census::Census::claims().with_collection()].contains(claims);
    let leader =
        census::first_leader(&case.sample(tick).flips, tick).filter(|_| is_census && random.random());
    if leader.is_some() {
        case.features.push(LEADER_DEATH);
    }
    let (sensor, slot) = leader.unwrap_or(if random.random() { anyone } else { (anyone.0, 0) });
    let slot_ms = case.settings.clocks.interval_ms.unwrap_or(0.0) / f64::from(claims.slots.max(1));
    let into_slot = (any_scale(6, random) - 1.0) * trip_ms(&case.settings) / 2.0;
    // Deployed slots have lengths of their own, which are a few trips.
    let slot_ms = if case.settings.clocks.deployed { trip_ms(&case.settings) } else { slot_ms };
    let reboot = Some(tick + one_of(&[1, 1, 2, 3, 5], random)).filter(|&tick| tick <= last + 1);
    Death {
        sensor: SensorRef::Id(sensor),
        tick,
        after_ms: (f64::from(slot) * slot_ms + into_slot).floor(),
        reboot: reboot.filter(|_| random.random_ratio(3, 4)),
    }
}

/// Ends the deaths, and adds ticks until some lie beyond the protocol's time to recover.
pub fn add_calm_ticks(case: &mut Case, claims: &Claims, random: &mut Random) {
    let ticks_to_notice = case.settings.ticks_to_notice(&case.network);
    let recovery = claims.recovers_within.unwrap_or(0).saturating_add(ticks_to_notice).min(1000);
    let faults = &mut case.settings.faults;
    let last = case.readings.len() as u32;
    let mut last_fault = last + 1;
    if faults.death_rate > 0.0 {
        let until = *faults.deaths_until.insert(faults.deaths_until.unwrap_or(last).min(last));
        last_fault = last_fault.max(until + faults.reboot_after.filter(|&ticks| ticks <= last).unwrap_or(0));
    } else if faults.deaths.is_empty() && faults.outages.is_empty() {
        return;
    }
    let end = (last_fault + recovery + 2) as usize;
    // A still field shows errors that would linger; a moving one, those that come to light later.
    if random.random_ratio(2, 3) {
        case.readings.resize(end - 2, case.readings_at(last));
    }
    while case.readings.len() < end {
        case.readings.extend(patterns::noise(&case.network, random));
    }
    case.readings.truncate(end);
}
