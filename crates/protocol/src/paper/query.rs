//! The querying sensor's side of the ring query (section 3.5).

use super::{Context, Paper, PaperMessage, init::Seat, message::Purpose};
use crate::Held;
use bettinet_topology::{Counts, SensorId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct RingQuery {
    pub purpose: Purpose,
    /// The neighbour ring, by seat; `None` where still unknown.
    pub readings: Vec<Option<bool>>,
    /// Each ring component's representative and its data.
    pub components: Vec<(SensorId, Held)>,
    pub add_back: Counts,
    /// The seat that was asked last, and what has come back from its component.
    asked: usize,
    report: Option<Held>,
    chain_ends: u8,
}

/// What comes back to a querying sensor.
pub(super) enum Reply {
    Off,
    Report(Held),
    ChainEnd { previous: Option<SensorId> },
}

impl RingQuery {
    fn step(ring: &[Seat], seat: usize, forward: bool) -> Option<usize> {
        let other = if forward { seat + 1 } else { seat + ring.len() - 1 } % ring.len();
        ring[if forward { seat } else { other }].touches_next.then_some(other)
    }

    /// All seats from the representative to the chain's last are on.
    fn mark_chain(&mut self, ring: &[Seat], last: usize, previous: Option<usize>) {
        let forward = previous.is_some() && Self::step(ring, last, false) == previous;
        let mut seat = Some(last);
        while let Some(at) = seat.filter(|&at| at != self.asked) {
            self.readings[at] = Some(true);
            seat = Self::step(ring, at, !forward);
        }
    }

    /// The seats just beyond a component refused the token, so nobody need ask them.
    fn close_component(&mut self, ring: &[Seat]) {
        self.readings[self.asked] = Some(true);
        for forward in [true, false] {
            let onward = std::iter::successors(Some(self.asked), |&seat| Self::step(ring, seat, forward));
            if let Some(beyond) = onward.take(ring.len()).find(|&seat| self.readings[seat] != Some(true)) {
                self.readings[beyond] = Some(false);
            }
        }
    }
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
        if let Some(seat) = query.readings.iter().position(Option::is_none) {
            (query.asked, query.report, query.chain_ends) = (seat, None, 0);
            let neighbour = context.neighbours()[self.ring[seat].place as usize];
            context.send(neighbour, &PaperMessage::Query(query.purpose));
            self.round(context).query = Some(query);
            return;
        }
        for (seat, reading) in self.ring.iter().zip(&query.readings) {
            self.neighbours[seat.place as usize].on = *reading == Some(true);
        }
        match query.purpose {
            Purpose::Event => self.carry_out_event(&query, context),
            Purpose::Recount => self.spread_share(&[], query.add_back, context),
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
        let Some(seat) = context.place_of(from).and_then(|place| self.seat_of(place)) else { return };
        // A blocked sensor may be recounting when replies to its cancelled query come.
        let Some(mut query) = self.round(context).query.take_if(|query| query.purpose == purpose) else {
            return;
        };
        query.add_back += add_back.unwrap_or_default();
        match reply {
            Reply::Off => query.readings[seat] = Some(false),
            Reply::Report(held) => query.report = Some(held),
            Reply::ChainEnd { previous } => {
                let previous = previous.and_then(|sensor| self.seat_of(context.place_of(sensor)?));
                query.mark_chain(&self.ring, seat, previous);
                query.chain_ends = query.chain_ends.saturating_add(1);
            }
        }
        if let (Some(held), 2..) = (query.report, query.chain_ends) {
            query.close_component(&self.ring);
            query.components.push((context.neighbours()[self.ring[query.asked].place as usize], held));
        }
        if query.readings[query.asked].is_some() {
            self.ask_next(query, context);
        } else {
            self.round(context).query = Some(query);
        }
    }
}
