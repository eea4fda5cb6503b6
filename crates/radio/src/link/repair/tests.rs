use super::{
    layer::{MacOutcome, RepairLink},
    policy::RepairPolicy,
};
use crate::link::{
    event::{Arrival, LinkEvent},
    packet::{Label, Packet},
};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

const POLICY: RepairPolicy = RepairPolicy {
    repairs: true,
    broadcasts: true,
    broadcast_jitter: 10,
    ack_delay: 40,
    ack_timeout: 80,
    backoff: 4,
    silences: 5,
    probe_silences: 2,
};
const SENSORS: u32 = 4;

fn numbered(serial: u32) -> Packet {
    Packet { label: Label { serial, kind: "test" }, ..Packet::heartbeat(serial) }
}

fn neighbours_of(sensor: u32) -> Vec<u32> {
    (0..SENSORS).filter(|&other| other != sensor).collect()
}

/// Four sensors that all hear each other, over a MAC that a test scripts.
struct Clique {
    links: Vec<RepairLink>,
    /// What each sensor has reported upward, such as `got 7 from 0`.
    reported: Vec<Vec<String>>,
    /// The kind of each frame that a MAC was given.
    frames: Vec<&'static str>,
    now: u64,
}

impl Clique {
    fn new(policy: RepairPolicy) -> Self {
        let link = |id| RepairLink::new(id, 3, policy, Pcg64Mcg::seed_from_u64(id.into()));
        Self { links: (0..SENSORS).map(link).collect(), reported: vec![vec![]; 4], frames: vec![], now: 0 }
    }

    /// Runs until all are idle. `arrives(from, to)` decides each frame, and each of the MAC's acknowledgements.
    fn run(&mut self, failure: MacOutcome, mut arrives: impl FnMut(u32, u32) -> bool) {
        while let Some(due) = self.links.iter().filter_map(RepairLink::next_timeout).min() {
            self.now = due.max(self.now + 1);
            for from in 0..SENSORS {
                self.transmit(from, failure, &mut arrives);
            }
            for sensor in 0..SENSORS {
                self.collect_events(sensor);
            }
        }
    }

    fn transmit(&mut self, from: u32, failure: MacOutcome, arrives: &mut impl FnMut(u32, u32) -> bool) {
        let Some(request) = self.links[from as usize].next_request(&neighbours_of(from), self.now) else {
            return;
        };
        self.frames.push(request.label.kind);
        let mut succeeded = request.to.is_none();
        for to in request.to.map_or(neighbours_of(from), |to| vec![to]) {
            if arrives(from, to) {
                let neighbour_index = neighbours_of(to).binary_search(&from).unwrap();
                let arrival =
                    Arrival { neighbour_index, bytes: request.payload.clone(), serial: request.label.serial };
                self.links[to as usize].handle_arrival(&arrival, self.now);
                succeeded = succeeded || arrives(to, from);
            }
        }
        self.links[from as usize]
            .handle_outcome(if succeeded { MacOutcome::Success } else { failure }, self.now);
    }

    fn collect_events(&mut self, sensor: u32) {
        let neighbours = neighbours_of(sensor);
        while let Some(event) = self.links[sensor as usize].next_event() {
            self.reported[sensor as usize].push(match event {
                LinkEvent::Deliver(it) => {
                    format!("got {} from {}", it.serial, neighbours[it.neighbour_index])
                }
                LinkEvent::Lost { neighbour_index, .. } => format!("lost {}", neighbours[neighbour_index]),
                LinkEvent::Found { neighbour_index } => format!("found {}", neighbours[neighbour_index]),
            });
        }
    }
}

#[test]
fn a_unicast_that_the_mac_acknowledged_is_not_acknowledged_again() {
    let mut clique = Clique::new(POLICY);
    clique.links[0].send(1, numbered(7), 0);
    clique.run(MacOutcome::Silence, |_, _| true);
    assert_eq!(clique.frames, ["test"]);
    assert_eq!(clique.reported[2], ["got 7 from 0"]);
}

#[test]
fn one_frame_acknowledges_the_broadcasts_of_all_neighbours() {
    let mut clique = Clique::new(POLICY);
    for link in &mut clique.links {
        link.broadcast(numbered(1), 0);
    }
    clique.run(MacOutcome::Silence, |_, _| true);
    assert_eq!(clique.frames[..4], ["test"; 4]);
    // The last to broadcast has acknowledged the others on that frame.
    assert_eq!(clique.frames[4..], ["link-ack"; 3]);
}

#[test]
fn a_lost_broadcast_is_repaired_only_where_it_was_lost() {
    let mut clique = Clique::new(POLICY);
    clique.links[0].broadcast(numbered(7), 0);
    let mut losses = 1;
    clique.run(MacOutcome::Silence, |_, to| to != 3 || std::mem::take(&mut losses) == 0);
    assert_eq!(clique.frames, ["test", "link-ack", "link-ack", "link-retry"]);
    assert!(clique.reported[1..].iter().all(|reported| reported == &["got 7 from 0"]));
}

#[test]
fn each_packet_arrives_once_through_heavy_loss_that_is_never_taken_for_death() {
    for broadcasts in [true, false] {
        let mut clique = Clique::new(RepairPolicy { broadcasts, ..POLICY });
        let mut random = Pcg64Mcg::seed_from_u64(3);
        for serial in 100..200 {
            clique.links[0].broadcast(numbered(serial), 0);
            clique.links[0].send(0, numbered(serial + 100), 0);
        }
        clique.run(MacOutcome::Unanswered, |_, _| random.random_bool(0.3));

        let expected = |last| (100..last).map(|serial| format!("got {serial} from 0")).collect::<Vec<_>>();
        for reported in &mut clique.reported {
            reported.sort();
        }
        assert_eq!(clique.reported, [vec![], expected(300), expected(200), expected(200)]);
    }
}

#[test]
fn a_neighbour_that_was_given_up_on_learns_so_before_it_takes_another_broadcast() {
    let mut clique = Clique::new(POLICY);
    clique.links[0].broadcast(numbered(1), 0);
    clique.run(MacOutcome::Silence, |from, to| from != 3 && to != 3);
    assert_eq!(clique.reported[0], ["lost 3"]);

    clique.links[3].send(0, numbered(2), clique.now);
    clique.run(MacOutcome::Silence, |_, _| true);
    assert_eq!(clique.reported[0], ["lost 3", "found 3", "got 2 from 3"]);

    clique.links[0].broadcast(numbered(3), clique.now);
    clique.run(MacOutcome::Silence, |_, _| true);
    assert_eq!(clique.reported[3], ["lost 0", "found 0", "got 3 from 0"]);
    assert_eq!(clique.reported[1], ["got 1 from 0", "got 3 from 0"]);
}

#[test]
fn a_rebooted_sender_starts_its_numbers_again_and_is_still_heard() {
    let mut clique = Clique::new(POLICY);
    for serial in [1, 2] {
        clique.links[0].broadcast(numbered(serial), clique.now);
        clique.run(MacOutcome::Silence, |_, _| true);
        clique.links[0].reboot();
    }
    assert_eq!(clique.reported[1], ["got 1 from 0", "lost 0", "found 0", "got 2 from 0"]);
}

#[test]
fn without_repair_a_packet_goes_to_the_mac_once() {
    let mut clique = Clique::new(RepairPolicy { repairs: false, ..POLICY });
    clique.links[0].broadcast(numbered(1), 0);
    clique.links[0].send(0, numbered(2), 0);
    clique.run(MacOutcome::Silence, |_, to| to == 2);
    assert_eq!(clique.frames, ["test", "test"]);
    assert_eq!(clique.reported, [vec![], vec![], vec!["got 1 from 0"], vec![]]);
}
