use super::FlowBuilder;
use crate::trace::{
    Action, Cause, Collision, Entry, FrameOnAir, FrameRole, LinkEvent,
    LinkTime::{self, Ms, Slot},
    MessageId,
};
use bettinet_node::Moment;

#[derive(Default)]
struct Script(Vec<Entry>);

impl Script {
    fn add(&mut self, at: LinkTime, action: Action, kind: &str, [sensor, peer]: [u32; 2]) -> &mut Entry {
        let mut entry = Entry::new(Moment::start_of(1), sensor, action, kind, Cause::Link);
        match at {
            Slot(slot) => entry.slot = slot,
            Ms(ms) => entry.ms = Some(ms),
        }
        let sender = if action == Action::Receive { peer } else { sensor };
        entry.message = Some(MessageId { sender, serial: 1 });
        entry.peers = vec![peer];
        self.0.push(entry);
        self.0.last_mut().unwrap()
    }

    fn send(&mut self, at: LinkTime, kind: &str, from: u32, to: u32) {
        self.add(at, Action::Send, kind, [from, to]);
    }

    fn receive(&mut self, at: LinkTime, kind: &str, from: u32, to: u32) {
        self.add(at, Action::Receive, kind, [to, from]);
    }

    fn pass(&mut self, at: LinkTime, kind: &str, from: u32, to: u32) {
        self.send(at, kind, from, to);
        self.receive(at, kind, from, to);
    }

    fn steps(&self, is_whole: bool) -> Vec<String> {
        let mut builder = FlowBuilder::default();
        for event in self.0.iter().flat_map(LinkEvent::of_entry) {
            builder.add(&event);
        }
        let flow = builder.finish(is_whole);
        let mut lines = Vec::new();
        for step in &flow.steps {
            let mut line = format!("{}:", step.time);
            for hop in &step.hops {
                line += &format!(" {} {}>{}", flow.kinds[hop.kind], hop.from, hop.to);
                if let Some(loss) = hop.loss {
                    line += &format!(" ({})", loss.cause());
                    line.extend(loss.collided_with.map(|other| format!(" with {other}")));
                }
            }
            lines.push(line);
        }
        lines
    }
}

#[test]
fn on_perfect_links_a_step_is_a_causal_depth_whichever_branch_ran_first() {
    let long_branch = |script: &mut Script| {
        script.receive(Slot(9), "explore", 1, 2);
        script.pass(Slot(9), "explore", 2, 3);
        script.pass(Slot(9), "echo", 3, 2);
        script.pass(Slot(9), "echo", 2, 1);
    };
    let short_branch = |script: &mut Script| {
        script.receive(Slot(9), "explore", 1, 4);
        script.pass(Slot(9), "echo", 4, 1);
    };
    type Part<'a> = &'a dyn Fn(&mut Script);
    let orders: [[Part; 2]; 2] = [[&long_branch, &short_branch], [&short_branch, &long_branch]];
    for branches in orders {
        let mut script = Script::default();
        script.pass(Slot(0), "announce", 0, 1);
        script.send(Slot(9), "explore", 1, 2);
        script.send(Slot(9), "explore", 1, 4);
        for branch in branches {
            branch(&mut script);
        }
        script.pass(Slot(9), "echo", 1, 0);
        let expected = [
            "slot 0, hop 1: announce 0>1",
            "slot 9, hop 1: explore 1>2 explore 1>4",
            "slot 9, hop 2: explore 2>3 echo 4>1",
            "slot 9, hop 3: echo 3>2",
            "slot 9, hop 4: echo 2>1",
            "slot 9, hop 5: echo 1>0",
        ];
        assert_eq!(script.steps(true), expected);
    }
}

#[test]
fn an_answer_and_a_retry_each_come_in_a_later_step() {
    let mut script = Script::default();
    for to in [1, 2, 3] {
        script.send(Ms(1000), "ask", 0, to);
    }
    script.add(Ms(1000), Action::Fault, "loss", [0, 3]);
    script.add(Ms(1000), Action::Fault, "duplicate", [0, 2]);
    script.receive(Ms(1002), "ask", 0, 1);
    script.send(Ms(1002), "reply", 1, 0);
    script.receive(Ms(1003), "ask", 0, 2);
    script.receive(Ms(1004), "reply", 1, 0);
    script.add(Ms(1004), Action::Fault, "damage", [0, 1]).message = None;
    script.add(Ms(1020), Action::Fault, "loss", [0, 3]);
    script.receive(Ms(1021), "ask", 0, 3);
    let expected = [
        "0 to 2 ms: ask 0>1 ask 0>3 (loss)",
        "3 to 4 ms: link-layer 0>1 (damage) ask 0>2 reply 1>0",
        "at 20 ms: ask 0>3 (loss)",
        "at 21 ms: ask 0>3",
    ];
    assert_eq!(script.steps(true), expected);
}

#[test]
fn links_without_delay_still_show_one_hop_at_a_time() {
    let mut script = Script::default();
    script.pass(Ms(5), "walk", 0, 1);
    script.pass(Ms(5), "walk", 1, 2);
    assert_eq!(script.steps(true), ["at 0 ms: walk 0>1", "at 0 ms: walk 1>2"]);
}

#[test]
fn a_collision_names_the_other_sender_and_a_train_of_strobes_takes_one_step() {
    let mut script = Script::default();
    script.send(Ms(0), "announce", 0, 1);
    for (id, role) in [(1, FrameRole::Data), (2, FrameRole::Strobe), (3, FrameRole::Strobe)] {
        let fault = script.add(Ms(id), Action::Fault, "collision", [0, 1]);
        fault.frame = Some(FrameOnAir { id, role, start_us: 0, end_us: 0 });
        fault.collided_with = Some(Collision { sensor: 7, frame: 9 });
    }
    script.receive(Ms(50), "announce", 0, 1);
    let train = format!("1 to 3 ms:{}", " announce 0>1 (collision) with 7".repeat(3));
    assert_eq!(script.steps(true), [&train, "at 50 ms: announce 0>1"]);
}

#[test]
fn a_message_without_a_receive_is_undelivered_only_if_no_event_is_missing() {
    let mut script = Script::default();
    script.send(Ms(3), "echo", 0, 1);
    assert_eq!(script.steps(true), ["at 0 ms: echo 0>1 (undelivered)"]);
    assert!(script.steps(false).is_empty());
}

#[test]
fn a_trace_of_one_sensor_on_perfect_links_shows_both_directions() {
    let mut script = Script::default();
    script.receive(Slot(2), "explore", 0, 1);
    script.send(Slot(2), "explore", 1, 2);
    script.receive(Slot(2), "echo", 2, 1);
    let expected = ["slot 2, hop 1: explore 0>1", "slot 2, hop 2: explore 1>2", "slot 2, hop 3: echo 2>1"];
    assert_eq!(script.steps(false), expected);
}
