//! The collector must catch a network that lies.

use crate::support::{Case, Run, simulated};
use bettinet::{
    Claims, Context, Counts, Event, EventType, Firmware, Held, Moment, Protocol, RegionId, SensorId, Verdict,
    settings::ProtocolName,
};
use bettinet_protocol::{Census, Paper, paper::Options};

/// What a sensor shows in place of what it holds, from its id and tick.
type Lie<P> = fn(&P, SensorId, u32) -> Option<Held>;

struct Liar<P> {
    honest: P,
    id: SensorId,
    tick: u32,
    lie: Lie<P>,
    /// Reports an event of its own in this tick.
    boasts_in: Option<u32>,
}

impl<P: Protocol> Protocol for Liar<P> {
    type Message = P::Message;

    fn boot(&mut self, context: &mut Context<P::Message>) {
        self.id = context.id();
        self.honest.boot(context);
    }

    fn sample(&mut self, on: bool, context: &mut Context<P::Message>) {
        self.tick = context.now().tick;
        if self.id == 0 && self.boasts_in == Some(self.tick) {
            context.event(Event::new(EventType::Invariant, [0, 0]));
        }
        self.honest.sample(on, context);
    }

    fn receive(&mut self, from: SensorId, message: P::Message, context: &mut Context<P::Message>) {
        self.honest.receive(from, message, context);
    }

    fn alarm(&self, now: Moment) -> Option<Moment> {
        self.honest.alarm(now).or(Some(Moment::start_of(now.tick + 1)))
    }

    fn wake(&mut self, context: &mut Context<P::Message>) {
        self.honest.wake(context);
    }

    fn held(&self) -> Option<Held> {
        (self.lie)(&self.honest, self.id, self.tick)
    }
}

fn run<P: Protocol + Default>(case: &Case, claims: Claims, lie: Lie<P>, boasts_in: Option<u32>) -> Run {
    let firmware =
        Firmware::new("liar", claims, move || Liar { honest: P::default(), id: 0, tick: 0, lie, boasts_in });
    case.run_with(&firmware, &simulated(ProtocolName::Census))
}

/// Two regions of the same size, and three quiet ticks.
fn twins() -> Case {
    Case::drawn("# # . # # . | # # . # # . | # # . # # . | # # . # # .")
}

#[track_caller]
fn is_caught_in_ticks_2_and_3(lie: Lie<Census>, problem: &str) {
    let run = run(&twins(), Census::claims(), lie, None);
    assert_eq!(run.verdicts(), [Verdict::Ok, Verdict::Mismatch, Verdict::Mismatch, Verdict::Ok]);
    assert!(run.ticks[2].problems[0].contains(problem), "{:?}", run.ticks[2].problems);
}

fn with_id(census: &Census, region: RegionId) -> Option<Held> {
    census.held().map(|held| Held { region, ..held })
}

#[test]
fn wrong_numbers_in_one_sensor_of_an_untouched_region_are_caught() {
    is_caught_in_ticks_2_and_3(
        |census, id, tick| match (id, tick) {
            (4, 2 | 3) => census.held().map(|held| Held { counts: Some(Counts::new(2, 1, 1)), ..held }),
            _ => census.held(),
        },
        "sensor 4: holds region 3@1 (2, 1, 1), but its region is (2, 1, 0)",
    );
}

#[test]
fn one_id_in_two_regions_and_two_ids_in_one_region_are_caught() {
    is_caught_in_ticks_2_and_3(
        |census, _, tick| if let 2 | 3 = tick { with_id(census, RegionId::new(0, 1)) } else { census.held() },
        "like 4 sensors in all, but its region has 2",
    );
    is_caught_in_ticks_2_and_3(
        |census, id, tick| {
            if let (1, 2 | 3) = (id, tick) { with_id(census, RegionId::new(9, 9)) } else { census.held() }
        },
        "but the lowest sensor of its region holds region 0@1",
    );
}

#[test]
fn holding_nothing_while_on_and_something_while_off_are_caught() {
    is_caught_in_ticks_2_and_3(
        |census, id, tick| census.held().filter(|_| !matches!((id, tick), (1, 2 | 3))),
        "holds nothing",
    );
    is_caught_in_ticks_2_and_3(
        |census, id, tick| match (id, tick) {
            (5, 2 | 3) => Some(Held { region: RegionId::new(5, 2), counts: Some(Counts::new(1, 0, 0)) }),
            _ => census.held(),
        },
        "but it is off",
    );
}

#[test]
fn a_region_that_drops_its_id_is_caught_only_if_the_protocol_promises_to_keep_it() {
    let renames: Lie<Census> = |census, id, tick| with_id(census, RegionId::new(id / 3, tick));
    assert!(
        run(&twins(), Census::claims(), renames, None).ticks[1].problems[0].contains("did not keep that id")
    );
    let mut claims = Census::claims();
    claims.largest_keeps_id = false;
    assert!(run(&twins(), claims, renames, None).summary.passed());
}

#[test]
fn an_event_with_no_flip_is_caught() {
    let run = run::<Census>(&twins(), Census::claims(), |census, _, _| census.held(), Some(2));
    assert_eq!(run.ticks[1].problems, ["sensor 0: reported 1 events for 0 flips"]);
}

#[test]
fn the_papers_concurrent_events_do_not_pass_as_a_serial_history() {
    let case = Case::drawn(
        "
        . # . .  | . # # .  | . # # .
         . . . . |  . . . . |  # . # .
        . # . .  | . # # .  | . # # .",
    );
    let mut claims = Options::default().claims();
    claims.events = Census::claims().events;
    let run = run::<Paper>(&case, claims, |paper, _, _| paper.held(), None);
    assert_eq!(run.last().problems, ["sensor 6: reported merge [-1, 0], but it was self-merge [0, 1]"]);
}

#[test]
fn no_paper_sensor_remembers_a_round_after_it() {
    let case = Case::noise(bettinet::Network::hex(6, 6), 10, 0.6, 0.3, 1);
    let run = run::<Paper>(
        &case,
        Options::default().claims(),
        |paper, _, _| paper.held().filter(|_| !paper.remembers_a_round()),
        None,
    );
    assert!(run.summary.passed() && run.summary.peak_on > 0);
}
