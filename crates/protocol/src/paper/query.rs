//! The querying sensor's side of the ring query (section 3.5).

use super::{
    message::{PaperMessage, Purpose},
    ring::RingQuery,
    state::{Context, Paper},
};
use alloc::{vec, vec::Vec};
use bettinet_node::{Counts, Held, SensorId};

/// What comes back to a querying sensor.
pub(super) enum Reply {
    Off,
    Report(Held),
    ChainEnd { previous: Option<SensorId> },
}

impl Paper {
    pub(super) fn start_query(&mut self, purpose: Purpose, context: &mut Context) {
        let query = RingQuery {
            purpose,
            readings: vec![None; self.ring.len()],
            components: Vec::new(),
            add_back: Counts::default(),
            asked: 0,
            report: None,
            chain_ends: 0,
        };
        self.ask_next(query, context);
    }

    fn ask_next(&mut self, mut query: RingQuery, context: &mut Context) {
        if let Some(position) = query.readings.iter().position(Option::is_none) {
            query.asked = position;
            query.report = None;
            query.chain_ends = 0;
            let neighbour = context.neighbours()[self.ring[position].neighbour_index as usize];
            context.send(neighbour, &PaperMessage::Query(query.purpose));
            self.round(context).query = Some(query);
            return;
        }
        for (entry, reading) in self.ring.iter().zip(&query.readings) {
            self.neighbours[entry.neighbour_index as usize].on = *reading == Some(true);
        }
        match query.purpose {
            Purpose::Event => self.execute_event(&query, context),
            Purpose::Recount => self.flood_share(&[], query.add_back, context),
        }
    }

    pub(super) fn on_reply(
        &mut self,
        from: SensorId,
        purpose: Purpose,
        reply: Reply,
        add_back: Option<Counts>,
        context: &mut Context,
    ) {
        let Some(position) =
            context.neighbour_index(from).and_then(|neighbour_index| self.ring_position(neighbour_index))
        else {
            return;
        };
        // A blocked sensor may be recounting when replies to its cancelled query come.
        let Some(mut query) = self.round(context).query.take_if(|query| query.purpose == purpose) else {
            return;
        };
        query.add_back += add_back.unwrap_or_default();
        match reply {
            Reply::Off => query.readings[position] = Some(false),
            Reply::Report(held) => query.report = Some(held),
            Reply::ChainEnd { previous } => {
                let previous =
                    previous.and_then(|sensor| self.ring_position(context.neighbour_index(sensor)?));
                query.mark_chain(&self.ring, position, previous);
                query.chain_ends = query.chain_ends.saturating_add(1);
            }
        }
        if let Some(held) = query.report
            && query.chain_ends >= 2
        {
            query.close_component(&self.ring);
            query
                .components
                .push((context.neighbours()[self.ring[query.asked].neighbour_index as usize], held));
        }
        if query.readings[query.asked].is_some() {
            self.ask_next(query, context);
        } else {
            self.round(context).query = Some(query);
        }
    }
}
