//! The GeoJSON layers: each region at each tick, and each event that changed the shape.

use super::{counted, ground::Ground, outline::Outliner};
use crate::{Written, draft::Draft, replay::Replay};
use bettinet_record::{RecordError, Recording, TickRecord};
use bettinet_topology::{EventType, Network, TrueRegion, Truth};
use serde_json::{Value, json};
use std::{
    io::Write,
    path::{Path, PathBuf},
};

pub const REGIONS: &str = "regions.geojson";
pub const EVENTS: &str = "events.geojson";

/// Keeps GDAL and QGIS from taking a planar network's x and y for degrees.
const PLANAR: &str =
    r#""crs":{"type":"name","properties":{"name":"LOCAL_CS[\"Network plane\",UNIT[\"unknown\",1]]"}},"#;

struct Layer {
    draft: Draft,
    features: usize,
}

impl Layer {
    fn create(path: &Path, ground: &Ground) -> Result<Self, RecordError> {
        let (mut draft, system) = (Draft::create(path)?, if ground.is_earth() { "" } else { PLANAR });
        draft.append(|out| write!(out, r#"{{"type":"FeatureCollection",{system}"features":["#))?;
        Ok(Self { draft, features: 0 })
    }

    fn add(&mut self, properties: &Value, geometry: &Value) -> Result<(), RecordError> {
        let comma = if self.features == 0 { "" } else { "," };
        self.features += 1;
        self.draft.append(|out| {
            write!(
                out,
                "{comma}\n{{\"type\":\"Feature\",\"properties\":{properties},\"geometry\":{geometry}}}"
            )
        })
    }

    fn finish(mut self) -> Result<(PathBuf, String), RecordError> {
        self.draft.append(|out| out.write_all(b"\n]}\n"))?;
        Ok((self.draft.finish()?, counted(self.features, "feature")))
    }
}

pub struct Layers<'a> {
    network: &'a Network,
    ground: Ground,
    outliner: Outliner<'a>,
    regions: Layer,
    events: Layer,
    cut: usize,
    misshapen: usize,
}

impl<'a> Layers<'a> {
    pub fn create(recording: &'a Recording, folder: &Path) -> Result<Self, RecordError> {
        let network = &recording.network;
        let (ground, places) = Ground::under(network);
        Ok(Self {
            regions: Layer::create(&folder.join(REGIONS), &ground)?,
            events: Layer::create(&folder.join(EVENTS), &ground)?,
            outliner: Outliner::new(&network.mesh, places),
            network,
            ground,
            cut: 0,
            misshapen: 0,
        })
    }

    pub fn add(&mut self, tick: &TickRecord, replay: &Replay) -> Result<(), RecordError> {
        for patch in replay.patches(tick) {
            let (shape, held) =
                (replay.adopted.region(patch.label), patch.region.map(|at| &tick.regions[at]));
            let properties = json!({
                "tick": tick.tick,
                "time": tick.time,
                "verdict": tick.verdict,
                "region": held.map(|held| held.id),
                "lineage": patch.region.map(|at| replay.lineage.lines[at]),
                "parents": held.map(|held| &held.parents),
                "n": shape.counts.n,
                "m": shape.counts.m,
                "f": shape.counts.f,
                "holes": shape.counts.holes(),
            });
            let geometry = self.geometry(&replay.adopted, shape);
            self.regions.add(&properties, &geometry)?;
        }
        let places = if self.ground.is_earth() { &self.network.coordinates } else { &self.network.positions };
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
            self.events.add(
                &properties,
                &json!({ "type": "Point", "coordinates": places[event.sensor as usize] }),
            )?;
        }
        Ok(())
    }

    /// Always a MultiPolygon, because GIS tools want one type in a layer.
    fn geometry(&mut self, regions: &Truth, shape: &TrueRegion) -> Value {
        let (rings, wanted) = (self.outliner.rings(regions, &shape.members), shape.counts.holes() + 1);
        let is_right = |(polygons, is_cut): &(Vec<Vec<_>>, bool)| match &polygons[..] {
            _ if *is_cut => rings.len() as i64 == wanted,
            [polygon] => polygon.len() as i64 == wanted,
            _ => false,
        };
        let mut area = self.ground.polygons(&rings, &[]);
        if !is_right(&area) {
            let skeleton = self.outliner.skeleton(regions, &shape.members);
            let filled = Some(self.ground.polygons(&rings, &skeleton)).filter(is_right);
            area = filled.unwrap_or_else(|| self.ground.polygons(&skeleton, &[]));
        }
        self.misshapen += usize::from(!is_right(&area));
        self.cut += usize::from(area.1);
        json!({ "type": "MultiPolygon", "coordinates": area.0 })
    }

    pub fn finish(self, written: &mut Written) -> Result<(), RecordError> {
        if !self.ground.is_earth() {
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
        written.files.extend([self.regions.finish()?, self.events.finish()?]);
        Ok(())
    }
}
