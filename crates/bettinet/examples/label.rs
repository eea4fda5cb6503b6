//! A protocol of your own, with the whole command line round it.
//!
//! ```sh
//! cargo run --release --example label -- stress
//! cargo run --release --example label -- run --loss 0.2 --trace --out runs/label
//! ```
//!
//! When a flip touches a region, its sensors pass the lowest id that they have heard of until all agree.

use bettinet::{Claims, Context, Firmware, Held, Message, Protocol, RegionId, SensorId};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
enum Note {
    TurnedOff,
    Lowest(SensorId),
}

impl Message for Note {
    fn kind(&self) -> &'static str {
        match self {
            Self::TurnedOff => "turned-off",
            Self::Lowest(_) => "lowest",
        }
    }
}

#[derive(Default)]
struct Labeller {
    on: bool,
    /// The lowest id heard of, and in which tick.
    label: Option<(SensorId, u32)>,
}

impl Labeller {
    fn offer(&mut self, candidate: SensorId, context: &mut Context<Note>) {
        let tick = context.now().tick;
        let known = self.label.filter(|&(_, heard_in)| heard_in == tick).map(|(lowest, _)| lowest);
        let lowest = candidate.min(known.unwrap_or(context.id()));
        if self.on && known != Some(lowest) {
            self.label = Some((lowest, tick));
            context.broadcast(&Note::Lowest(lowest));
        }
    }
}

impl Protocol for Labeller {
    type Message = Note;

    fn sample(&mut self, on: bool, context: &mut Context<Note>) {
        match (std::mem::replace(&mut self.on, on), on) {
            (false, true) => self.offer(context.id(), context),
            (true, false) => context.broadcast(&Note::TurnedOff),
            _ => {}
        }
    }

    fn receive(&mut self, _from: SensorId, note: Note, context: &mut Context<Note>) {
        self.offer(if let Note::Lowest(lowest) = note { lowest } else { context.id() }, context);
    }

    fn held(&self) -> Option<Held> {
        let (lowest, tick) = self.label.filter(|_| self.on)?;
        Some(Held { region: RegionId::new(lowest, tick), counts: None })
    }
}

fn main() -> std::process::ExitCode {
    // The default claim: two sensors hold the same id exactly when they are in the same region.
    bettinet::command_line(Some(Firmware::new("label", Claims::default(), Labeller::default)))
}
