//! What an event sensor does once its ring query has ended (algorithms 1 to 3).

use super::{
    decision::{RingShape, cross_check},
    message::{Change, EventId, PaperMessage, Update},
    ring::RingQuery,
    round::{self, OpenSplit},
    state::{Context, Paper},
};
use alloc::vec::Vec;
use bettinet_node::{Counts, Event, EventType, Held, RegionId, SensorId};

/// The counter of self-splits that only the end-of-round question found.
pub const MISSED_SELF_SPLITS: &str = "self_splits_missed_by_notice";

impl Paper {
    fn ring_shape(&self) -> RingShape {
        let entries = self
            .ring
            .iter()
            .map(|entry| (self.neighbours[entry.neighbour_index as usize].on, entry.touches_next));
        RingShape::of(&entries.collect::<Vec<_>>())
    }

    pub(super) fn next_event_id(&mut self, context: &Context) -> EventId {
        self.events_made = self.events_made.wrapping_add(1);
        EventId { sensor: context.id(), number: self.events_made }
    }

    fn report(&mut self, mut event: Event, context: &mut Context) {
        event.round = self.round(context).began.slot / round::SLOTS + 1;
        context.event(event);
    }

    fn report_checked(&mut self, event: Event, before: &[Held], change: Counts, context: &mut Context) {
        if !self.options.ring_only
            && let Err(complaint) = cross_check(event, before, change)
        {
            context.complain(complaint);
        }
        self.report(event, context);
    }

    pub(super) fn execute_event(&mut self, query: &RingQuery, context: &mut Context) {
        let representatives: Vec<SensorId> = query.components.iter().map(|&(sensor, _)| sensor).collect();
        let mut around = Vec::from_iter(self.held);
        for &(_, held) in &query.components {
            round::insert_new(&mut around, held);
        }
        match self.held {
            None => self.turn_on(&representatives, &around, context),
            Some(held) => self.turn_off(held, representatives, &around, context),
        }
        if self.options.notify {
            let subtracted = self.round(context).subtracted;
            for &neighbour in context.neighbours() {
                let add_back = subtracted
                    .filter(|&(representative, _)| representative == neighbour)
                    .map(|(_, subtracted)| subtracted);
                context.send(neighbour, &PaperMessage::Flipped { on: self.held.is_some(), add_back });
            }
        }
        self.release_waiting(context);
    }

    fn turn_on(&mut self, representatives: &[SensorId], around: &[Held], context: &mut Context) {
        let shape = self.ring_shape();
        let event = self.next_event_id(context);
        let fresh = RegionId::new(context.id(), event.number);
        let mut regions = Vec::new();
        for held in around {
            round::insert_new(&mut regions, held.region);
        }
        self.report_checked(shape.event(true, regions.len() as i32), around, shape.addition, context);

        let alone = Held { region: fresh, counts: (!self.options.ring_only).then(Counts::default) };
        let base = around.first().copied().unwrap_or(alone);

        self.held = Some(base);
        self.round(context).base_region = Some(base.region);
        let proposal = (regions.len() > 1).then_some(fresh);
        if self.options.ring_only {
            if proposal.is_some() {
                self.originate(representatives, Update { event, change: Change::IdOnly, proposal }, context);
            }
            return;
        }
        self.originate(
            representatives,
            Update { event, change: Change::Normal(shape.addition), proposal },
            context,
        );
        if proposal.is_none() {
            return;
        }
        for held in around {
            let change = Change::Merge { region: held.region, counts: held.counts.unwrap_or_default() };
            let event = self.next_event_id(context);
            self.originate(representatives, Update { event, change, proposal: None }, context);
        }
    }

    fn turn_off(
        &mut self,
        held: Held,
        representatives: Vec<SensorId>,
        around: &[Held],
        context: &mut Context,
    ) {
        let shape = self.ring_shape();
        let event = self.next_event_id(context);
        self.held = None;
        if representatives.len() < 2 {
            self.report_checked(shape.event(false, shape.components), around, -shape.addition, context);
            if let [representative] = representatives[..]
                && !self.options.ring_only
            {
                self.round(context).subtracted = Some((representative, shape.addition));
                self.originate(
                    &[representative],
                    Update { event, change: Change::Normal(-shape.addition), proposal: None },
                    context,
                );
            }
            return;
        }
        let change =
            held.counts.map_or(Change::IdOnly, |counts| Change::Split { region: held.region, counts });
        for &sensor in &representatives {
            let proposal = Some(RegionId::made_by(event.sensor, sensor, event.number));
            self.originate(&[sensor], Update { event, change, proposal }, context);
        }
        self.round(context).split = Some(OpenSplit { representatives, ..OpenSplit::default() });
    }

    /// The notice alone misses self-splits (section 4.3); the ids at the end of the round do not.
    pub(super) fn on_answer(&mut self, from: SensorId, region: Option<RegionId>, context: &mut Context) {
        let open = &mut self.round(context).split;
        if let Some(split) = open {
            round::insert_new(&mut split.answers, (from, region));
        }
        let Some(mut split) = open.take_if(|split| split.answers.len() == split.representatives.len()) else {
            return;
        };
        split.answers.sort_unstable_by_key(|&(_, region)| region);
        split.answers.dedup_by_key(|&mut (_, region)| region);
        let components = split.representatives.len() as i32;
        let shape = RingShape { components, is_full: false, addition: Counts::default() };
        let event = shape.event(false, split.answers.len() as i32);
        if event.kind == EventType::SelfSplit && !split.noticed {
            context.count(MISSED_SELF_SPLITS);
        }
        self.report(event, context);
    }
}
