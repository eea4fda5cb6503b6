//! The protocol of Knapps and Zimmermann, "Distributed Monitoring of Topological Events via Homology".
//!
//! Section numbers are the paper's. `docs/paper.md` lists each departure from it.

mod chain;
mod decision;
mod event;
mod init;
mod message;
mod options;
mod query;
mod ring;
mod round;
mod state;
mod update;

pub use event::MISSED_SELF_SPLITS;
pub use message::PaperMessage;
pub use options::{Mode, Options};
pub use state::Paper;

use alloc::{format, vec, vec::Vec};
use bettinet_node::{Held, Moment, Protocol, SensorId};
use message::{Purpose, Token};
use query::Reply;
use ring::Neighbour;
use round::{QUESTION_SLOT, Round, UPDATE_SLOT, start_of_round};
use state::{Context, State};

impl Paper {
    /// Drops the round's memory, and says whether the sensor got through it.
    fn close_round(&mut self, context: &mut Context) -> bool {
        let stuck = self.round.as_ref().and(self.waiting_for());
        if let Some(what) = stuck {
            context.complain(format!("it is stuck: its round ended while it waited for {what}"));
        }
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
        for (from, message) in core::mem::take(&mut self.round(context).waiting) {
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
                let Some(neighbour_index) = context.neighbour_index(from) else { return };
                self.neighbours[neighbour_index].on = on;
                let round = self.round(context);
                if on {
                    round.turned_on.push(neighbour_index);
                }
                round.add_back += add_back.unwrap_or_default();
            }
            M::SelfSplitNotice => {
                if let Some(split) = &mut self.round(context).split {
                    split.noticed = true;
                }
            }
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
                for (to, update) in core::mem::take(&mut self.round(context).queued) {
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
        let indices = self.ring.iter().map(|entry| entry.neighbour_index as usize);
        indices
            .map(|neighbour_index| (neighbours[neighbour_index], self.neighbours[neighbour_index].on))
            .collect()
    }
}
