//! A field whose readings are still coming.

use super::{hold::SampleAndHold, recorded::Recorded, stream::Field};
use bettinet_emulator::Sample;
use bettinet_input::Result;
use bettinet_input::stream::{ReadingStream, ReadingsReader, StreamTick};
use bettinet_topology::{Network, SensorId};

/// It never waits. Its owner feeds `readings` until a tick has ended, and only then asks for a sample.
pub struct StreamField {
    /// Takes the lines or messages.
    pub readings: ReadingStream,
    held: SampleAndHold,
    ticks: Option<u32>,
    sampled: u32,
    latest: Option<StreamTick>,
}

impl StreamField {
    pub(crate) fn new(readings: ReadingStream, held: SampleAndHold, ticks: Option<u32>) -> Self {
        Self { readings, held, ticks, sampled: 0, latest: None }
    }

    /// Whether all the ticks that were asked for have been given.
    pub fn is_complete(&self) -> bool {
        self.sampled == self.ticks.unwrap_or(u32::MAX)
    }

    /// How many ticks have been given.
    pub fn sampled(&self) -> u32 {
        self.sampled
    }

    /// The tick of the latest sample.
    pub fn latest(&self) -> Option<&StreamTick> {
        self.latest.as_ref()
    }

    /// Once, after the last tick.
    pub fn note_gaps(&mut self, network: &Network, notes: &mut Vec<String>) {
        if self.sampled > 0 {
            self.held.note_gaps(network, notes);
        }
    }

    /// All the ticks of a stream's record, as a field that is known in advance.
    pub(crate) fn replay(
        mut self,
        mut record: ReadingsReader,
        network: &Network,
        notes: &mut Vec<String>,
    ) -> Result<Recorded> {
        while self.readings.replay_tick(&mut record)? {
            self.hold_next_tick();
        }
        Ok(self.held.finish(network, notes))
    }

    /// Does nothing if no further tick has ended.
    fn hold_next_tick(&mut self) {
        let Some(tick) = self.readings.next_tick() else { return };
        self.held.begin_tick(tick.start);
        for entry in &tick.values {
            self.held.observe(entry.sensor, entry.value);
        }
        self.held.end_tick(Some(tick.label.clone()));
        self.sampled += 1;
        self.latest = Some(tick);
    }
}

impl Field for StreamField {
    fn next_sample(&mut self) -> Result<Option<Sample>> {
        if !self.is_complete() {
            self.hold_next_tick();
        }
        Ok(self.held.recorder.take_sample())
    }

    fn ticks_hint(&self) -> Option<u32> {
        self.ticks
    }

    fn value(&self, sensor: SensorId) -> Option<f32> {
        self.held.recorder.value(sensor)
    }

    fn is_held(&self, sensor: SensorId) -> bool {
        self.held.recorder.is_held(sensor)
    }

    fn period_hint(&self) -> Option<f64> {
        self.readings.period_s()
    }

    fn threshold(&self) -> f32 {
        self.held.recorder.threshold()
    }
}
