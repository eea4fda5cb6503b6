//! Chooses the ticks that the map can show, so that the file stays a size that browsers open.

use super::{frame::topological, html::Block};
use bettinet_record::{TickRecord, Verdict};
use bettinet_topology::{EventType, SensorId};

const MOST_FRAMES: usize = 5_000;
const MOST_BYTES: usize = 40_000_000;
const MOST_EVENTS: usize = 200_000;

/// Tick, sensor, type, and the change in regions and in holes.
type EventRow = (u32, SensorId, EventType, i32, i32);

struct Frame {
    tick: u32,
    /// How many ticks were offered before it; 0 for one that must stay.
    position: usize,
    block: Block,
    events: Vec<EventRow>,
}

/// Keeps every tick until it is full, then every second, every fourth, and so on.
/// The last tick and the first mismatch always stay.
#[derive(Default)]
pub struct TickSampler {
    frames: Vec<Frame>,
    offered: usize,
    halvings: u32,
    bytes: usize,
    has_mismatch: bool,
}

impl TickSampler {
    fn stride(&self) -> usize {
        1 << self.halvings
    }

    pub fn offer(&mut self, tick: &TickRecord, is_last: bool, pack: impl FnOnce() -> Block) {
        let is_first_mismatch = tick.verdict == Verdict::Mismatch && !self.has_mismatch;
        self.has_mismatch |= is_first_mismatch;
        let position = if is_last || is_first_mismatch { 0 } else { self.offered };
        self.offered += 1;
        if !position.is_multiple_of(self.stride()) {
            return;
        }
        let events =
            topological(tick).map(|it| (tick.tick, it.sensor, it.kind, it.d_betti[0], it.d_betti[1]));
        let frame = Frame { tick: tick.tick, position, block: pack(), events: events.collect() };
        self.bytes += frame.block.len();
        self.frames.push(frame);
        while (self.frames.len() > MOST_FRAMES || self.bytes > MOST_BYTES) && self.stride() < self.offered {
            self.halvings += 1;
            let stride = self.stride();
            self.frames.retain(|frame| frame.position.is_multiple_of(stride));
            self.bytes = self.frames.iter().map(|frame| frame.block.len()).sum();
        }
    }

    pub fn ticks(&self) -> Vec<u32> {
        self.frames.iter().map(|frame| frame.tick).collect()
    }

    /// The rows of the list of events. Notes what it and the map leave out.
    pub fn events(&self, notes: &mut Vec<String>) -> Vec<EventRow> {
        if self.frames.len() < self.offered {
            notes.push(format!(
                "The map and the list of events show one tick in {} ({} of {}); the charts show all. \
                 For every tick of a part of the run, use `--tick FIRST-LAST`.",
                self.stride(),
                self.frames.len(),
                self.offered
            ));
        }
        let all = self.frames.iter().flat_map(|frame| &frame.events);
        let count = all.clone().count();
        let stride = count.div_ceil(MOST_EVENTS).max(1);
        if stride > 1 {
            notes.push(format!(
                "The list of events has one in {stride} of {count}; the map and `bettinet export` have all."
            ));
        }
        all.step_by(stride).copied().collect()
    }

    pub fn into_blocks(self) -> impl Iterator<Item = (u32, Block)> {
        self.frames.into_iter().map(|frame| (frame.tick, frame.block))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_run_is_thinned_evenly_but_keeps_its_first_mismatch_and_its_end() {
        let mut sampler = TickSampler::default();
        let mut tick = TickRecord::default();
        let mut notes = Vec::new();
        for number in 1..=6_000 {
            tick.tick = number;
            tick.verdict = if number < 4 { Verdict::Ok } else { Verdict::Mismatch };
            sampler.offer(&tick, number == 6_000, || Block::of(&[]));
        }
        let ticks = sampler.ticks();
        assert_eq!((&ticks[..5], &ticks[3_000..]), (&[1, 3, 4, 5, 7][..], &[5_999, 6_000][..]));
        sampler.events(&mut notes);
        assert!(notes[0].contains("one tick in 2 (3002 of 6000)"), "{notes:?}");
    }
}
