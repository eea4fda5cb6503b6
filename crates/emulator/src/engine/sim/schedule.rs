//! The simulator's choice of what to deliver next.

use crate::settings::Order;
use bettinet_topology::{Mesh, SensorId};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use std::collections::VecDeque;

/// A frame on a link, or the broadcaster's call to a sensor. Both wait alike, so a message can
/// reach a sensor before its own tick does.
#[derive(Clone, Copy)]
pub struct Delivery {
    /// In order, a broadcast is one delivery to everyone.
    pub to: SensorId,
    pub frame: Option<FrameIndex>,
}

#[derive(Clone, Copy)]
pub struct FrameIndex {
    /// In the simulator's pool.
    pub batch: u32,
    /// In the batch.
    pub envelope: u32,
}

pub struct Schedule {
    order: Order,
    random: Pcg64Mcg,
    waiting: VecDeque<Delivery>,
    /// Deliveries to the victim, which go only when nothing else waits.
    deferred: Vec<Delivery>,
    /// The sensor that is starved, or with a sender the link that is slow.
    victim: Option<(SensorId, Option<SensorId>)>,
}

impl Schedule {
    pub fn new(order: Order, seed: u64) -> Self {
        let random = Pcg64Mcg::seed_from_u64(seed);
        Self { order, random, waiting: VecDeque::new(), deferred: Vec::new(), victim: None }
    }

    pub fn is_in_order(&self) -> bool {
        self.order == Order::InOrder
    }

    /// Picks the tick's victim at or beside a sensor that has something to do.
    pub fn pick_victim(&mut self, mesh: &Mesh, active: &[SensorId]) {
        if !matches!(self.order, Order::StarvedSensor | Order::SlowLink) {
            return;
        }
        let mut pick = |among: &[SensorId]| {
            (!among.is_empty()).then(|| among[self.random.random_range(0..among.len() as u32) as usize])
        };
        let Some(centre) = pick(active) else { return };
        let near = pick(mesh.neighbours(centre)).unwrap_or(centre);
        let victim = pick(&[centre, near]).unwrap_or(centre);
        let sender = pick(mesh.neighbours(victim)).filter(|_| self.order == Order::SlowLink);
        self.victim = Some((victim, sender));
    }

    #[inline]
    pub fn push(&mut self, from: Option<SensorId>, delivery: Delivery) {
        match self.victim {
            Some((to, sender)) if to == delivery.to && (sender.is_none() || sender == from) => {
                self.deferred.push(delivery);
            }
            _ => self.waiting.push_back(delivery),
        }
    }

    /// In order, the delivery that comes after so many others.
    #[inline]
    pub fn peek(&self, ahead: usize) -> Option<Delivery> {
        self.waiting.get(ahead).copied()
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Delivery> {
        let mut any = |length: usize| self.random.random_range(0..length as u32) as usize;
        match self.order {
            Order::InOrder => self.waiting.pop_front(),
            Order::NewestFirst => self.waiting.pop_back(),
            _ if !self.waiting.is_empty() => self.waiting.swap_remove_back(any(self.waiting.len())),
            _ if !self.deferred.is_empty() => Some(self.deferred.swap_remove(any(self.deferred.len()))),
            _ => None,
        }
    }
}
