//! A sensor's turn, and the tokens and probes that it sends and passes on.

use super::{
    budget::{SETTLE_FLOODS_SLOT, cancel_slot, hop_budget},
    message::{Change, ContourMessage, Probe, Token},
    running_sum::ContourReport,
    saddle::Saddle,
    state::{Context, Contour},
};
use crate::{
    history::{classify_flip, in_order},
    neighbourhood::{Neighbour, Neighbourhood},
};
use bettinet_node::Event;
use smallvec::SmallVec;

impl Contour {
    /// Settles a change from the ring alone, or else starts the walks.
    pub(super) fn take_turn(&mut self, change: Change, context: &mut Context) {
        self.has_used_ring = true;
        let in_history =
            |neighbour: &Neighbour| Neighbour { flip: change.view(neighbour.flip), ..*neighbour };
        let neighbours: SmallVec<[Neighbour; 8]> = self.neighbours.iter().map(in_history).collect();
        let id = context.id();
        let ids = context.neighbours();
        let ring = Neighbourhood { id, flip: change.flip(), ids, neighbours: &neighbours }
            .earlier_ring(change.end());
        if ring.components < 2 {
            let event = classify_flip(change.flip().after, ring.components, ring.is_full, 0);
            return report(change, event, context);
        }
        let Some(cyclic_order) = context.cyclic_order() else {
            context.count("saddles-flooded");
            for (component, member) in self.floods.get_or_insert_default().start(change, &ring) {
                context.send(ids[member], &ContourMessage::Probe(Probe { saddle: id, change, component }));
            }
            return;
        };
        let is_on = |index: &u32| ring.component_of[*index as usize].is_some();
        let on_ring: SmallVec<[u32; 8]> = cyclic_order.iter().copied().filter(is_on).collect();
        let are_linked =
            |a: u32, b: u32| neighbours[a as usize].common.indices().any(|other| other == b as usize);
        let saddle = Saddle::new(change, ring.components, &on_ring, are_linked);
        context.count("saddles");
        for (arc, first) in saddle.open_walks() {
            context.send(ids[first], &ContourMessage::Walk(Token { saddle: id, change, arc, hops: 1 }));
        }
        self.saddles.push(saddle);
    }

    /// The next neighbour in cyclic order that is on at the saddle's turn, or is the saddle.
    ///
    /// Only after a fault can the sender be none of these. The token is then dropped, which keeps every
    /// hop reversible, so that no token can circle for ever.
    fn next_hop(&self, token: Token, from_index: usize, context: &Context) -> Option<usize> {
        let is_on_contour = |index: usize| {
            let id = context.neighbours()[index];
            id == token.saddle || token.change.is_on_at_turn(token.saddle, id, self.neighbours[index].flip)
        };
        if !is_on_contour(from_index) {
            return None;
        }
        let cyclic_order = context.cyclic_order()?;
        let position = cyclic_order.iter().position(|&index| index as usize == from_index)?;
        let (earlier, later) = cyclic_order.split_at(position + 1);
        later.iter().chain(earlier).map(|&index| index as usize).find(|&index| is_on_contour(index))
    }

    pub(super) fn on_walk(&mut self, token: Token, from_index: usize, context: &mut Context) {
        if token.saddle == context.id() {
            return self.on_return(token, from_index, context);
        }
        self.has_used_ring = true;
        let Some(next_index) = self.next_hop(token, from_index, context) else { return };
        if token.hops < hop_budget(context.now().slot) {
            pass_on(ContourMessage::Walk, token, next_index, context);
        } else if !self.waiting.contains(&(token, next_index)) {
            self.waiting.push((token, next_index));
        }
    }

    /// A cancellation that misses its token costs frames, and nothing else.
    pub(super) fn on_cancel(&mut self, token: Token, from_index: usize, context: &mut Context) {
        if let Some(position) = self.waiting.iter().position(|(waiting, _)| *waiting == token) {
            self.waiting.remove(position);
        } else if token.saddle != context.id()
            && token.hops < hop_budget(context.now().slot)
            && let Some(next_index) = self.next_hop(token, from_index, context)
        {
            pass_on(ContourMessage::Cancel, token, next_index, context);
        }
    }

    fn on_return(&mut self, token: Token, from_index: usize, context: &mut Context) {
        let Some(saddle) = self.saddles.iter_mut().find(|saddle| saddle.change == token.change) else {
            return;
        };
        let was_settled = saddle.is_settled();
        saddle.close_walk(token.arc, from_index);
        if saddle.is_settled() && !was_settled {
            report(saddle.change, saddle.event(), context);
            saddle.cancel_slot = cancel_slot(context.now().slot);
        }
        self.send_due(context);
    }

    pub(super) fn on_probe(&mut self, probe: Probe, from_index: usize, context: &mut Context) {
        if context.now().slot >= SETTLE_FLOODS_SLOT {
            // The saddle may have settled without it.
            self.doubt(context);
        } else if probe.saddle == context.id() {
            self.floods.get_or_insert_default().hear_own(probe, from_index);
        } else if probe.change.is_on_at_turn(probe.saddle, context.id(), self.flip)
            && self.floods.get_or_insert_default().is_news(probe)
        {
            context.broadcast(&ContourMessage::Probe(probe));
        }
    }

    pub(super) fn settle_floods(&mut self, context: &mut Context) {
        let Some(mut floods) = self.floods.take_if(|_| context.now().slot >= SETTLE_FLOODS_SLOT) else {
            return;
        };
        for (change, event) in floods.settle() {
            report(change, event, context);
        }
    }

    /// Sends on the tokens whose next stage has begun, and cancels the walks that are no longer needed.
    pub(super) fn send_due(&mut self, context: &mut Context) {
        let slot = context.now().slot;
        for (token, next_index) in self.waiting.extract_if(.., |(token, _)| token.hops < hop_budget(slot)) {
            pass_on(ContourMessage::Walk, token, next_index, context);
        }
        let is_over = |saddle: &mut Saddle| {
            let is_cancel_due = saddle.cancel_slot.is_some_and(|due| due <= slot);
            is_cancel_due || saddle.open_walks().next().is_none()
        };
        for saddle in self.saddles.extract_if(.., is_over) {
            for (arc, first) in saddle.open_walks() {
                let token = Token { saddle: context.id(), change: saddle.change, arc, hops: 0 };
                pass_on(ContourMessage::Cancel, token, first, context);
            }
        }
    }
}

fn pass_on(message: fn(Token) -> ContourMessage, token: Token, next_index: usize, context: &mut Context) {
    context.send(context.neighbours()[next_index], &message(Token { hops: token.hops + 1, ..token }));
}

fn report(change: Change, event: Event, context: &mut Context) {
    if change != Change::Recount {
        context.event(in_order(event, change.flip().order(context.id())));
    } else if event.d_betti != [0, 0] {
        context.report(&ContourReport::Share(event.d_betti));
    }
}
