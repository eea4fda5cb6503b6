//! The GeoJSON layers: each change, each region at each tick, and each event that changed the shape.

use super::{changes, georeference::Georeference, outline::Outliner};
use crate::{Written, replay::Replay};
use bettinet_record::{AtomicFile, RecordError, Recording, TickRecord, text::counted};
use bettinet_topology::{EventType, Network, SensorId, TrueRegion, Truth};
use serde_json::{Value, json};
use std::{
    io::Write,
    path::{Path, PathBuf},
};

pub const CHANGES: &str = "changes.geojson";
pub const REGIONS: &str = "regions.geojson";
pub const EVENTS: &str = "events.geojson";

/// Keeps GDAL and QGIS from taking a planar network's x and y for degrees.
const PLANAR: &str =
    r#""crs":{"type":"name","properties":{"name":"LOCAL_CS[\"Network plane\",UNIT[\"unknown\",1]]"}},"#;

struct Layer {
    output: AtomicFile,
    features: usize,
}

impl Layer {
    fn create(path: &Path, georeference: &Georeference) -> Result<Self, RecordError> {
        let mut output = AtomicFile::create(path)?;
        let system = if georeference.is_earth() { "" } else { PLANAR };
        output.append(|out| write!(out, r#"{{"type":"FeatureCollection",{system}"features":["#))?;
        Ok(Self { output, features: 0 })
    }

    fn add(&mut self, properties: &Value, geometry: &Value) -> Result<(), RecordError> {
        let comma = if self.features == 0 { "" } else { "," };
        self.features += 1;
        self.output.append(|out| {
            write!(
                out,
                "{comma}\n{{\"type\":\"Feature\",\"properties\":{properties},\"geometry\":{geometry}}}"
            )
        })
    }

    fn finish(mut self) -> Result<(PathBuf, String), RecordError> {
        self.output.append(|out| out.write_all(b"\n]}\n"))?;
        Ok((self.output.finish()?, counted(self.features, "feature")))
    }
}

pub struct Layers<'a> {
    network: &'a Network,
    georeference: Georeference,
    outliner: Outliner<'a>,
    changes: Layer,
    regions: Layer,
    events: Layer,
    cut: usize,
    misshapen: usize,
}

impl<'a> Layers<'a> {
    pub fn create(recording: &'a Recording, folder: &Path) -> Result<Self, RecordError> {
        let network = &recording.network;
        let (georeference, positions) = Georeference::of(network);
        Ok(Self {
            changes: Layer::create(&folder.join(CHANGES), &georeference)?,
            regions: Layer::create(&folder.join(REGIONS), &georeference)?,
            events: Layer::create(&folder.join(EVENTS), &georeference)?,
            outliner: Outliner::new(&network.mesh, positions),
            network,
            georeference,
            cut: 0,
            misshapen: 0,
        })
    }

    pub fn add(&mut self, tick: &TickRecord, replay: &Replay) -> Result<(), RecordError> {
        for component in replay.components(tick) {
            let shape = replay.adopted.region(component.label);
            let held = component.region.map(|at| &tick.regions[at]);
            let properties = json!({
                "tick": tick.tick,
                "time": tick.time,
                "verdict": tick.verdict,
                "region": held.map(|held| held.id),
                "lineage": component.region.map(|at| replay.lineage.lines[at]),
                "parents": held.map(|held| &held.parents),
                "n": shape.counts.n,
                "m": shape.counts.m,
                "f": shape.counts.f,
                "holes": shape.counts.holes(),
                "source": replay.source_of_regions(),
            });
            let geometry = self.geometry(&replay.adopted, shape);
            self.regions.add(&properties, &geometry)?;
        }
        let positions =
            if self.georeference.is_earth() { &self.network.coordinates } else { &self.network.positions };
        let point = |sensor: SensorId| json!({ "type": "Point", "coordinates": positions[sensor as usize] });
        for change in &tick.changes {
            let properties = changes::COLUMNS.into_iter().zip(changes::cells(tick, change)).collect();
            self.changes.add(&properties, &json!(change.place.as_ref().map(|place| point(place.sensor))))?;
        }
        for event in tick.events.iter().filter(|event| event.kind != EventType::Invariant) {
            let properties = json!({
                "tick": tick.tick,
                "time": tick.time,
                "round": event.round,
                "type": event.kind,
                "name": event.kind.name(),
                "d_b0": event.d_betti[0],
                "d_b1": event.d_betti[1],
                "sensor": event.sensor,
                "sensor_name": self.network.name(event.sensor),
            });
            self.events.add(&properties, &point(event.sensor))?;
        }
        Ok(())
    }

    /// Always a MultiPolygon, because GIS tools want one type in a layer.
    fn geometry(&mut self, regions: &Truth, shape: &TrueRegion) -> Value {
        let rings = self.outliner.rings(regions, &shape.members);
        let wanted = shape.counts.holes() + 1;
        let is_right = |(polygons, is_cut): &(Vec<Vec<_>>, bool)| match &polygons[..] {
            _ if *is_cut => rings.len() as i64 == wanted,
            [polygon] => polygon.len() as i64 == wanted,
            _ => false,
        };
        let mut area = self.georeference.polygons(&rings, &[]);
        if !is_right(&area) {
            let skeleton = self.outliner.skeleton(regions, &shape.members);
            let filled = Some(self.georeference.polygons(&rings, &skeleton)).filter(is_right);
            area = filled.unwrap_or_else(|| self.georeference.polygons(&skeleton, &[]));
        }
        self.misshapen += usize::from(!is_right(&area));
        self.cut += usize::from(area.1);
        json!({ "type": "MultiPolygon", "coordinates": area.0 })
    }

    pub fn finish(self, written: &mut Written) -> Result<(), RecordError> {
        if !self.georeference.is_earth() {
            written.notes.push(
                "The network has no place on Earth, so the GeoJSON has its own x and y, not the degrees of RFC 7946."
                    .into(),
            );
        }
        if self.cut > 0 {
            let cut = counted(self.cut, "outline");
            written
                .notes
                .push(format!("Cut in parts at 180 degrees: {cut}. A hole on that line shows as a notch."));
        }
        if self.misshapen > 0 {
            written.notes.push(format!(
                "Drawn with other holes than the region has, because links cross or nearly touch on the map: {}. \
                 The property `holes` is right.",
                counted(self.misshapen, "outline")
            ));
        }
        written.files.extend([self.changes.finish()?, self.regions.finish()?, self.events.finish()?]);
        Ok(())
    }
}
