use super::{BroadcastTimers, KeepAlive, Label, Link, LinkEvent, LinkPolicy, MacOutcome, MacRequest, Packet};
use crate::{Recipients, random::Random};

const POLICY: LinkPolicy = LinkPolicy {
    repairs: true,
    frames_in_mac: 1,
    broadcasts: Some(BroadcastTimers { jitter: 10, ack_delay: 40, ack_timeout: 80 }),
    backoff: 4,
    most_doublings: 8,
    most_busy_doublings: 4,
    silences: 5,
    unanswered_per_silence: 4,
    probe_silences: 2,
    probe_busy_failures: 2,
    keep_alive: Some(KeepAlive::Broadcast { window: 100, grace: 20 }),
    first_number: u32::MAX - 1,
    first_session: u16::MAX,
};
const SENSORS: u32 = 4;

fn neighbours_of(sensor: u32) -> Vec<u32> {
    (0..SENSORS).filter(|&other| other != sensor).collect()
}

/// Four sensors that all hear each other, over a MAC that a test scripts.
struct Clique {
    links: Vec<Link>,
    /// What each sensor has reported upward, such as `got 7 from 0`.
    reported: Vec<Vec<String>>,
    /// The kind of each frame that a MAC was given.
    frames: Vec<&'static str>,
    now: u64,
}

impl Clique {
    fn new(policy: LinkPolicy) -> Self {
        let link = |id| Link::new(id, 3, policy, id.into());
        Self { links: (0..SENSORS).map(link).collect(), reported: vec![vec![]; 4], frames: vec![], now: 0 }
    }

    fn send(&mut self, from: u32, to: Recipients, serial: u32) {
        let packet = Packet { bytes: Default::default(), label: Label { serial, kind: "test" } };
        self.links[from as usize].send(to, &neighbours_of(from), packet, self.now);
    }

    fn begin_round(&mut self) {
        for link in &mut self.links {
            link.begin_round(self.now, 0);
        }
    }

    /// Runs until all are idle. `arrives(from, to)` decides each frame, and each of the MAC's acknowledgements.
    fn run(&mut self, failure: MacOutcome, mut arrives: impl FnMut(u32, u32) -> bool) {
        while let Some(due) = self.links.iter().filter_map(Link::next_timeout).min() {
            self.now = due.max(self.now + 1);
            for from in 0..SENSORS {
                let link = &mut self.links[from as usize];
                let requests: Vec<_> =
                    std::iter::from_fn(|| link.next_request(&neighbours_of(from), self.now, 0)).collect();
                for request in requests.into_iter().rev() {
                    self.transmit(from, request, failure, &mut arrives);
                }
            }
            for sensor in 0..SENSORS {
                self.collect_events(sensor);
            }
        }
    }

    fn transmit(
        &mut self,
        from: u32,
        request: MacRequest,
        failure: MacOutcome,
        arrives: &mut impl FnMut(u32, u32) -> bool,
    ) {
        self.frames.push(request.label.kind);
        let mut succeeded = request.to.is_none();
        for to in request.to.map_or(neighbours_of(from), |to| vec![to]) {
            if arrives(from, to) {
                let neighbour_index = neighbours_of(to).binary_search(&from).unwrap();
                let link = &mut self.links[to as usize];
                link.handle_frame(neighbour_index, request.label.serial, &request.payload, self.now);
                link.mark_heard(neighbour_index);
                succeeded = succeeded || arrives(to, from);
            }
        }
        let outcome = if succeeded { MacOutcome::Success } else { failure };
        self.links[from as usize].handle_outcome(request.handle, outcome, self.now);
    }

    fn collect_events(&mut self, sensor: u32) {
        let neighbours = neighbours_of(sensor);
        while let Some(event) = self.links[sensor as usize].next_event() {
            self.reported[sensor as usize].push(match event {
                LinkEvent::Deliver(it) => {
                    format!("got {} from {}", it.serial, neighbours[it.neighbour_index])
                }
                LinkEvent::Time(_) => continue,
                LinkEvent::Lost { neighbour_index, .. } => format!("lost {}", neighbours[neighbour_index]),
                LinkEvent::Found { neighbour_index } => format!("found {}", neighbours[neighbour_index]),
            });
        }
    }
}

#[test]
fn a_unicast_that_the_mac_acknowledged_is_not_acknowledged_again() {
    let mut clique = Clique::new(POLICY);
    clique.send(0, Recipients::These(&[2]), 7);
    clique.run(MacOutcome::Silence, |_, _| true);
    assert_eq!(clique.frames, ["test"]);
    assert_eq!(clique.reported[2], ["got 7 from 0"]);
}

#[test]
fn one_frame_acknowledges_the_broadcasts_of_all_neighbours() {
    let mut clique = Clique::new(POLICY);
    for sensor in 0..SENSORS {
        clique.send(sensor, Recipients::All, 1);
    }
    clique.run(MacOutcome::Silence, |_, _| true);
    assert_eq!(clique.frames[..4], ["test"; 4]);
    // The last to broadcast has acknowledged the others on that frame.
    assert_eq!(clique.frames[4..], ["link-ack"; 3]);
}

#[test]
fn a_lost_broadcast_is_repaired_only_where_it_was_lost() {
    let mut clique = Clique::new(POLICY);
    clique.send(0, Recipients::All, 7);
    let mut losses = 1;
    clique.run(MacOutcome::Silence, |_, to| to != 3 || std::mem::take(&mut losses) == 0);
    assert_eq!(clique.frames, ["test", "link-ack", "link-ack", "link-retry"]);
    assert!(clique.reported[1..].iter().all(|reported| reported == &["got 7 from 0"]));
}

#[test]
fn each_packet_arrives_once_through_heavy_loss_while_the_numbers_wrap() {
    for (broadcasts, frames_in_mac) in [(POLICY.broadcasts, 1), (None, 1), (None, usize::MAX)] {
        let mut clique = Clique::new(LinkPolicy { broadcasts, frames_in_mac, silences: 250, ..POLICY });
        let mut random = Random::new(3);
        for serial in 100..200 {
            clique.send(0, Recipients::All, serial);
            clique.send(0, Recipients::These(&[1]), serial + 100);
        }
        clique.run(MacOutcome::Unanswered, |_, _| random.up_to(9) < 3);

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
    clique.send(0, Recipients::All, 1);
    clique.run(MacOutcome::Silence, |from, to| from != 3 && to != 3);
    assert_eq!(clique.reported[0], ["lost 3"]);

    clique.send(3, Recipients::These(&[0]), 2);
    clique.run(MacOutcome::Silence, |_, _| true);
    assert_eq!(clique.reported[0], ["lost 3", "found 3", "got 2 from 3"]);

    clique.send(0, Recipients::All, 3);
    clique.run(MacOutcome::Silence, |_, _| true);
    assert_eq!(clique.reported[3], ["lost 0", "found 0", "got 3 from 0"]);
    assert_eq!(clique.reported[1], ["got 1 from 0", "got 3 from 0"]);
}

#[test]
fn a_rebooted_sender_starts_its_numbers_again_and_is_still_heard() {
    let mut clique = Clique::new(POLICY);
    for serial in [1, 2] {
        clique.send(0, Recipients::All, serial);
        clique.run(MacOutcome::Silence, |_, _| true);
        clique.links[0].reboot(clique.now);
    }
    assert_eq!(clique.reported[1], ["got 1 from 0", "lost 0", "found 0", "got 2 from 0"]);
}

#[test]
fn without_repair_a_packet_goes_to_the_mac_once() {
    let mut clique = Clique::new(LinkPolicy { repairs: false, ..POLICY });
    clique.send(0, Recipients::All, 1);
    clique.send(0, Recipients::These(&[1]), 2);
    clique.run(MacOutcome::Silence, |_, to| to == 2);
    assert_eq!(clique.frames, ["test", "test"]);
    assert_eq!(clique.reported, [vec![], vec![], vec!["got 1 from 0"], vec![]]);
}

#[test]
fn a_round_in_which_all_are_heard_costs_one_frame_each() {
    let mut clique = Clique::new(POLICY);
    clique.begin_round();
    clique.run(MacOutcome::Silence, |_, _| true);
    assert_eq!(clique.frames, ["link-heartbeat"; 4]);
}

#[test]
fn a_round_finds_a_dead_neighbour_even_on_a_channel_that_is_never_clear_and_a_later_one_finds_it_again() {
    for failure in [MacOutcome::Silence, MacOutcome::Unanswered] {
        let mut clique = Clique::new(POLICY);
        clique.begin_round();
        clique.run(failure, |from, to| from != 3 && to != 3);
        assert_eq!(clique.reported[..3], [["lost 3"]; 3]);

        clique.begin_round();
        clique.run(failure, |_, _| true);
        assert!(clique.reported[..3].iter().all(|reported| reported.last().unwrap() == "found 3"));
    }
}

#[test]
fn probes_of_lost_neighbours_give_way_to_a_busy_channel() {
    let mut clique = Clique::new(POLICY);
    let spares_sensor_2 = |from, to| from != 2 && to != 2;
    clique.begin_round();
    clique.run(MacOutcome::Silence, spares_sensor_2);
    assert_eq!(clique.reported[0], ["lost 2"]);

    clique.frames.clear();
    clique.begin_round();
    clique.run(MacOutcome::ChannelBusy, spares_sensor_2);
    // Each sensor tries its first probe twice more, and sensor 2 then drops its other two at once.
    assert_eq!(clique.frames.iter().filter(|&&kind| kind == Label::RETRY_KIND).count(), 4 * 2);
}

#[test]
fn the_wait_for_a_busy_channel_stays_bounded() {
    let mut clique = Clique::new(POLICY);
    clique.send(0, Recipients::These(&[2]), 7);
    let mut tries = 0;
    clique.run(MacOutcome::ChannelBusy, |_, _| {
        tries += 1;
        tries > 100
    });
    assert_eq!(clique.reported[2], ["got 7 from 0"]);
    assert!(clique.now <= 100 * (POLICY.backoff << POLICY.most_busy_doublings), "{}", clique.now);
}
