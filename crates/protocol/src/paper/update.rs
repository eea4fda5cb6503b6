//! The Update state (section 4.1): applying and forwarding region updates, and the recount.

use super::{
    message::{Change, PaperMessage, Purpose, Update},
    round::{NoticeState, insert_new},
    state::{Context, Paper},
};
use crate::triangles::own_share;
use bettinet_node::{Counts, SensorId};
use smallvec::SmallVec;

/// What applying an update calls for.
#[derive(Default)]
struct Applied {
    forward: bool,
    recount: bool,
}

impl Paper {
    /// Starts an update of this sensor's own event.
    pub(super) fn originate(&mut self, to: &[SensorId], update: Update, context: &mut Context) {
        self.apply(update, context);
        if self.options.notify {
            // Every sensor must have heard who flipped before it can tell where to forward.
            self.round(context).queued.push((to.to_vec(), update));
        } else {
            context.send_each(to, &PaperMessage::Update(update));
        }
    }

    pub(super) fn on_update(&mut self, from: SensorId, update: Update, context: &mut Context) {
        if self.held.is_none() {
            return;
        }
        let applied = self.apply(update, context);
        if applied.forward {
            self.forward(update, from, context);
        }
        self.watch_for_self_split(update, context);
        if applied.recount && self.options.notify {
            let round = self.round(context);
            let turned_on = round.turned_on.clone();
            let add_back = round.add_back;
            self.flood_share(&turned_on, add_back, context);
        } else if applied.recount {
            self.start_query(Purpose::Recount, context);
        }
    }

    fn forward(&self, update: Update, from: SensorId, context: &mut Context) {
        if !self.options.notify {
            return context.broadcast(&PaperMessage::Update(update));
        }
        let neighbours = context.neighbours().iter().zip(&self.neighbours);
        let on = neighbours.filter(|&(&id, neighbour)| neighbour.on && id != from).map(|(&id, _)| id);
        context.send_each(&on.collect::<SmallVec<[SensorId; 8]>>(), &PaperMessage::Update(update));
    }

    fn apply(&mut self, update: Update, context: &mut Context) -> Applied {
        let Some(mut held) = self.held else { return Applied::default() };
        let round = self.round(context);
        let is_new = round.seen.0.insert(update.event);
        let lower_id = update.proposal.filter(|&proposal| !round.renamed || proposal < held.region);
        if let Some(region) = lower_id {
            held.region = region;
            round.renamed = true;
        }
        // A lower id must reach the sensors that have seen its event under a higher one.
        let mut applied = Applied { forward: is_new || lower_id.is_some(), recount: false };
        let difference = match update.change {
            _ if !is_new => None,
            Change::Normal(counts) | Change::Recount(counts) => Some(counts),
            Change::Merge { region, counts } => (round.base_region != Some(region)
                && insert_new(&mut round.merge_tokens, region))
            .then_some(counts),
            Change::Split { region, counts } => {
                let is_first = insert_new(&mut round.split_tokens, region);
                applied.recount = is_first && round.start.is_some_and(|start| start.region == region);
                is_first.then_some(-counts)
            }
            Change::IdOnly => None,
        };
        held.counts = held.counts.map(|counts| counts + difference.unwrap_or_default());
        self.held = Some(held);
        applied
    }

    /// Algorithm 4. The share covers sensors that stay on, so not those in `turned_on`, which send their
    /// own numbers. `add_back` cancels the normal updates of neighbours that turned off.
    pub(super) fn flood_share(&mut self, turned_on: &[usize], add_back: Counts, context: &mut Context) {
        let stays_on = |neighbour_index: usize| {
            self.neighbours[neighbour_index].on && !turned_on.contains(&neighbour_index)
        };
        let share = own_share(
            context.id(),
            context.neighbours(),
            |neighbour_index| self.common(neighbour_index),
            stays_on,
        );
        let event = self.next_event_id(context);
        let update = Update { event, change: Change::Recount(share + add_back), proposal: None };
        self.apply(update, context);
        self.forward(update, context.id(), context);
    }

    /// Section 4.3: a representative that meets a lower id of the same split tells the event sensor.
    fn watch_for_self_split(&mut self, update: Update, context: &mut Context) {
        let Some(proposal) = update.proposal.filter(|proposal| proposal.sensor() != proposal.origin()) else {
            return;
        };
        if context.neighbour_index(proposal.origin()).is_none() {
            return;
        }
        let splits = &mut self.round(context).nearby_splits;
        let known = splits.iter().position(|(event, ..)| *event == update.event).unwrap_or(splits.len());
        if known == splits.len() {
            splits.push((update.event, proposal, NoticeState::NotRepresentative));
        }
        let (_, lowest, notice) = &mut splits[known];
        *lowest = proposal.min(*lowest);
        if proposal.sensor() == context.id() && *notice == NoticeState::NotRepresentative {
            *notice = NoticeState::Representative;
        }
        if *notice == NoticeState::Representative && lowest.sensor() < context.id() {
            *notice = NoticeState::Sent;
            context.send(proposal.origin(), &PaperMessage::SelfSplitNotice);
        }
    }
}
