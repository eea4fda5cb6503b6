use super::{
    arq::{Arq, ArqOutput, RetryPolicy, WINDOW},
    event::{Arrival, LinkEvent},
    packet::{Label, Packet},
};
use rand::{Rng, SeedableRng};

const POLICY: RetryPolicy = RetryPolicy { timeout: 10, tries: 60, probes: 3 };
const FOUND: LinkEvent = LinkEvent::Found { neighbour_index: 0 };

fn lost(abandoned_tick: Option<u32>) -> LinkEvent {
    LinkEvent::Lost { neighbour_index: 0, abandoned_tick }
}

fn numbered(serial: u32) -> Packet {
    Packet { label: Label { serial, kind: "test" }, ..Packet::heartbeat(serial) }
}

fn delivered(serial: u32) -> LinkEvent {
    LinkEvent::Deliver(Arrival { neighbour_index: 0, bytes: numbered(serial).bytes, serial })
}

struct InFlight {
    arrives: u64,
    to: usize,
    arrival: Arrival,
}

/// The two ends of one link, and what each has reported upward.
struct Pair {
    ends: [Arq; 2],
    reported: [Vec<LinkEvent>; 2],
    now: u64,
}

impl Pair {
    fn new() -> Self {
        Self {
            ends: [0, 1].map(|_| Arq::new(Some(POLICY), 1, Default::default())),
            reported: Default::default(),
            now: 0,
        }
    }

    /// Runs until both are idle. `delays` gives the delay of each copy of a frame that arrives.
    fn run(&mut self, mut delays: impl FnMut() -> Vec<u64>) {
        let mut in_flight: Vec<InFlight> = Vec::new();
        loop {
            for end in 0..2 {
                for frame in in_flight.extract_if(.., |frame| frame.to == end && frame.arrives <= self.now) {
                    self.ends[end].handle_arrival(&frame.arrival, self.now);
                }
                self.ends[end].handle_timeout(self.now);
                while let Some(output) = self.ends[end].next_output() {
                    match output {
                        ArqOutput::Event(event) => self.reported[end].push(event),
                        ArqOutput::Transmit { payload, label, .. } => {
                            for delay in delays() {
                                let bytes = payload.clone();
                                let arrival = Arrival { neighbour_index: 0, bytes, serial: label.serial };
                                in_flight.push(InFlight { arrives: self.now + delay, to: 1 - end, arrival });
                            }
                        }
                    }
                }
            }
            if in_flight.is_empty() && self.ends.iter().all(|end| end.next_timeout().is_none()) {
                return;
            }
            self.now += 1;
        }
    }
}

#[test]
fn each_packet_arrives_once_through_loss_doubling_and_reordering() {
    let mut pair = Pair::new();
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(7);
    for serial in 1..=300 {
        pair.ends[0].send(0, numbered(serial), 0);
    }
    pair.run(|| (0..random.random_range(0..3)).map(|_| random.random_range(1..80)).collect());

    let in_order: Vec<LinkEvent> = (1..=300).map(delivered).collect();
    assert_ne!(pair.reported[1], in_order);
    assert_eq!(pair.reported[1].len(), 300);
    assert!(in_order.iter().all(|event| pair.reported[1].contains(event)));
}

#[test]
fn no_more_than_a_window_is_on_the_air_and_retries_back_off() {
    let mut link = Arq::new(Some(POLICY), 1, Default::default());
    for serial in 1..=100 {
        link.send(0, numbered(serial), 0);
    }
    assert_eq!(std::iter::from_fn(|| link.next_output()).count(), WINDOW);

    for due in [10, 30, 70, 110] {
        assert_eq!(link.next_timeout(), Some(due));
        link.handle_timeout(due);
    }
}

#[test]
fn after_one_side_gives_up_both_report_the_other_lost_and_found() {
    let mut pair = Pair::new();
    pair.ends[0].send(0, numbered(1), 0);
    pair.run(Vec::new);
    assert_eq!(pair.reported, [vec![lost(Some(1))], vec![]]);

    pair.ends[0].send_heartbeats(&numbered(2), pair.now);
    pair.run(|| vec![1]);
    assert_eq!(pair.reported[0], [lost(Some(1)), FOUND]);
    assert_eq!(pair.reported[1], [lost(None), FOUND, delivered(2)]);
}

#[test]
fn a_rebooted_sender_starts_its_numbers_again_and_is_still_heard() {
    let mut pair = Pair::new();
    for serial in [1, 2] {
        pair.ends[0].send(0, numbered(serial), pair.now);
        pair.run(|| vec![1]);
        pair.ends[0].reboot();
    }
    assert_eq!(pair.reported[1], [delivered(1), lost(None), FOUND, delivered(2)]);
}
