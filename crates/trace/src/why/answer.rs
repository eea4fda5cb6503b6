//! All that `--why` says about a sensor.

use super::{explanation::Explanation, journey::Journey};
use crate::{Error, Trace};
use bettinet_record::trace::{Action, Entry};
use bettinet_topology::SensorId;
use std::io::{self, Write};

pub struct Answer {
    sensor: SensorId,
    /// How it came by its value, under a protocol whose sensors hold one.
    explanation: Option<Explanation>,
    /// With a base station, what became of the flip behind that value, or else of the sensor's own last flip.
    journey: Option<Journey>,
}

impl Answer {
    /// For the end of a tick, by default the last one that was traced.
    pub fn find(trace: &Trace, sensor: SensorId, asked: Option<u32>) -> Result<Self, Error> {
        if trace.has_only_base_station() {
            let journey = Journey::find_whole(trace, sensor, asked)?;
            return Ok(Self { sensor, explanation: None, journey });
        }
        let explanation = Explanation::find(trace, sensor, asked)?;
        let mut journey = Journey::find(trace, sensor, explanation.tick)?;
        journey = journey.filter(|own| own.tick == explanation.tick);
        let origin = explanation.id_chain.first().or(explanation.value_chain.first());
        if let Some(origin) = origin.filter(|origin| journey.is_none() && origin.action == Action::Sample) {
            journey = Journey::find(trace, origin.sensor, origin.tick)?;
        }
        Ok(Self { sensor, explanation: Some(explanation), journey: journey.filter(|it| it.is_in(trace)) })
    }

    pub fn write_text(&self, trace: &Trace, out: &mut dyn Write) -> io::Result<()> {
        match (&self.explanation, &self.journey) {
            (Some(explanation), Some(journey)) => {
                explanation.write_text(trace, out)?;
                writeln!(out)?;
                journey.write_text(trace, out)
            }
            (Some(explanation), None) => explanation.write_text(trace, out),
            (None, Some(journey)) => journey.write_text(trace, out),
            (None, None) => {
                let name = trace.name(self.sensor);
                writeln!(
                    out,
                    "Up to that tick sensor {name} has never flipped, so it has no event to follow."
                )
            }
        }
    }

    /// The explanation's chain, and then the rest of the journey.
    pub fn into_entries(self) -> Vec<Entry> {
        let chain = self.explanation.map(Explanation::into_entries).unwrap_or_default();
        let mut rest = self.journey.map(Journey::into_entries).unwrap_or_default();
        rest.retain(|entry| !chain.contains(entry));
        [chain, rest].concat()
    }
}
