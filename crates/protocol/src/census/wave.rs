//! An echo wave with extinction: it elects a leader, builds a tree, sums up and hands down.

use super::{
    aggregate::{Aggregate, LinkRole},
    message::CensusMessage,
    relay,
    state::{Census, Context, Wave},
    summary::{Outcome, Region},
};
use crate::{
    hash::split_mix,
    history::{classify_flip, in_order},
    neighbourhood::Neighbourhood,
};
use alloc::boxed::Box;
use bettinet_node::SensorId;
use smallvec::SmallVec;

/// Waves start in slots 1 to this.
pub(super) const LAST_START_SLOT: u32 = 9;

/// Of two waves, the one with the lower priority wins. It differs by tick, which spreads the load.
pub fn priority(leader: SensorId, tick: u32) -> u64 {
    split_mix(u64::from(tick) << 32 | u64::from(leader))
}

/// Each slot lets four times as many sensors start as the one before, so rivals are few at any size.
pub fn start_slot(sensor: SensorId, tick: u32) -> u32 {
    LAST_START_SLOT.saturating_sub(priority(sensor, tick).leading_zeros() / 2).max(1)
}

/// Which of these flipped sensors will lead its region's wave for certain, and in which slot it starts.
/// For tests that aim a fault at a leader.
pub fn first_leader(flipped: &[SensorId], tick: u32) -> Option<(SensorId, u32)> {
    let leader = flipped.iter().copied().min_by_key(|&sensor| priority(sensor, tick))?;
    Some((leader, start_slot(leader, tick)))
}

impl Census {
    fn neighbourhood<'a, 'b: 'a>(&'a self, context: &Context<'b>) -> Neighbourhood<'a> {
        Neighbourhood {
            id: context.id(),
            flip: self.flip,
            ids: context.neighbours(),
            neighbours: &self.neighbours,
        }
    }

    pub(super) fn join_wave(&mut self, leader: SensorId, parent: Option<usize>, context: &mut Context) {
        let mut links = SmallVec::new();
        let mut awaited: SmallVec<[SensorId; 8]> = SmallVec::new();
        for neighbour_index in self.neighbourhood(context).skeleton() {
            if Some(neighbour_index) == parent {
                links.push((neighbour_index as u32, LinkRole::Parent));
            } else {
                links.push((neighbour_index as u32, LinkRole::Awaited));
                awaited.push(context.neighbours()[neighbour_index]);
            }
        }
        // Only a fault makes two sensors disagree on a link. The sender then waits, and starts afresh.
        if parent.is_some() && awaited.len() == links.len() {
            return;
        }
        context.send_each(&awaited, &CensusMessage::Explore { leader });
        self.leader = Some(leader);
        self.unsettled = true;
        self.wave = Some(Wave::Exploring(links));
        self.echo_if_complete(leader, context);
    }

    pub(super) fn on_explore(&mut self, neighbour_index: usize, leader: SensorId, context: &mut Context) {
        let tick = context.now().tick;
        if self.leader.is_none_or(|own| priority(leader, tick) < priority(own, tick)) {
            self.join_wave(leader, Some(neighbour_index), context);
        } else {
            self.on_reply(neighbour_index, leader, LinkRole::Crossing, context);
        }
    }

    pub(super) fn on_reply(
        &mut self,
        neighbour_index: usize,
        leader: SensorId,
        reply: LinkRole,
        context: &mut Context,
    ) {
        if self.leader == Some(leader)
            && let Some(Wave::Exploring(links)) = &mut self.wave
            && let Some(link) = links.iter_mut().find(|link| link.0 == neighbour_index as u32)
            && matches!(link.1, LinkRole::Awaited)
        {
            link.1 = reply;
            self.echo_if_complete(leader, context);
        }
    }

    fn echo_if_complete(&mut self, leader: SensorId, context: &mut Context) {
        let Some(Wave::Exploring(links)) = &self.wave else { return };
        if links.iter().any(|(_, role)| matches!(role, LinkRole::Awaited)) {
            return;
        }
        let neighbourhood = self.neighbourhood(context);
        let (echoed, summary) = if relay::applies(&neighbourhood, links) {
            let (relay, summary) = relay::sum(&neighbourhood, links, self.old);
            (Wave::Relaying(relay), summary)
        } else {
            let (aggregate, summary) = Aggregate::new(&neighbourhood, links, self.old);
            (Wave::Echoed(Box::new(aggregate)), Box::new(summary))
        };
        let needs_outcome = summary.needs_outcome();
        if let Some(&(parent, _)) = links.iter().find(|(_, role)| matches!(role, LinkRole::Parent)) {
            context.send(context.neighbours()[parent as usize], &CensusMessage::Echo { leader, summary });
        }
        self.wave = Some(echoed);
        if !needs_outcome {
            self.on_outcome(leader, Box::default(), context);
        }
    }

    pub(super) fn on_outcome(&mut self, leader: SensorId, outcome: Box<Outcome>, context: &mut Context) {
        if self.leader != Some(leader) {
            return;
        }
        match &self.wave {
            Some(Wave::Relaying(relay)) => {
                let region = outcome.regions.first().copied().filter(|_| self.flip.after);
                let message = CensusMessage::Outcome { leader, outcome };
                for &child in relay {
                    context.send(child, &message);
                }
                self.finish(region, 0, context);
            }
            Some(Wave::Echoed(aggregate)) => {
                let answer = aggregate.distribute(&outcome, context.now().tick);
                for (child, outcome) in answer.children {
                    context.send(child, &CensusMessage::Outcome { leader, outcome: Box::new(outcome) });
                }
                self.finish(answer.region, answer.cycles, context);
            }
            Some(Wave::Exploring(_)) | None => {}
        }
    }

    /// A subtree that needs nothing from outside may finish under a wave that later loses. The
    /// answers do not depend on the tree, so the winner only repeats them.
    fn finish(&mut self, region: Option<Region>, cycles: i32, context: &mut Context) {
        self.region = region;
        self.unsettled = false;
        self.wave = None;
        if let Some(end) = self.flip.absent_from().filter(|_| !self.reported) {
            self.reported = true;
            let ring = self.neighbourhood(context).earlier_ring(end);
            let event = classify_flip(self.flip.after, ring.components, ring.is_full, cycles);
            context.event(in_order(event, self.flip.order(context.id())));
        }
    }
}
