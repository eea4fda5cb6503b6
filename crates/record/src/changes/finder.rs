//! Turns each tick into its changes.

use super::{
    Change, Place, RegionSource, area,
    frame::{Frame, Ground},
    tracks,
    window::{Finding, Window},
    words,
};
use crate::{Recording, TickRecord, components::Components, true_regions::RegionNames};
use bettinet_topology::{Network, SensorId};
use std::{cmp::Reverse, num::NonZeroU32};

/// Which changes matter. `None` is 1, which leaves nothing out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ChangeFilter {
    /// Regions of fewer sensors do not exist.
    pub min_size: Option<NonZeroU32>,
    /// A change is listed once it has held for this many ticks.
    pub min_ticks: Option<NonZeroU32>,
}

pub struct ChangeFinder {
    source: RegionSource,
    filter: ChangeFilter,
    metres_per_unit: Option<f64>,
    /// Of the readings as the source has them.
    components: Components,
    /// The sensors for which those are not the sampled readings.
    differing: Vec<SensorId>,
    names: RegionNames,
    window: Window,
}

impl ChangeFinder {
    /// `metres_per_unit` gives areas to a network that is not on Earth.
    pub fn new(
        network: &Network,
        source: RegionSource,
        filter: ChangeFilter,
        metres_per_unit: Option<f64>,
    ) -> Self {
        Self {
            source,
            filter,
            metres_per_unit,
            components: Components::new(&network.mesh, source != RegionSource::Sensors),
            differing: Vec::new(),
            names: RegionNames::default(),
            window: Window::default(),
        }
    }

    /// Finds a record's changes anew. Where `filter` is silent, the run's own holds.
    pub fn of_record(recording: &Recording, filter: ChangeFilter) -> Self {
        let stored = |key: &str| serde_json::from_value(recording.run.scenario["output"][key].clone()).ok();
        let min_size = filter.min_size.or_else(|| stored("min_size"));
        let min_ticks = filter.min_ticks.or_else(|| stored("min_ticks"));
        let source = if recording.lacks_regions() {
            // Only its changes tell that a record has the base station's map.
            let mut ticks = recording.ticks().into_iter().flatten().map_while(Result::ok);
            ticks.find_map(|tick| Some(tick.changes.first()?.source)).unwrap_or(RegionSource::GroundTruth)
        } else {
            RegionSource::Sensors
        };
        let metres_per_unit = recording.run.summary.metres_per_unit;
        Self::new(&recording.network, source, ChangeFilter { min_size, min_ticks }, metres_per_unit)
    }

    pub fn source(&self) -> RegionSource {
        self.source
    }

    /// What a reader must know of these changes: whose regions they are of, and what is left out.
    pub fn note(&self) -> Option<String> {
        words::note(self.source, self.filter)
    }

    /// Takes every tick in order, and returns the changes that it lists, the most notable first.
    pub fn advance(&mut self, network: &Network, tick: &TickRecord) -> Vec<Change> {
        let min_size = self.filter.min_size.map_or(1, NonZeroU32::get);
        let min_ticks = self.filter.min_ticks.map_or(1, NonZeroU32::get) as usize;
        let flips = self.flips_at_source(tick);
        let area_of = |sensor| area::of_sensor(network, self.metres_per_unit, sensor);
        self.components.flip(&network.mesh, &flips, &area_of);
        let regions = match self.source {
            RegionSource::Sensors => &tick.regions,
            _ => &self.names.advance(&network.mesh, &self.components, tick.tick),
        };

        let ground = Ground { network, components: &self.components, flips: &flips };
        let frames = &mut self.window.frames;
        let mut empty = Frame::default();
        let last = frames.back_mut().unwrap_or(&mut empty);
        let mut frame = Frame::after(last, tick.tick, regions, min_size, ground);
        frame.place_holes(&tick.events, ground);
        tracks::carry(last, &mut frame, min_ticks > 1, ground);
        frames.push_back(frame);
        if frames.len() > min_ticks {
            frames.pop_front();
        }
        if frames.len() < min_ticks {
            return Vec::new();
        }

        let since = frames[0].tick;
        let mut findings = self.window.judge_oldest();
        findings.sort_by_key(|it| (it.kind, Reverse(it.before.iter().chain(&it.after).map(|it| it.n).max())));
        let change = |finding: Finding| Change {
            text: words::sentence(&finding),
            kind: finding.kind,
            before: finding.before,
            after: finding.after,
            holes: finding.holes,
            since,
            place: finding.sensor.map(|sensor| Place::of(network, sensor)),
            source: self.source,
        };
        findings.into_iter().map(change).collect()
    }

    fn flips_at_source(&mut self, tick: &TickRecord) -> Vec<SensorId> {
        let sampled = [&tick.turned_on[..], &tick.turned_off].concat();
        let differing = match (self.source, &tick.sink) {
            (RegionSource::Sensors, _) => tick.pending.clone(),
            (RegionSource::BaseStation, Some(sink)) if sink.betti.is_some() => sink.misread.clone(),
            // A base station that knows nothing has seen no change, and least of all that the fire is out.
            (RegionSource::BaseStation, _) => named_oddly_often(&[&sampled, &self.differing]),
            (RegionSource::GroundTruth, _) => Vec::new(),
        };
        let flips = named_oddly_often(&[&sampled, &self.differing, &differing]);
        self.differing = differing;
        flips
    }
}

/// The symmetric difference of the lists, sorted.
fn named_oddly_often(lists: &[&[SensorId]]) -> Vec<SensorId> {
    let mut all = lists.concat();
    all.sort();
    all.chunk_by(SensorId::eq).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect()
}

impl Place {
    fn of(network: &Network, sensor: SensorId) -> Self {
        let [x, y] = network.positions[sensor as usize];
        let degrees = network.coordinates.get(sensor as usize).copied();
        let (longitude, latitude) = degrees.map(|[longitude, latitude]| (longitude, latitude)).unzip();
        Self { sensor, name: words::place(network, sensor), x, y, longitude, latitude }
    }
}
