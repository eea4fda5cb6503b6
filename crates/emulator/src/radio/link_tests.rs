use super::*;
use rand::{Rng, SeedableRng};

const RETRIES: Retries = Retries { timeout_ms: 10, tries: 60, probes: 3 };

fn numbered(serial: u32) -> Payload {
    Payload { serial, kind: "test", ..Payload::heartbeat(serial) }
}

/// Two link layers, and what each has reported upward.
struct Pair {
    ends: [LinkLayer; 2],
    reported: [Vec<LinkOutput>; 2],
    time: u64,
}

impl Pair {
    fn new() -> Self {
        Self {
            ends: [0, 1].map(|_| LinkLayer::new(Some(RETRIES), 1, 0)),
            reported: Default::default(),
            time: 0,
        }
    }

    /// Runs until both are idle. `air` gives the delay of each copy of a packet that arrives.
    fn run(&mut self, mut air: impl FnMut(&mut Payload) -> Vec<u64>) {
        let mut flying: Vec<(u64, usize, Payload)> = Vec::new();
        loop {
            for end in 0..2 {
                for (_, _, payload) in flying.extract_if(.., |&mut (at, to, _)| to == end && at <= self.time)
                {
                    let arrival = Arrival { place: 0, packet: payload.frame, serial: payload.serial };
                    self.ends[end].receive(arrival, self.time);
                }
                self.ends[end].retry_due(self.time);
                while let Some(output) = self.ends[end].next_output() {
                    let LinkOutput::Transmit(_, mut payload) = output else {
                        self.reported[end].push(output);
                        continue;
                    };
                    for delay in air(&mut payload) {
                        flying.push((self.time + delay, 1 - end, payload.clone()));
                    }
                }
            }
            if flying.is_empty() && self.ends.iter().all(|end| end.next_retry().is_none()) {
                return;
            }
            self.time += 1;
        }
    }
}

#[test]
fn each_frame_arrives_once_through_loss_damage_doubling_and_reordering() {
    let (mut pair, mut random) = (Pair::new(), rand_pcg::Pcg64Mcg::seed_from_u64(7));
    (1..=300).for_each(|serial| pair.ends[0].send(0, numbered(serial), 0));
    pair.run(|payload| {
        if random.random_bool(0.1) {
            payload.frame[2] ^= 4;
        }
        (0..random.random_range(0..3)).map(|_| random.random_range(1..80)).collect()
    });
    let delivered = |output: &LinkOutput| match output {
        LinkOutput::Deliver(arrival) if arrival.packet == numbered(arrival.serial).frame => arrival.serial,
        other => panic!("{other:?}"),
    };
    let mut serials: Vec<u32> = pair.reported[1].iter().map(delivered).collect();
    assert!(!serials.is_sorted());
    serials.sort_unstable();
    assert_eq!(serials, (1..=300).collect::<Vec<_>>());
}

#[test]
fn no_more_than_a_window_is_on_the_air_and_retries_back_off() {
    let mut link = LinkLayer::new(Some(RETRIES), 1, 0);
    (1..=100).for_each(|serial| link.send(0, numbered(serial), 0));
    assert_eq!(std::iter::from_fn(|| link.next_output()).count(), WINDOW);
    let retry = |_| link.next_retry().inspect(|&time| link.retry_due(time));
    assert_eq!([0; 4].map(retry), [10, 30, 70, 110].map(Some));
}

#[test]
fn after_one_side_gives_up_both_report_the_other_lost_and_found() {
    let mut pair = Pair::new();
    pair.ends[0].send(0, numbered(1), 0);
    pair.run(|_| Vec::new());
    assert_eq!(pair.reported, [vec![LinkOutput::Lost { place: 0, oldest: Some(1) }], vec![]]);
    pair.ends[0].send_heartbeats(&numbered(2), pair.time);
    pair.run(|_| vec![1]);
    assert_eq!(pair.reported[0][1..], [LinkOutput::Found(0)]);
    assert_eq!(pair.reported[1][..2], [LinkOutput::Lost { place: 0, oldest: None }, LinkOutput::Found(0)]);
}

#[test]
fn a_rebooted_sender_starts_its_numbers_again_and_is_still_heard() {
    let mut pair = Pair::new();
    for serial in [1, 2] {
        pair.ends[0].send(0, numbered(serial), pair.time);
        pair.run(|_| vec![1]);
        pair.ends[0] = pair.ends[0].rebooted();
    }
    use LinkOutput::*;
    assert!(matches!(
        pair.reported[1][..],
        [Deliver(_), Lost { .. }, Found(_), Deliver(Arrival { serial: 2, .. })]
    ));
}
