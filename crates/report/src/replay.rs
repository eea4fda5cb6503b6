//! Rebuilds the state of the network from a record's ticks, which hold only changes.

use crate::Excerpt;
use bettinet_record::{
    ChangeFinder, Lineage, RecordError, Recording, Routes, TICKS_FILE, TickRecord, TrueRegions,
};
use bettinet_topology::{Label, SensorId, Truth};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Replay {
    /// Each sensor's sampled reading.
    pub sampled: Vec<bool>,
    pub dead: Vec<bool>,
    pub sensors_on: usize,
    pub sensors_dead: usize,
    /// The regions of the readings that sensors have acted on.
    pub adopted: Truth,
    pub lineage: Lineage,
    pub routes: Routes,
    /// Where sensors hold no regions, these take their place in each tick.
    true_regions: Option<TrueRegions>,
    pending: Vec<SensorId>,
}

/// A connected set of sensors that have acted on being on.
pub struct Component {
    pub label: Label,
    /// The place in the tick's `regions` of what its lowest holder holds.
    pub region: Option<usize>,
}

/// Calls `visit` on each tick of the excerpt, with the changes that `changes` finds in place of the stored ones.
/// Returns what a reader should know about the record.
pub fn play(
    Excerpt { recording, ticks: wanted, labels, .. }: &Excerpt,
    changes: &mut ChangeFinder,
    mut visit: impl FnMut(&TickRecord, &Replay) -> Result<(), RecordError>,
) -> Result<Vec<String>, RecordError> {
    let mut replay = Replay::new(recording);
    let mut ticks = recording.ticks()?;
    let mut last = 0;
    let path = recording.folder.join(TICKS_FILE);
    while last < *wanted.end()
        && let Some(mut tick) = ticks.next().transpose()?
    {
        if tick.tick != last + 1 {
            let problem = format_args!("tick {} stands where tick {} should", tick.tick, last + 1);
            return Err(RecordError::damaged(&path, problem));
        }
        last = tick.tick;
        replay.advance(recording, &mut tick);
        tick.changes = changes.advance(&recording.network, &tick);
        if wanted.contains(&last) {
            labels.name_places(&mut tick.changes);
            visit(&tick, &replay)?;
        }
    }
    if last < *wanted.start() && *wanted.end() < u32::MAX {
        return Err(RecordError::new(&path, format_args!("ends at tick {last}; give `--tick` up to that")));
    }
    let summary = &recording.run.summary;
    let mut notes = Vec::from_iter(summary.stopped.iter().map(|why| format!("The run ended early: {why}.")));
    if ticks.was_cut_off() || last < summary.ticks.min(*wanted.end()) {
        notes.push(format!("{TICKS_FILE} is cut off after tick {last}."));
    }
    if replay.has_true_regions() {
        notes.push("The sensors hold no region ids, so the regions are taken from the ground truth.".into());
    }
    Ok(notes)
}

impl Replay {
    fn new(recording: &Recording) -> Self {
        let mesh = &recording.network.mesh;
        Self {
            sampled: vec![false; mesh.len()],
            dead: vec![false; mesh.len()],
            sensors_on: 0,
            sensors_dead: 0,
            adopted: Truth::new(mesh),
            lineage: Lineage::default(),
            routes: Routes::new(mesh.len()),
            true_regions: recording.lacks_regions().then(|| TrueRegions::new(mesh)),
            pending: Vec::new(),
        }
    }

    pub fn has_true_regions(&self) -> bool {
        self.true_regions.is_some()
    }

    /// As the exports have it.
    pub fn source_of_regions(&self) -> &'static str {
        if self.has_true_regions() { "ground truth" } else { "sensors" }
    }

    fn advance(&mut self, recording: &Recording, tick: &mut TickRecord) {
        if let Some(true_regions) = &mut self.true_regions {
            tick.regions = true_regions.advance(&recording.network.mesh, tick);
            tick.sensors = None;
            // Earlier releases stored no regions for none known.
            tick.take_betti_from_base_station();
        }
        if let Some(sink) = &tick.sink {
            self.routes.follow(sink);
        }
        set_flags(&mut self.sampled, &mut self.sensors_on, &tick.turned_off, &tick.turned_on);
        set_flags(&mut self.dead, &mut self.sensors_dead, &tick.rebooted, &tick.died);
        let mut flips = [&tick.turned_on[..], &tick.turned_off, &tick.pending, &self.pending].concat();
        self.pending.clone_from(&tick.pending);
        self.pending.sort_unstable();
        flips.sort_unstable();
        flips.dedup();
        flips.retain(|&sensor| {
            let is_on = self.sampled[sensor as usize] != self.pending.binary_search(&sensor).is_ok();
            is_on != self.adopted.is_on(sensor)
        });
        self.adopted.flip(&recording.network.mesh, &flips);
        self.lineage.advance(&tick.regions);
    }

    /// In order of their lowest sensors.
    pub fn components(&self, tick: &TickRecord) -> Vec<Component> {
        let mut anchors: Vec<_> =
            tick.regions.iter().enumerate().filter_map(|(at, region)| Some((region.sensor?, at))).collect();
        anchors.sort_unstable();
        let mut held = FxHashMap::default();
        for (sensor, at) in anchors {
            held.entry(self.adopted.label(sensor)).or_insert(at);
        }
        let mut listed = FxHashSet::default();
        let mut components = Vec::new();
        for sensor in 0..self.sampled.len() as SensorId {
            if let Some(label) = self.adopted.label(sensor)
                && listed.insert(label)
            {
                components.push(Component { label, region: held.get(&Some(label)).copied() });
            }
        }
        components
    }
}

/// Clears some flags and then sets others, keeping count of those that are set.
fn set_flags(flags: &mut [bool], count: &mut usize, cleared: &[SensorId], set: &[SensorId]) {
    for (sensors, value) in [(cleared, false), (set, true)] {
        for &sensor in sensors {
            *count += usize::from(value);
            *count -= usize::from(std::mem::replace(&mut flags[sensor as usize], value));
        }
    }
}
