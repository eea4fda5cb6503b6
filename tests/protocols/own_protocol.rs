//! What a user's protocol is offered beyond messages, and how it is checked.

use crate::support::{Case, simulated};
use bettinet::{
    Claims, Context, Emulation, Evidence, Firmware, Held, Message, Network, Protocol, Report, Sample,
    SensorId,
    Verdict::{self, Mismatch, Unchecked},
    settings::{Chip, Engine, ProtocolName::Census, Settings},
};
use serde::{Deserialize, Serialize};
use std::time::Duration;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Ping;

impl Message for Ping {
    fn kind(&self) -> &'static str {
        "ping"
    }
}

impl Report for Ping {}

type Call = fn(&mut Context<Ping>);

/// Does what the test says on each sample, and on each timeout.
struct Scripted(Call, Call);

impl Protocol for Scripted {
    type Message = Ping;

    fn sample(&mut self, _: bool, context: &mut Context<Ping>) {
        self.0(context);
    }

    fn receive(&mut self, _: SensorId, _: Ping, _: &mut Context<Ping>) {}

    fn timeout(&mut self, context: &mut Context<Ping>) {
        self.1(context);
    }

    fn held(&self) -> Option<Held> {
        None
    }
}

fn scripted(on_sample: Call, on_timeout: Call) -> Firmware {
    let mut claims = Claims::default();
    claims.regions = false;
    claims.reads_values = true;
    Firmware::new("scripted", claims, move || Scripted(on_sample, on_timeout))
}

/// Sensor 1 of three turns on, and then nothing happens.
fn one_flip(ticks: usize) -> Case {
    let mut flips = vec![vec![1]];
    flips.resize(ticks, Vec::new());
    Case { network: Network::hex(3, 1), flips }
}

#[test]
fn a_protocol_that_claims_nothing_is_never_verified() {
    let run = one_flip(2).run_with(&scripted(|_| {}, |_| {}), &simulated(Census));
    assert_eq!(run.verdicts(), [Unchecked; 2]);
    assert_eq!(run.summary.verified, 0);
    assert!(run.summary.tally().fails(true));
    assert!(!run.summary.tally().headline().contains("verified"));
}

#[test]
fn a_network_that_is_wholly_dead_is_not_verified() {
    let mut settings = simulated(Census);
    settings.faults.death_rate = 1.0;
    let run = one_flip(5).run(&settings);
    assert_eq!(run.verdicts(), [Unchecked; 5]);
    assert_eq!(run.last().problems, ["every sensor is dead"]);
}

#[test]
fn an_own_check_holds_answers_against_the_truth_and_can_fail() {
    let check = |evidence: &Evidence| match evidence.answers() {
        &[(sensor, x)] if evidence.region(sensor).is_some() && x == 1.0 => Ok(()),
        other => Err(format!("got {other:?}")),
    };
    let firmware =
        scripted(|context| context.answer(context.position()[0]), |_| {}).with_check("places", check);
    let run = one_flip(2).run_with(&firmware, &simulated(Census));
    assert_eq!(run.verdicts(), [Verdict::Ok, Mismatch]);
    assert_eq!(run.last().problems, ["got []"]);
    assert_eq!(run.summary.checked, "places, by the protocol's own check");
}

#[test]
fn a_sensor_is_sampled_when_its_value_changes() {
    let firmware = scripted(|context| context.answer(context.value().unwrap_or(-1.0)), |_| {});
    let mut emulation = Emulation::start(Network::hex(3, 1), &firmware, &simulated(Census)).unwrap();
    let mut step =
        |values: [Option<f32>; 3]| emulation.step(Sample::default().with_values(values)).unwrap().answers;
    assert_eq!(step([Some(0.5), None, Some(2.0)]), [(0, 0.5), (2, 2.0)]);
    assert_eq!(step([Some(0.5), Some(1.5), None]), [(1, 1.5), (2, -1.0)]);
}

#[test]
fn random_numbers_follow_the_seed_and_differ_between_sensors() {
    let firmware = scripted(
        |context| {
            let bits = context.random();
            context.answer(bits as f64)
        },
        |_| {},
    );
    let draws = |seed, engine| {
        let mut settings = simulated(Census);
        settings.seed = seed;
        settings.engine.kind = engine;
        Case { network: Network::hex(3, 1), flips: vec![vec![0, 1]] }
            .run_with(&firmware, &settings)
            .last()
            .answers
            .clone()
    };
    let first = draws(1, Engine::Sim);
    assert_ne!(first[0].1, first[1].1);
    assert_eq!(first, draws(1, Engine::Actors));
    assert_ne!(first, draws(2, Engine::Sim));
}

#[test]
fn a_timer_fires_in_real_time_on_every_medium_and_across_ticks() {
    let firmware = scripted(
        |context| {
            if (context.id(), context.now().tick) == (1, 1) {
                context.answer(context.clock().as_secs_f64());
                context.set_timer(Some(Duration::from_secs(150)));
            }
        },
        |context| context.answer(context.clock().as_secs_f64()),
    );
    let changes: [fn(&mut Settings); 5] = [
        |_| {},
        |settings| settings.engine.kind = Engine::Actors,
        |settings| settings.faults.loss = 0.1,
        |settings| settings.radio.chip = Some(Chip::Cc2420),
        |settings| {
            settings.radio.chip = Some(Chip::Cc2420);
            settings.clocks.deploy();
        },
    ];
    for change in changes {
        let mut settings = simulated(Census);
        change(&mut settings);
        let run = one_flip(4).run_with(&firmware, &settings);
        let counts: Vec<_> = run.ticks.iter().map(|tick| tick.answers.len()).collect();
        assert_eq!(counts, [1, 0, 1, 0], "{settings:?}");
        let waited = run.ticks[2].answers[0].1 - run.ticks[0].answers[0].1;
        assert!((waited - 150.0).abs() < 1e-3, "{waited}");
    }
}

#[test]
fn a_report_that_no_base_station_takes_is_a_mismatch() {
    let run = one_flip(1).run_with(&scripted(|context| context.report(&Ping), |_| {}), &simulated(Census));
    assert_eq!(run.last().problems, ["sensor 1: it sent a report, but the run has no base station"]);
}
