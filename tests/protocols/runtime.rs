//! The engines: no deadlock, and no hang whatever a sensor does.

use crate::support::{Case, simulated};
use bettinet::{
    Claims, Context, Emulation, Error, Firmware, Held, Message, Moment, Network, Protocol, Sample, SensorId,
    TickRecord,
    settings::{Engine, ProtocolName, Settings},
};
use bettinet_emulator::Options;
use serde::{Deserialize, Serialize};
use std::{
    sync::{Arc, Barrier},
    time::Duration,
};

#[test]
fn every_sensor_can_flip_at_once_at_capacity_1() {
    for (name, side) in [(ProtocolName::Census, 40), (ProtocolName::Paper, 8)] {
        for threads in [1, 2, 5] {
            let network = Network::hex(side, side);
            let case = Case { flips: vec![network.mesh.sensors().collect(); 4], network };
            let mut settings = Settings::default();
            settings.protocol.name = name;
            settings.engine.capacity = 1;
            settings.engine.threads = Some(threads);
            assert_eq!(case.run(&settings).verified(&settings).ticks[2].betti, (1, Some(0)));
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct Ping;

impl Message for Ping {
    fn kind(&self) -> &'static str {
        "ping"
    }
}

/// What a sensor does when it turns on.
#[derive(Clone)]
enum Fault {
    Panic,
    /// Does not return until the test lets it.
    Block(Arc<Barrier>),
    EchoForEver,
    AlarmForEver,
    WaitForEver,
    SendToStranger,
}

struct Faulty {
    fault: Fault,
    is_on: bool,
}

impl Protocol for Faulty {
    type Message = Ping;

    fn sample(&mut self, on: bool, context: &mut Context<Ping>) {
        self.is_on = on;
        match &self.fault {
            Fault::Panic if on => panic!("out of cheese"),
            Fault::Block(barrier) if on => {
                barrier.wait();
            }
            Fault::EchoForEver if on => context.broadcast(&Ping),
            Fault::SendToStranger if on => context.send(8, &Ping),
            _ => {}
        }
    }

    fn receive(&mut self, from: SensorId, _: Ping, context: &mut Context<Ping>) {
        context.send(from, &Ping);
    }

    fn alarm(&self, now: Moment) -> Option<Moment> {
        (self.is_on && matches!(self.fault, Fault::AlarmForEver)).then(|| now.at_slot(now.slot + 1))
    }

    fn waiting_for(&self) -> Option<&'static str> {
        (self.is_on && matches!(self.fault, Fault::WaitForEver)).then_some("a pong")
    }

    fn held(&self) -> Option<Held> {
        None
    }
}

/// Turns on sensor 1, named `b`.
fn first_tick(fault: Fault, engine: Engine) -> Result<TickRecord, Error> {
    let mut network = Network::hex(3, 3);
    let mut settings = Settings::default();
    let mut claims = Claims::default();
    network.names = ('a'..='i').map(String::from).collect();
    settings.engine.kind = engine;
    settings.engine.threads = Some(1);
    settings.engine.budget = Some(10_000);
    claims.regions = false;
    let mut options = Options::default();
    if matches!(fault, Fault::Block(_)) {
        options.patience = Duration::from_millis(300);
    }
    let firmware = Firmware::new("faulty", claims, move || Faulty { fault: fault.clone(), is_on: false });
    let mut emulation = Emulation::start_with(network.into(), &firmware, &settings, options)?;
    let tick = emulation.step(Sample::new(vec![1]));
    assert_eq!(emulation.finish().stopped, tick.as_ref().err().map(Error::to_string));
    tick
}

#[test]
fn a_sensor_that_panics_or_runs_away_is_an_error_on_both_engines() {
    for engine in [Engine::Actors, Engine::Sim] {
        let error = |fault| first_tick(fault, engine).unwrap_err().to_string();
        assert_eq!(error(Fault::Panic), "tick 1: sensor b panicked: out of cheese");
        assert!(error(Fault::EchoForEver).starts_with("tick 1 passed its budget of 10000 messages"));
        assert!(error(Fault::AlarmForEver).starts_with("tick 1: sensor b is stuck: it still sets alarms"));
    }
}

#[test]
fn a_sensor_that_never_returns_is_an_error_that_names_it() {
    for engine in [Engine::Actors, Engine::Sim] {
        let barrier = Arc::new(Barrier::new(2));
        let error = first_tick(Fault::Block(Arc::clone(&barrier)), engine).unwrap_err().to_string();
        barrier.wait();
        assert!(error.starts_with("tick 1: sensor b is stuck: one call has not returned"), "{error}");
    }
}

#[test]
fn a_sensor_left_waiting_or_speaking_to_a_stranger_is_a_mismatch() {
    for engine in [Engine::Actors, Engine::Sim] {
        assert_eq!(
            first_tick(Fault::WaitForEver, engine).unwrap().problems,
            ["sensor b: it is stuck, waiting for a pong"]
        );
        let tick = first_tick(Fault::SendToStranger, engine).unwrap();
        assert!(tick.problems[0].contains("not a neighbour") && tick.messages.total == 0);
    }
}

#[test]
fn a_sample_may_list_sensors_in_any_order_but_not_twice_or_beyond_the_network() {
    let settings = simulated(ProtocolName::Census);
    let step = |flips| {
        Emulation::start(Network::hex(2, 2), &Firmware::built_in(&settings.protocol), &settings)?
            .step(Sample::new(flips))
    };
    assert_eq!(step(vec![3, 0]).unwrap().turned_on, [0, 3]);
    assert!(matches!(step(vec![1, 1]), Err(Error::Sample { sensor: 1, .. })));
    assert!(matches!(step(vec![4]), Err(Error::Sample { sensor: 4, .. })));
}

#[test]
fn networks_of_no_one_and_two_sensors_run() {
    for (sensors, name) in
        [0, 1, 2].into_iter().flat_map(|n| [(n, ProtocolName::Census), (n, ProtocolName::Paper)])
    {
        let mut settings = Settings::default();
        settings.protocol.name = name;
        let run =
            Case { network: Network::hex(sensors, 1), flips: vec![(0..sensors).collect()] }.run(&settings);
        assert_eq!(run.verified(&settings).last().betti, (sensors.min(1).into(), Some(0)));
    }
}
