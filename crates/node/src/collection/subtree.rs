//! Counts the sensors below each sensor, from the leaves inward, and hands epochs down.

use super::{
    message::{CollectionMessage, LayerContext, Layered},
    routing::Phase,
    tree::{PeerRoute, Tree},
};
use bettinet_topology::SensorId;
use serde::{Deserialize, Serialize};

/// A sensor's place in the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Position {
    pub(super) height: u32,
    /// In its subtree, with itself.
    pub(super) sensors: u32,
    /// One of them wants epochs.
    has_subscriber: bool,
}

/// A position, as told to the parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Subtree {
    position: Position,
    /// Which of the parent's routes it was counted for.
    changes: u32,
}

impl Tree {
    /// `None` while a neighbour may still become a child, or a child has yet to count.
    fn count(&self, own_id: SensorId) -> Option<Position> {
        let mut position = Position { height: 0, sensors: 1, has_subscriber: self.is_subscribed };
        for peer in &self.peers {
            if peer.is_child_of(own_id) {
                let child = peer.subtree.filter(|subtree| subtree.changes == self.changes)?.position;
                position.height = position.height.max(child.height.saturating_add(1));
                position.sensors = position.sensors.saturating_add(child.sensors);
                position.has_subscriber |= child.has_subscriber;
            } else if !matches!(peer.route, PeerRoute::Routed(_) | PeerRoute::Lost) {
                return None;
            }
        }
        Some(position)
    }

    /// Counts again. Returns the message for the parent, if that has not heard this result.
    pub fn update_position<R>(&mut self, own_id: SensorId) -> Option<CollectionMessage<R>> {
        let Phase::Routed { parent, .. } = self.phase else { return None };
        let position = self.count(own_id).filter(|&position| self.position != Some(position))?;
        self.position = Some(position);
        let subtree = Subtree { position, changes: parent?.changes };
        Some(CollectionMessage::Subtree { serial: self.next_serial(), subtree })
    }

    /// Tells the last epoch to each child that wants it, and has not had it.
    pub fn pass_epoch_down<M, R>(&mut self, context: &mut LayerContext<M, R>) {
        let tick = self.epoch;
        for (peer, &id) in self.peers.iter_mut().zip(context.neighbours()) {
            let wants_it = peer.subtree.is_some_and(|subtree| subtree.position.has_subscriber);
            if peer.epoch < tick && wants_it && peer.is_child_of(context.id()) {
                peer.epoch = tick;
                context.send(id, &Layered::Collection(CollectionMessage::Epoch { tick }));
            }
        }
    }
}
