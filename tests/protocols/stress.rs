//! The search itself, set on protocols with known flaws.

use bettinet::{
    Claims, Context, Firmware, Held, Message, Moment, Protocol, RegionId, SensorId,
    settings::{Engine, Order, Settings},
};
use bettinet_stress::{
    Campaign, CampaignResult, Candidate, Plan, Search, ShrinkResult, Symptom, picture, shrink,
};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde::{Deserialize, Serialize};
use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering},
    },
    time::Duration,
};

#[derive(Clone, Copy, PartialEq)]
enum Flaw {
    None,
    /// It takes links to keep their order.
    TrustsOrder,
    PanicsAmongFourOn,
    /// Once in the life of the process, as a race would.
    FailsOnce,
    /// By chance and only on actors, and the more often the more sensors are on.
    Races,
    /// It has eight bits for the tick.
    ShortTicks,
    /// It has room for 16 neighbours.
    ShortList,
    NeverReturns,
    /// It ignores news of deaths, though it claims to recover.
    Forgetful,
    /// It needs more slots than it claims.
    Slow,
}

#[derive(Clone, Serialize, Deserialize)]
enum Note {
    Flipped,
    Lowest(SensorId),
}

impl Message for Note {
    fn kind(&self) -> &'static str {
        "note"
    }
}

/// Floods the lowest id through each region that a flip touches.
struct Labeller {
    flaw: Flaw,
    on: bool,
    label: Option<(SensorId, u32)>,
    /// The first id that each neighbour has sent in this tick.
    heard: Vec<(SensorId, SensorId)>,
    has_woken: bool,
}

static HAS_FAILED: AtomicBool = AtomicBool::new(false);

/// One call in twenty.
fn is_unlucky() -> bool {
    static DRAWS: AtomicU64 = AtomicU64::new(0);
    Pcg64Mcg::seed_from_u64(DRAWS.fetch_add(1, Ordering::Relaxed)).random_bool(0.05)
}

fn is_on_actors() -> bool {
    tokio::runtime::Handle::try_current()
        .is_ok_and(|runtime| runtime.runtime_flavor() == tokio::runtime::RuntimeFlavor::MultiThread)
}

impl Labeller {
    fn offer(&mut self, candidate: SensorId, context: &mut Context<Note>) {
        let tick = context.now().tick;
        let known = self.label.filter(|&(_, of)| of == tick).map(|(lowest, _)| lowest);
        let lowest = candidate.min(known.unwrap_or(context.id()));
        if self.on && known != Some(lowest) {
            self.label = Some((lowest, tick));
            context.broadcast(&Note::Lowest(lowest));
        }
    }
}

impl Protocol for Labeller {
    type Message = Note;

    fn sample(&mut self, on: bool, context: &mut Context<Note>) {
        self.heard.clear();
        if std::mem::replace(&mut self.on, on) != on {
            context.broadcast(&Note::Flipped);
            self.offer(context.id(), context);
        }
        match self.flaw {
            Flaw::FailsOnce if on && !HAS_FAILED.swap(true, Ordering::Relaxed) => {
                context.complain("once".into())
            }
            Flaw::Races if on && context.now().tick == 1 && is_on_actors() && is_unlucky() => {
                context.complain("race".into())
            }
            Flaw::ShortTicks if context.now().tick > 255 => context.complain("wrapped".into()),
            Flaw::ShortList if context.neighbours().len() > 16 => context.complain("no room".into()),
            Flaw::NeverReturns => loop {
                std::thread::park();
            },
            _ => {}
        }
    }

    fn receive(&mut self, from: SensorId, note: Note, context: &mut Context<Note>) {
        let Note::Lowest(lowest) = note else { return self.offer(context.id(), context) };
        let earlier = self.heard.iter().find(|&&(sender, _)| sender == from);
        match (self.flaw, earlier) {
            (Flaw::TrustsOrder, Some(&(_, earlier))) if earlier < lowest => {
                context.complain("overtaken".into())
            }
            (_, None) => self.heard.push((from, lowest)),
            _ => {}
        }
        assert!(self.flaw != Flaw::PanicsAmongFourOn || self.heard.len() < 4, "crowded");
        self.offer(lowest, context);
    }

    fn alarm(&self, now: Moment) -> Option<Moment> {
        self.waiting_for().filter(|_| now.slot < 5).map(|_| now.at_slot(5))
    }

    fn waiting_for(&self) -> Option<&'static str> {
        (self.flaw == Flaw::Slow && self.on && !self.has_woken).then_some("slot 5")
    }

    fn wake(&mut self, _: &mut Context<Note>) {
        self.has_woken = true;
    }

    fn held(&self) -> Option<Held> {
        let (lowest, tick) = self.label.filter(|_| self.on)?;
        Some(Held { region: RegionId::new(lowest, tick), counts: None })
    }
}

fn search(flaw: Flaw, faults: bool, overrides: fn(&mut Settings)) -> CampaignResult {
    let mut claims = Claims::default();
    claims.recovers_within = (flaw == Flaw::Forgetful).then_some(3);
    let make_sensor = move || Labeller { flaw, on: false, label: None, heard: Vec::new(), has_woken: false };
    let candidates = vec![Candidate::own(Firmware::new("labeller", claims, make_sensor))];
    let campaign = Campaign {
        plan: Plan { seed: 1, search: Search::Random, candidates, faults, overrides: Box::new(overrides) },
        shard: "1/1".parse().unwrap(),
        last_case: Some(if matches!(flaw, Flaw::ShortTicks | Flaw::Forgetful) { 400 } else { 40 }),
        time: None,
        jobs: 2,
        tick_timeout: Duration::from_millis(if flaw == Flaw::NeverReturns { 300 } else { 60_000 }),
        interrupt: Default::default(),
    };
    Arc::new(campaign).run(|_| {}).unwrap()
}

fn shrunk(result: CampaignResult) -> ShrinkResult {
    shrink(result.counterexample.expect("the flaw is found"), Duration::from_secs(300), &Default::default())
}

fn on_actors(settings: &mut Settings) {
    settings.engine.kind = Engine::Actors;
}

fn on_sim(settings: &mut Settings) {
    settings.engine.kind = Engine::Sim;
}

#[test]
fn a_sound_protocol_passes_and_its_coverage_comes_from_the_truth() {
    for faults in [false, true] {
        let result = search(Flaw::None, faults, |_| {});
        assert_eq!(result.counterexample.map(|counterexample| counterexample.violation), None);
        let coverage = &result.coverage["labeller"];
        assert!(bettinet::EventType::ALL.into_iter().all(|kind| coverage.events(kind) > 0));
        // It does not claim to recover, so nobody dies.
        assert_eq!((coverage.faults.contains_key("loss"), coverage.faults.get("death")), (faults, None));
    }
}

#[test]
fn a_flaw_that_needs_a_delivery_order_keeps_one_that_shows_it() {
    let ShrinkResult { counterexample, is_minimal, .. } = shrunk(search(Flaw::TrustsOrder, false, on_sim));
    assert!(is_minimal);
    assert_eq!((counterexample.case.sensors(), counterexample.case.readings.len()), (2, 1));
    assert_ne!(counterexample.case.settings.engine.order, Order::InOrder);
    let drawn = picture(&counterexample.case, 1);
    assert!([".0", ".1", "#0", "#1"].iter().all(|label| drawn.matches(label).count() == 1), "{drawn}");
}

#[test]
fn a_panic_on_actors_moves_to_the_simulator_and_shrinks() {
    let ShrinkResult { counterexample, .. } = shrunk(search(Flaw::PanicsAmongFourOn, false, on_actors));
    assert_eq!(
        (counterexample.violation.symptom, counterexample.case.settings.engine.kind),
        (Symptom::Panic, Engine::Sim)
    );
    assert_eq!((counterexample.case.sensors(), counterexample.case.readings.len()), (5, 1));
}

#[test]
fn a_failure_on_actors_that_never_recurs_is_kept_as_it_was_seen() {
    let result = search(Flaw::FailsOnce, false, on_actors);
    let seen = result.counterexample.clone().unwrap();
    let ShrinkResult { counterexample, recurs, .. } = shrunk(result);
    assert!(!recurs);
    assert_eq!(
        (counterexample.case.scenario(), counterexample.violation),
        (seen.case.scenario(), seen.violation)
    );
}

#[test]
fn a_failure_by_chance_stays_as_likely_as_it_was() {
    let result = search(Flaw::Races, false, |settings| {
        settings.engine.kind = Engine::Actors;
        settings.engine.threads = Some(2);
    });
    let seen = result.counterexample.clone().unwrap();
    let chance = |case: &bettinet_stress::Case| {
        1.0 - 0.95f64.powi(case.readings[0].iter().filter(|&&on| on).count() as i32)
    };
    let ShrinkResult { counterexample, recurrence, .. } =
        shrink(seen.clone(), Duration::from_secs(4), &Default::default());
    assert!(chance(&counterexample.case) >= chance(&seen.case) / 4.0, "{:?}", counterexample.case);
    assert!(recurrence.replays > 0);
}

#[test]
fn a_short_campaign_reaches_long_runs_and_high_degrees() {
    assert_eq!(search(Flaw::ShortTicks, false, on_sim).counterexample.unwrap().violation.tick / 8, 256 / 8);
    let ShrinkResult { counterexample, recurrence, .. } = shrunk(search(Flaw::ShortList, false, on_sim));
    assert_eq!(counterexample.case.sensors(), 18);
    assert_eq!((recurrence.failures, recurrence.replays), (10, 10));
}

#[test]
fn a_sensor_that_never_returns_does_not_hang_the_search() {
    assert_eq!(
        shrunk(search(Flaw::NeverReturns, false, on_sim)).counterexample.violation.symptom,
        Symptom::Stuck
    );
}

#[test]
fn the_time_to_recover_hides_no_protocol_that_never_does() {
    let ShrinkResult { counterexample, .. } = shrunk(search(Flaw::Forgetful, true, on_sim));
    let faults = &counterexample.case.settings.faults;
    assert!(counterexample.case.sensors() <= 4, "{:?}", counterexample.case);
    assert!(
        !faults.deaths.is_empty()
            || !faults.outages.is_empty()
            || faults.death_rate > 0.0
            || counterexample.case.may_overrun
    );
}

#[test]
fn an_overrun_of_an_ample_interval_is_a_failure() {
    assert!(search(Flaw::Slow, false, on_sim).counterexample.is_none());
    let ShrinkResult { counterexample, .. } = shrunk(search(Flaw::Slow, true, on_sim));
    assert_eq!((counterexample.violation.symptom, counterexample.case.sensors()), (Symptom::Overrun, 1));
}
