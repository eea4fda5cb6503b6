//! Tells when messages may have been lost, which MQTT itself never says.
//!
//! That a broker has kept the session proves little. It keeps no message of QoS 0, may have restored an old
//! session after a crash, and gives the session to any client with the same id. But brokers number the
//! messages of a session, so an outage counts as a loss unless the next message has the next packet id.

use crate::inbox::Message;
use serde::{Deserialize, Serialize};

/// After this many packet ids in a row, the broker is known to count, and a leap is a loss.
const COUNTING: u32 = 16;
/// More messages than a broker has under way at once.
pub(crate) const IN_FLIGHT: u16 = 4096;

/// Why messages may be missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Loss {
    #[error("kept no readings from the meantime")]
    SessionGone,
    #[error("keeps no readings that are sent at QoS 0")]
    Qos0,
    #[error("has cut the connection again; two runs with one `--mqtt-client-id` take it from each other")]
    RepeatedOutage,
    #[error("does not go on where it broke off; it may have crashed, or another client may have the same id")]
    OtherSequence,
    #[error("has skipped messages, as when its queue is full")]
    Skipped,
}

/// Sees a subscription's messages and reconnections, in their order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Losses {
    last_id: u16,
    ids_in_a_row: u32,
    has_seen_qos_0: bool,
    /// No new message has come since the last outage.
    is_in_doubt: bool,
    /// Since then the broker has sent again what this client had left unacknowledged, so no other has had the session.
    has_had_redelivery: bool,
    outages: u64,
    gaps: u64,
}

impl Losses {
    /// The times at which messages may have been lost.
    pub fn count(&self) -> u64 {
        let suspected = self.gaps + u64::from(self.is_in_doubt);
        if self.has_seen_qos_0 { suspected.max(self.outages) } else { suspected }
    }

    /// `is_resumed` says that the broker still had the session.
    pub fn reconnect(&mut self, is_resumed: bool) -> Option<Loss> {
        let has_had_redelivery = std::mem::take(&mut self.has_had_redelivery);
        let was_in_doubt = std::mem::replace(&mut self.is_in_doubt, is_resumed) && !has_had_redelivery;
        self.outages += 1;
        self.gaps += u64::from(was_in_doubt);
        if !is_resumed {
            self.gaps += 1;
            self.last_id = 0;
            return Some(Loss::SessionGone);
        }
        if self.has_seen_qos_0 { Some(Loss::Qos0) } else { was_in_doubt.then_some(Loss::RepeatedOutage) }
    }

    /// Whether the broker sends a message again that its packet id shows to have come, perhaps to an earlier run.
    pub fn has_received(&self, message: &Message) -> bool {
        let is_behind =
            |id: u16| u32::from(self.last_id.wrapping_sub(id)) < self.ids_in_a_row.min(IN_FLIGHT.into());
        message.is_duplicate && self.ids_in_a_row > 1 && message.packet_id.is_some_and(is_behind)
    }

    /// A spool keeps no outages, so one may lie before any of its messages.
    pub fn expect_outage_before(&mut self, spooled: &Message) {
        self.is_in_doubt |= spooled.packet_id.is_some() && !spooled.is_duplicate;
    }

    pub fn receive(&mut self, message: &Message) -> Option<Loss> {
        let Some(id) = message.packet_id else {
            let is_first = !std::mem::replace(&mut self.has_seen_qos_0, true);
            return (is_first && self.outages > 0).then_some(Loss::Qos0);
        };
        if message.is_duplicate && self.last_id.wrapping_sub(id) < IN_FLIGHT {
            self.has_had_redelivery |= message.is_redelivered;
            return None;
        }
        let last_id = std::mem::replace(&mut self.last_id, id);
        let was_in_doubt = std::mem::take(&mut self.is_in_doubt);
        // There is no packet id 0.
        if id == last_id % u16::MAX + 1 {
            self.ids_in_a_row = self.ids_in_a_row.saturating_add(1);
            return None;
        }
        let has_skipped = std::mem::take(&mut self.ids_in_a_row) >= COUNTING && id > last_id;
        let loss =
            if was_in_doubt { Some(Loss::OtherSequence) } else { has_skipped.then_some(Loss::Skipped) };
        self.gaps += u64::from(loss.is_some());
        loss
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Messages of QoS 1 with these ids.
    fn after(ids: impl IntoIterator<Item = u16>) -> Losses {
        let mut losses = Losses::default();
        for id in ids {
            losses.receive(&Message::with_id(Some(id)));
        }
        losses
    }

    #[test]
    fn an_outage_is_a_loss_until_the_next_id_follows_it() {
        for (last, next, count) in [(5, 6, 0), (u16::MAX, 1, 0), (5, 7, 1), (5, 2, 1)] {
            let mut losses = after([last]);
            assert_eq!(losses.reconnect(true), None);
            losses.receive(&Message { is_duplicate: true, ..Message::with_id(Some(last)) });
            assert_eq!(losses.count(), 1);
            losses.receive(&Message::with_id(Some(next)));
            assert_eq!(losses.count(), count, "{last}, {next}");
        }
    }

    #[test]
    fn a_second_outage_is_a_loss_unless_the_session_has_shown_itself_in_between() {
        for (is_redelivered, loss) in [(false, Some(Loss::RepeatedOutage)), (true, None)] {
            let mut losses = after([5]);
            losses.reconnect(true);
            losses.receive(&Message { is_duplicate: true, is_redelivered, ..Message::with_id(Some(5)) });
            assert_eq!(losses.reconnect(true), loss);
            losses.receive(&Message::with_id(Some(6)));
            assert_eq!(losses.count(), u64::from(loss.is_some()));
        }
    }

    #[test]
    fn one_message_of_qos_0_makes_every_outage_a_loss() {
        let mut losses = after([1]);
        losses.reconnect(true);
        losses.receive(&Message::with_id(Some(2)));
        assert_eq!(losses.receive(&Message::with_id(None)), Some(Loss::Qos0));
        assert_eq!(losses.count(), 1);
    }

    #[test]
    fn a_leap_is_a_loss_only_where_the_broker_counts() {
        assert_eq!(after((1..=20).chain([25])).count(), 1);
        assert_eq!(after((1..=20).chain([1, 2, 1, 3, 1, 900])).count(), 0);
    }
}
