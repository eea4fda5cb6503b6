//! Writes a run as it goes, so that whatever ends it leaves a readable record.

use crate::{
    FORMAT, NETWORK_FILE, RUN_FILE, RecordError, Run, Summary, TICKS_FILE, TickRecord, replace_file,
    run::{LOAD_FILE, RADIO_FILE, StoredSensor},
};
use bettinet_topology::Network;
use serde::{Serialize, Serializer, ser::SerializeStruct};
use std::{
    fs::File,
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

pub struct Recorder {
    folder: PathBuf,
    run: Run,
    ticks: BufWriter<File>,
}

impl Recorder {
    /// Starts a record in an empty folder.
    pub fn start(
        folder: &Path,
        protocol: &str,
        scenario: serde_json::Value,
        network: &Network,
    ) -> Result<Self, RecordError> {
        let path = folder.join(TICKS_FILE);
        let ticks = File::create_new(&path).map_err(|error| RecordError::unwritable(&path, error))?;
        let summary = Summary {
            protocol: protocol.into(),
            sensors: network.mesh.len(),
            stopped: Some("the run was cut off before it could write its summary".into()),
            ..Summary::default()
        };
        let run = Run { format: FORMAT, protocol: protocol.into(), scenario, summary };
        let recorder = Self { folder: folder.to_owned(), run, ticks: BufWriter::new(ticks) };
        replace_file(&folder.join(NETWORK_FILE), |out| write_line(out, &StoredNetwork(network)))?;
        recorder.write_run()?;
        Ok(recorder)
    }

    /// The record's files have been moved to this folder.
    pub fn follow_move(&mut self, folder: &Path) {
        self.folder = folder.to_owned();
    }

    pub fn write(&mut self, tick: &TickRecord) -> Result<(), RecordError> {
        let written = write_line(&mut self.ticks, tick).and_then(|()| self.ticks.flush());
        written.map_err(|error| RecordError::unwritable(&self.folder.join(TICKS_FILE), error))
    }

    /// `scenario` may have grown since the start, as when a user lit a fire by hand.
    pub fn finish(mut self, scenario: serde_json::Value, summary: &Summary) -> Result<(), RecordError> {
        self.run.scenario = scenario;
        self.run.summary = summary.clone();
        self.write_run()?;
        if !summary.radio_loads.is_empty() {
            self.write_lines(RADIO_FILE, &summary.radio_loads)?;
        }
        self.write_lines(LOAD_FILE, &summary.loads)
    }

    fn write_lines(&self, name: &str, values: &[impl Serialize]) -> Result<(), RecordError> {
        replace_file(&self.folder.join(name), |out| {
            for value in values {
                write_line(out, value)?;
            }
            Ok(())
        })
    }

    fn write_run(&self) -> Result<(), RecordError> {
        replace_file(&self.folder.join(RUN_FILE), |out| {
            serde_json::to_writer_pretty(&mut *out, &self.run)?;
            out.write_all(b"\n")
        })
    }
}

fn write_line(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    out.write_all(b"\n")
}

/// Streams `network.json`, since a million sensors should not be copied to be written.
struct StoredNetwork<'a>(&'a Network);

struct Streamed<F>(F);

impl<I: Iterator<Item: Serialize>, F: Fn() -> I> Serialize for Streamed<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

impl Serialize for StoredNetwork<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let network = self.0;
        let sensor = |id| {
            let [x, y] = network.positions[id as usize];
            let place = network.coordinates.get(id as usize);
            let (longitude, latitude) = place.map(|&[longitude, latitude]| (longitude, latitude)).unzip();
            StoredSensor { id, name: network.name(id).into(), x, y, longitude, latitude }
        };
        let mut fields = serializer.serialize_struct("Network", 2)?;
        fields.serialize_field("sensors", &Streamed(|| network.mesh.sensors().map(sensor)))?;
        fields.serialize_field("links", &Streamed(|| network.mesh.links()))?;
        fields.end()
    }
}
