use crate::support::*;
use bettinet_radio::{
    mac::{FrameKind, TxStatus},
    medium::{LossCause, Request},
};
use bettinet_topology::{Mesh, SensorId};
use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_pcg::Pcg64Mcg;
use std::collections::{HashMap, HashSet};

const SIDE: u32 = 5;

#[derive(Clone, Copy)]
struct Submission {
    at: u64,
    from: SensorId,
    to: Option<SensorId>,
    length: usize,
    tag: u32,
}

/// Settings, and requests that often share an instant. Each request's tag is its index.
fn draw(seed: u64) -> (String, Vec<Submission>) {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let keys = format!(
        "chip = '{}'\nmac = '{}'\nshadowing_db = {}\nbit_rate = {}\ncheck_rate_hz = {}\nfit_range = {}",
        ["cc2420", "nrf52840", "ns3"].choose(&mut random).unwrap(),
        ["csma", "lpl"][seed as usize % 2],
        [0, 4].choose(&mut random).unwrap(),
        [250_000, 250_000, 2_000_000].choose(&mut random).unwrap(),
        [8, 64].choose(&mut random).unwrap(),
        random.random_bool(0.3),
    );
    let mesh = Mesh::hex(SIDE, SIDE);
    let mut submissions = Vec::new();
    for tag in 0..100 {
        let from = random.random_range(mesh.sensors());
        let to = mesh.neighbours(from).choose(&mut random).copied().filter(|_| random.random_bool(0.7));
        let at = random.random_range(0..4) * 30 * MILLISECOND;
        submissions.push(Submission { at, from, to, length: random.random_range(0..=116), tag });
    }
    (keys, submissions)
}

fn load(keys: &str, seed: u64, submissions: &[Submission]) -> Channel {
    let mut channel = hex(keys, seed, SIDE);
    for &Submission { at, from, to, length, tag } in submissions {
        channel.submit(at, from, Request { to, payload: &vec![0; length], tag });
    }
    channel
}

#[test]
fn neither_the_order_of_senders_nor_the_steps_change_a_run() {
    for seed in 0..12 {
        let (keys, mut submissions) = draw(seed);
        let whole = Log::of(&mut load(&keys, seed, &submissions));

        submissions.sort_by_key(|submission| u32::MAX - submission.from);
        let mut channel = load(&keys, seed, &submissions);
        let mut stepped = Log::default();
        while channel.step(&mut stepped) {}
        assert!(whole == stepped, "seed {seed}");
    }
}

#[test]
fn every_request_ends_once_and_every_report_is_true() {
    let mut statuses = Vec::new();
    let mut named_collisions = 0;
    for seed in 0..40 {
        let (keys, submissions) = draw(seed);
        let mut channel = load(&keys, seed, &submissions);
        let log = Log::of(&mut channel);
        assert!(channel.is_idle());
        statuses.extend(log.statuses());

        let confirmed: HashSet<_> = log.confirms.iter().map(|confirm| confirm.tag).collect();
        assert_eq!([log.confirms.len(), confirmed.len()], [submissions.len(); 2], "seed {seed}");
        let delivered: HashSet<_> =
            log.deliveries.iter().map(|delivery| (delivery.tag, delivery.to)).collect();
        assert_eq!(delivered.len(), log.deliveries.len(), "seed {seed}");
        for confirm in log.confirms.iter().filter(|confirm| confirm.status == TxStatus::Success) {
            assert!(confirm.to.is_none_or(|to| delivered.contains(&(confirm.tag, to))), "seed {seed}");
        }

        let frames: HashMap<_, _> = log.sent.iter().map(|sent| (sent.id, sent)).collect();
        for loss in &log.losses {
            if let LossCause::Collision { with: Some(interferer) } = loss.cause {
                let lost = frames[&loss.frame];
                let other = frames[&interferer.frame];
                let longest_delay = 2000;
                assert_ne!(lost.id, other.id);
                assert!(other.start < lost.end + longest_delay && lost.start < other.end + longest_delay);
                named_collisions += 1;
            }
        }

        for sensor in 0..SIDE * SIDE {
            let own: Vec<_> = log.sent.iter().filter(|sent| sent.from == sensor).collect();
            let usage = channel.usage(sensor, channel.now());
            assert!(own.windows(2).all(|pair| pair[0].end < pair[1].start), "seed {seed}");
            assert_eq!(usage.times.send, own.iter().map(|sent| sent.end - sent.start).sum::<u64>());
            assert_eq!(
                usage.counters.acks,
                own.iter().filter(|sent| sent.kind == FrameKind::Ack).count() as u64
            );
        }
    }
    assert!(named_collisions > 0);
    for status in [TxStatus::Success, TxStatus::NoAck, TxStatus::ChannelAccessFailure] {
        assert!(statuses.contains(&status));
    }
}

#[test]
fn power_cuts_at_any_moment_leave_a_channel_that_works() {
    for seed in 0..30 {
        let (keys, submissions) = draw(seed);
        let mut channel = load(&keys, seed, &submissions);
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let mut log = Log::default();
        for _ in 0..200 {
            let at = channel.now() + random.random_range(0..2 * MILLISECOND);
            let sensor = random.random_range(0..SIDE * SIDE);
            channel.set_power(at, sensor, random.random_bool(0.7), &mut log);
            channel.submit(at, sensor, request(Some(12).filter(|&to| to != sensor), 0));
            assert!(channel.usage(sensor, at).times.total() <= at);
        }
        for sensor in 0..SIDE * SIDE {
            channel.set_power(channel.now(), sensor, true, &mut log);
        }
        channel.run_until(u64::MAX, &mut log);
        assert!(channel.is_idle(), "seed {seed}");

        channel.submit(0, 12, request(None, 0));
        assert_eq!(Log::of(&mut channel).deliveries.len(), 6, "seed {seed}");
    }
}
