//! Opens a recorded run, whole or cut off.

use crate::{
    FORMAT, Load, NETWORK_FILE, RUN_FILE, RecordError, Run, SinkRecord, TICKS_FILE, TickRecord, Verdict,
    radio::RadioLoad,
    run::{LOAD_FILE, RADIO_FILE, StoredSensor},
};
use bettinet_topology::{Mesh, Network, SensorId};
use serde::{Deserialize, de::DeserializeOwned};
use std::{
    fs::File,
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
};

pub struct Recording {
    pub folder: PathBuf,
    pub run: Run,
    pub network: Network,
}

fn open(path: &Path) -> Result<BufReader<File>, RecordError> {
    let advice = "give the folder that `bettinet run --out` wrote";
    File::open(path)
        .map(BufReader::new)
        .map_err(|error| RecordError::new(path, format_args!("{error}; {advice}")))
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, RecordError> {
    let mut reader = open(path)?;
    // An editor may have put a byte-order mark in front.
    if reader.fill_buf().is_ok_and(|start| start.starts_with("\u{feff}".as_bytes())) {
        reader.consume(3);
    }
    serde_json::from_reader(reader).map_err(|error| RecordError::damaged(path, error))
}

impl Recording {
    pub fn open(folder: &Path) -> Result<Self, RecordError> {
        #[derive(Deserialize)]
        struct Version {
            format: u32,
        }
        let path = folder.join(RUN_FILE);
        let Version { format } = read_json(&path)?;
        if format > FORMAT {
            let problem =
                format_args!("has format {format}, and this release reads up to {FORMAT}; upgrade bettinet");
            return Err(RecordError::new(&path, problem));
        }
        Ok(Self {
            folder: folder.to_owned(),
            run: read_json(&path)?,
            network: read_network(&folder.join(NETWORK_FILE))?,
        })
    }

    /// The ticks in order. Every sensor id in them exists in the network.
    pub fn ticks(&self) -> Result<Ticks, RecordError> {
        let path = self.folder.join(TICKS_FILE);
        Ok(Ticks { lines: open(&path)?, path, sensors: self.network.mesh.len(), line: 0, was_cut_off: false })
    }

    /// Whether sensors were on and yet held no region, as under `central` and `contour`.
    pub fn lacks_regions(&self) -> bool {
        let mut was_on = false;
        for tick in self.ticks().into_iter().flatten().map_while(Result::ok) {
            if !tick.regions.is_empty() {
                return false;
            }
            let is_on = tick.truth[0] > 0;
            if is_on && tick.verdict == Verdict::Ok && tick.pending.is_empty() {
                return true;
            }
            was_on |= is_on;
        }
        was_on
    }

    /// Each sensor's radio traffic, by id; `None` if the run was cut off before it wrote that.
    pub fn loads(&self) -> Result<Option<Vec<Load>>, RecordError> {
        self.read_per_sensor(LOAD_FILE)
    }

    /// Each sensor's radio, by id; `None` without a shared radio, or if the run was cut off.
    pub fn radio_loads(&self) -> Result<Option<Vec<RadioLoad>>, RecordError> {
        self.read_per_sensor(RADIO_FILE)
    }

    /// From the scenario, since a run that was killed has no summary.
    #[doc(hidden)]
    pub fn has_shared_radio(&self) -> bool {
        self.run.summary.radio.is_some() || self.run.scenario["radio"]["chip"].is_string()
    }

    fn read_per_sensor<T: DeserializeOwned>(&self, name: &str) -> Result<Option<Vec<T>>, RecordError> {
        let path = self.folder.join(name);
        let Ok(reader) = open(&path) else { return Ok(None) };
        let loads: Result<Vec<T>, _> = serde_json::Deserializer::from_reader(reader).into_iter().collect();
        let loads = loads.map_err(|error| RecordError::damaged(&path, error))?;
        Ok(Some(loads).filter(|loads| loads.len() == self.network.mesh.len()))
    }
}

fn read_network(path: &Path) -> Result<Network, RecordError> {
    #[derive(Deserialize)]
    struct Stored {
        sensors: Vec<StoredSensor>,
        links: Vec<[SensorId; 2]>,
    }
    let Stored { sensors, links } = read_json(path)?;
    if let Some((place, sensor)) = (0..).zip(&sensors).find(|&(place, sensor)| sensor.id != place) {
        return Err(RecordError::damaged(
            path,
            format_args!("sensor number {place} has the id {}", sensor.id),
        ));
    }
    let coordinates = sensors.iter().map(|sensor| Some([sensor.longitude?, sensor.latitude?]));
    Ok(Network {
        mesh: Mesh::from_links(sensors.len(), links).map_err(|error| RecordError::damaged(path, error))?,
        positions: sensors.iter().map(|sensor| [sensor.x, sensor.y]).collect(),
        coordinates: coordinates.collect::<Option<_>>().unwrap_or_default(),
        names: sensors.into_iter().map(|sensor| sensor.name).collect(),
    })
}

/// The lines of `ticks.jsonl`. A last line that was cut off ends them quietly.
pub struct Ticks {
    path: PathBuf,
    lines: BufReader<File>,
    sensors: usize,
    line: u64,
    was_cut_off: bool,
}

impl Ticks {
    /// Whether the file ended in mid-line.
    pub fn was_cut_off(&self) -> bool {
        self.was_cut_off
    }

    fn stranger(&self, tick: &TickRecord) -> Option<SensorId> {
        let lists = [&tick.turned_on, &tick.turned_off, &tick.pending, &tick.died, &tick.rebooted];
        let mut ids = (lists.into_iter().flatten().copied())
            .chain(tick.events.iter().map(|event| event.sensor))
            .chain(tick.regions.iter().filter_map(|region| region.sensor))
            .chain(tick.sensors.iter().flatten().map(|row| row.0))
            .chain(tick.sink.iter().flat_map(SinkRecord::sensors_named));
        ids.find(|&id| id as usize >= self.sensors)
    }
}

impl Iterator for Ticks {
    type Item = Result<TickRecord, RecordError>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut line = Vec::new();
        while line.trim_ascii().is_empty() {
            self.line += 1;
            match self.lines.read_until(b'\n', &mut line) {
                Ok(0) => return None,
                Ok(_) => {}
                Err(error) => return Some(Err(RecordError::damaged(&self.path, error))),
            }
        }
        let problem = match serde_json::from_slice(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line))
        {
            Ok(tick) => match self.stranger(&tick) {
                Some(id) => format!("sensor {id} is not in the network"),
                None => return Some(Ok(tick)),
            },
            Err(_) if line.contains(&b'\r') && !line.ends_with(b"\n") => {
                "its lines end in a carriage return alone".into()
            }
            Err(_) if !line.ends_with(b"\n") => {
                self.was_cut_off = true;
                return None;
            }
            Err(error) => error.to_string(),
        };
        Some(Err(RecordError::damaged(&self.path, format_args!("line {}: {problem}", self.line))))
    }
}
