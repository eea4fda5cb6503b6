//! The protocol of Knapps and Zimmermann, "Distributed Monitoring of Topological Events via Homology".
//!
//! Section numbers are the paper's. `docs/paper.md` lists each departure from it.

mod chain;
mod decision;
mod event;
mod init;
mod message;
mod query;
mod round;
mod update;

pub use message::PaperMessage;

use crate::{Claims, Held, History, Moment, Protocol};
use bettinet_topology::SensorId;
use init::{Neighbour, Seat};
use message::{Purpose, Token};
use query::Reply;
use round::{QUESTION_SLOT, Round, UPDATE_SLOT, start_of_round};

type Context<'a> = crate::Context<'a, PaperMessage>;

/// The counter of self-splits that only the end-of-round question found.
pub const MISSED_SELF_SPLITS: &str = "self_splits_missed_by_notice";

/// The rounds that fit into a sample interval in timed mode.
const TIMED_ROUNDS: u32 = 16;

/// What adjacent event sensors do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Mode {
    #[default]
    Settle,
    Defer,
    Ignore,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    pub mode: Mode,
    pub notify: bool,
    pub ring_only: bool,
}

impl Options {
    /// What the collector holds the protocol to.
    pub fn claims(self) -> Claims {
        let rounds = if self.mode == Mode::Settle { TIMED_ROUNDS } else { 1 };
        Claims {
            numbers: !self.ring_only,
            events: Some(History::Rounds),
            may_defer: self.mode == Mode::Defer,
            slots: rounds * round::SLOTS + 1,
            ..Claims::default()
        }
    }
}

/// The five states of section 4.2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Init,
    /// It has a changed reading that it has yet to act on.
    Sample,
    Event,
    Idle,
    Update,
}

/// One sensor of the paper's protocol.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Paper {
    options: Options,
    neighbours: Box<[Neighbour]>,
    ring: Vec<Seat>,
    /// Cycle messages that came before their origin's neighbour list.
    early_cycles: Vec<(SensorId, Vec<SensorId>)>,
    /// The sampled reading. The adopted one is whether `held` is there.
    reading: bool,
    held: Option<Held>,
    events_made: u32,
    round: Option<Box<Round>>,
}

impl Paper {
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    /// Whether anything of a round is still remembered.
    pub fn remembers_a_round(&self) -> bool {
        self.round.is_some()
    }

    fn current_state(&self) -> State {
        let query = self.round.as_ref().and_then(|round| round.query.as_ref());
        match self.held {
            _ if self.ring.len() < self.neighbours.len() => State::Init,
            _ if query.is_some_and(|query| query.purpose == Purpose::Event) => State::Event,
            held if held.is_some() != self.reading && self.round.is_none() => State::Sample,
            Some(_) => State::Update,
            None => State::Idle,
        }
    }

    fn round(&mut self, context: &Context) -> &mut Round {
        let (began, start) = (start_of_round(context.now()), self.held);
        let home = start.map(|held| held.region);
        self.round.get_or_insert_with(|| Box::new(Round { began, start, home, ..Round::default() }))
    }

    /// Drops the round's memory, and says whether the sensor got through it.
    fn close_round(&mut self, context: &mut Context) -> bool {
        let stuck = self.round.as_ref().and(self.waiting_for());
        stuck.inspect(|what| {
            context.complain(format!("it is stuck: its round ended while it waited for {what}"))
        });
        self.round = None;
        stuck.is_none()
    }

    fn start_event_if_due(&mut self, context: &mut Context) {
        if self.current_state() == State::Sample {
            self.round(context).has_event = true;
            self.start_query(Purpose::Event, context);
        }
    }

    /// Until its query ends, an event sensor does not know whether it is on in this round.
    fn must_wait(&self, message: &PaperMessage) -> bool {
        let depends_on_flip = matches!(
            message,
            PaperMessage::Update(_)
                | PaperMessage::Query(Purpose::Recount)
                | PaperMessage::Token(Token { purpose: Purpose::Recount, .. })
        );
        depends_on_flip && self.current_state() == State::Event
    }

    fn release_waiting(&mut self, context: &mut Context) {
        for (from, message) in std::mem::take(&mut self.round(context).waiting) {
            self.handle(from, message, context);
        }
    }

    fn handle(&mut self, from: SensorId, message: PaperMessage, context: &mut Context) {
        use PaperMessage as M;
        match message {
            M::Neighbours(list) => self.on_neighbours(from, &list, context),
            M::Cycle { origin, path } => self.on_cycle(origin, path, context),
            _ if start_of_round(context.sent()) < start_of_round(context.now()) => {}
            message if self.must_wait(&message) => self.round(context).waiting.push((from, message)),
            M::Update(update) => self.on_update(from, update, context),
            M::Query(purpose) => self.on_token(from, Token { origin: from, purpose }, context),
            M::Token(token) => self.on_token(from, token, context),
            M::Reject { token, add_back } if token.origin == context.id() => {
                self.on_reply(from, token.purpose, Reply::Off, add_back, context);
            }
            M::Reject { token, add_back } => self.on_token_refused(token, add_back, context),
            M::Report { purpose, held } => self.on_reply(from, purpose, Reply::Report(held), None, context),
            M::ChainEnd { purpose, previous, add_back } => {
                self.on_reply(from, purpose, Reply::ChainEnd { previous }, add_back, context);
            }
            M::Block if self.current_state() == State::Event => {
                self.round(context).query = None;
                self.release_waiting(context);
            }
            M::Block => {}
            M::Flipped { on, add_back } => {
                let Some(place) = context.place_of(from) else { return };
                self.neighbours[place].on = on;
                let round = self.round(context);
                round.risen.extend(on.then_some(place));
                round.add_back += add_back.unwrap_or_default();
            }
            M::SelfSplitNotice => self.round(context).split.iter_mut().for_each(|split| split.noticed = true),
            M::Question => context.send(from, &M::Answer(self.held.map(|held| held.region))),
            M::Answer(region) => self.on_answer(from, region, context),
        }
    }
}

impl Protocol for Paper {
    type Message = PaperMessage;

    fn boot(&mut self, context: &mut Context) {
        self.neighbours = vec![Neighbour::default(); context.neighbours().len()].into();
        context.broadcast(&PaperMessage::Neighbours(context.neighbours().to_vec()));
    }

    fn sample(&mut self, on: bool, context: &mut Context) {
        self.close_round(context);
        self.reading = on;
        self.start_event_if_due(context);
    }

    fn receive(&mut self, from: SensorId, message: PaperMessage, context: &mut Context) {
        self.handle(from, message, context);
    }

    fn alarm(&self, now: Moment) -> Option<Moment> {
        let Some(round) = &self.round else {
            return (self.held.is_some() != self.reading).then_some(Moment::start_of(now.tick + 1));
        };
        let due = [
            (!round.queued.is_empty()).then_some(UPDATE_SLOT),
            round.split.is_some().then_some(QUESTION_SLOT),
            Some(round::SLOTS),
        ];
        due.into_iter()
            .flatten()
            .map(|slot| round.began.at_slot(round.began.slot + slot))
            .find(|&due| due > now)
    }

    fn wake(&mut self, context: &mut Context) {
        match context.now().slot % round::SLOTS {
            UPDATE_SLOT => {
                for (to, update) in std::mem::take(&mut self.round(context).queued) {
                    context.send_each(&to, &PaperMessage::Update(update));
                }
            }
            QUESTION_SLOT => {
                if let Some(split) = &self.round(context).split {
                    context.send_each(&split.representatives, &PaperMessage::Question);
                }
            }
            _ => {
                let had_event = self.round(context).has_event;
                if self.close_round(context) && had_event && self.options.mode == Mode::Settle {
                    self.start_event_if_due(context);
                }
            }
        }
    }

    fn held(&self) -> Option<Held> {
        self.held
    }

    fn waiting_for(&self) -> Option<&'static str> {
        match self.round.as_deref() {
            _ if self.current_state() == State::Init => Some("its ring order from Init"),
            Some(Round { query: Some(_), .. }) => Some("its ring query"),
            Some(Round { split: Some(_), .. }) => Some("the answers after its split"),
            _ => None,
        }
    }

    fn state(&self) -> &'static str {
        match self.current_state() {
            State::Init => "init",
            State::Sample => "sample",
            State::Event => "event",
            State::Idle => "idle",
            State::Update => "update",
        }
    }

    fn ring(&self, neighbours: &[SensorId]) -> Vec<(SensorId, bool)> {
        let places = self.ring.iter().map(|seat| seat.place as usize);
        places.map(|place| (neighbours[place], self.neighbours[place].on)).collect()
    }
}
