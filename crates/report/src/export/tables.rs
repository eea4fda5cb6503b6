//! The columns and rows of the CSV files.

use super::{changes, table::Table};
use crate::{Labels, Written, replay::Replay};
use bettinet_record::{RadioRecord, RecordError, Recording, SinkEvent, SinkRecord, TickRecord};
use bettinet_topology::{EventType, Network, SensorId};
use serde_json::{Value, json};
use std::{collections::BTreeSet, path::Path};

pub const CHANGES: &str = "changes.csv";
pub const TICKS: &str = "ticks.csv";
pub const EVENTS: &str = "events.csv";
pub const REGIONS: &str = "regions.csv";
pub const SENSORS: &str = "sensors.csv";

const SENSOR_COLUMNS: [&str; 6] = ["sensor", "sensor_name", "x", "y", "longitude", "latitude"];

/// With a shared radio, these fields of `radio.jsonl` follow, each with `radio_` in front.
const RADIO_FIELDS: [&str; 15] = [
    "duty_cycle",
    "lifetime_days",
    "millijoules",
    "collisions",
    "access_failures",
    "unacknowledged",
    "first_tries",
    "retries",
    "strobes",
    "acks",
    "send_s",
    "receive_s",
    "listen_s",
    "sleep_s",
    "power_dbm",
];

fn radio_fields(recording: &Recording) -> &'static [&'static str] {
    if recording.has_shared_radio() { &RADIO_FIELDS } else { &[] }
}

pub struct Tables<'a> {
    recording: &'a Recording,
    message_kinds: BTreeSet<String>,
    fault_kinds: BTreeSet<String>,
    changes: Table,
    ticks: Table,
    events: Table,
    regions: Table,
    sensors: Table,
}

fn tick_figures(tick: &TickRecord, on: usize, dead: usize) -> [(&'static str, Value); 22] {
    let [regions, holes] = tick.known_betti();
    [
        ("tick", json!(tick.tick)),
        ("time", json!(tick.time)),
        ("verdict", json!(tick.verdict)),
        ("b0", json!(regions)),
        ("b1", json!(holes)),
        ("true_b0", json!(tick.truth[0])),
        ("true_b1", json!(tick.truth[1])),
        ("sensors_on", json!(on)),
        ("turned_on", json!(tick.turned_on.len())),
        ("turned_off", json!(tick.turned_off.len())),
        ("pending", json!(tick.pending.len())),
        ("dead", json!(dead)),
        ("outage", json!(tick.outage)),
        ("events", json!(tick.events.len())),
        ("messages", json!(tick.messages.total)),
        ("bytes", json!(tick.messages.bytes)),
        ("floor", json!(tick.floor)),
        ("rounds", json!(tick.rounds)),
        ("slots", json!(tick.slots)),
        ("settle_ms", json!(tick.settle_ms)),
        ("needed_ms", json!(tick.needed_ms)),
        ("first_problem", json!(tick.problems.first())),
    ]
}

/// Empty without a base station.
fn sink_figures(sink: Option<&SinkRecord>) -> [(&'static str, Value); 5] {
    [
        ("sink", json!(sink.map(|sink| sink.sensor))),
        ("sink_events", json!(sink.map(|sink| sink.events.len()))),
        ("sink_unreachable", json!(sink.and_then(|sink| sink.unreachable))),
        ("sink_hops", json!(sink.map(|sink| sink.hops))),
        ("sink_latency_ms", json!(sink.and_then(|sink| sink.latency_ms))),
    ]
}

/// Empty without a shared radio.
fn radio_figures(radio: Option<&RadioRecord>) -> [(&'static str, Value); 3] {
    [
        ("radio_transmissions", json!(radio.map(|radio| radio.transmissions))),
        ("radio_collisions", json!(radio.map(|radio| radio.collisions))),
        ("radio_duration_ms", json!(radio.map(|radio| radio.duration_ms))),
    ]
}

/// The last columns of `ticks.csv`.
fn later_figures(tick: &TickRecord) -> impl Iterator<Item = (&'static str, Value)> + use<> {
    let parts = sink_figures(tick.sink.as_ref()).into_iter().chain(radio_figures(tick.radio.as_ref()));
    parts.chain([("changes", json!(tick.changes.len()))])
}

/// `cells`, followed by the [`SENSOR_COLUMNS`].
fn with_sensor(mut cells: Value, network: &Network, sensor: SensorId) -> Value {
    let [x, y] = network.positions[sensor as usize].map(Value::from);
    let [longitude, latitude] =
        network.coordinates.get(sensor as usize).map(|it| it.map(Value::from)).unwrap_or_default();
    if let Value::Array(cells) = &mut cells {
        cells.extend([sensor.into(), network.name(sensor).into(), x, y, longitude, latitude]);
    }
    cells
}

impl<'a> Tables<'a> {
    pub fn create(recording: &'a Recording, folder: &Path) -> Result<Self, RecordError> {
        // From the ticks, because a run that was cut off has no summary.
        let mut message_kinds = BTreeSet::new();
        let mut fault_kinds = BTreeSet::new();
        for tick in recording.ticks()?.map_while(Result::ok) {
            message_kinds.extend(tick.messages.by_kind.into_keys());
            fault_kinds.extend(tick.faults.into_keys());
        }
        let figures = tick_figures(&TickRecord::default(), 0, 0).map(|(name, _)| name.to_owned());
        let kinds = [("messages", &message_kinds), ("faults", &fault_kinds)].into_iter().flat_map(
            |(group, kinds)| kinds.iter().map(move |kind| format!("{group}_{}", kind.replace('-', "_"))),
        );
        let later_columns = later_figures(&TickRecord::default()).map(|(name, _)| name.to_owned());
        let events = ["tick", "time", "round", "type", "name", "d_b0", "d_b1"];
        let regions = ["tick", "time", "region", "lineage", "parents", "n", "m", "f", "holes", "source"];
        let loads = ["sent", "sent_bytes", "received", "received_bytes", "retries"];
        let radio_columns = radio_fields(recording).iter().map(|field| format!("radio_{field}"));
        let sensors = SENSOR_COLUMNS.into_iter().chain(loads).map(String::from).chain(radio_columns);
        Ok(Self {
            changes: Table::create(
                &folder.join(CHANGES),
                changes::COLUMNS.into_iter().chain(SENSOR_COLUMNS),
            )?,
            ticks: Table::create(&folder.join(TICKS), figures.into_iter().chain(kinds).chain(later_columns))?,
            events: Table::create(
                &folder.join(EVENTS),
                events.into_iter().chain(SENSOR_COLUMNS).chain(["known_at_sink"]),
            )?,
            regions: Table::create(&folder.join(REGIONS), regions)?,
            sensors: Table::create(&folder.join(SENSORS), sensors.chain(["label".into()]))?,
            recording,
            message_kinds,
            fault_kinds,
        })
    }

    pub fn add(&mut self, tick: &TickRecord, replay: &Replay) -> Result<(), RecordError> {
        let figures = tick_figures(tick, replay.sensors_on, replay.sensors_dead).map(|(_, value)| value);
        let groups = [(&self.message_kinds, &tick.messages.by_kind), (&self.fault_kinds, &tick.faults)];
        let counts = groups
            .into_iter()
            .flat_map(|(kinds, counts)| kinds.iter().map(|kind| json!(counts.get(kind).unwrap_or(&0))));
        let later = later_figures(tick).map(|(_, value)| value);
        self.ticks.add([figures.into_iter().chain(counts).chain(later).collect()])?;
        self.changes.add(tick.changes.iter().map(|change| {
            let cells = changes::cells(tick, change).into_iter();
            match &change.place {
                Some(place) => with_sensor(cells.collect(), &self.recording.network, place.sensor),
                None => cells.chain(SENSOR_COLUMNS.map(|_| Value::Null)).collect(),
            }
        }))?;
        self.events.add(tick.events.iter().map(|event| {
            let [d0, d1] = event.d_betti;
            let cells = json!([tick.tick, tick.time, event.round, event.kind, event.kind.name(), d0, d1]);
            let mut row = with_sensor(cells, &self.recording.network, event.sensor);
            let sink = tick.sink.as_ref().filter(|_| event.kind != EventType::Invariant);
            let is_known =
                sink.map(|sink| sink.events.binary_search(&SinkEvent::new(event.sensor, event.kind)).is_ok());
            if let Value::Array(cells) = &mut row {
                cells.push(json!(is_known));
            }
            row
        }))?;
        self.regions.add(tick.regions.iter().zip(&replay.lineage.lines).map(|(it, line)| {
            json!([
                tick.tick,
                tick.time,
                it.id,
                line,
                it.parents,
                it.n,
                it.m,
                it.f,
                it.holes(),
                replay.source_of_regions()
            ])
        }))
    }

    pub fn finish(mut self, labels: &Labels, written: &mut Written) -> Result<(), RecordError> {
        let loads = self.recording.loads().ok().flatten();
        if loads.is_none() {
            written.notes.push(format!(
                "The record has no readable radio load, so those columns of {SENSORS} are empty."
            ));
        }
        let radio_loads = self.recording.radio_loads().ok().flatten();
        if self.recording.has_shared_radio() && radio_loads.is_none() {
            written.notes.push(format!(
                "The record has no readable radio.jsonl, so the radio's columns of {SENSORS} are empty."
            ));
        }
        let network = &self.recording.network;
        self.sensors.add(network.mesh.sensors().map(|sensor| {
            let load = loads.as_ref().map(|loads| loads[sensor as usize]);
            let counts = load.map(|it| {
                [it.sent, it.sent_bytes, it.received, it.received_bytes, it.retries].map(Value::from)
            });
            let mut row = with_sensor(json!([]), network, sensor);
            if let Value::Array(cells) = &mut row {
                cells.extend(counts.unwrap_or_default());
                let radio_load = json!(radio_loads.as_ref().map(|loads| loads[sensor as usize]));
                cells.extend(radio_fields(self.recording).iter().map(|field| radio_load[field].clone()));
                cells.push(labels.of(sensor).into());
            }
            row
        }))?;
        for table in [self.changes, self.ticks, self.events, self.regions, self.sensors] {
            written.files.push(table.finish()?);
        }
        Ok(())
    }
}
