//! All that the view draws of one tick. A record holds only changes, so each state follows from the last.

use crate::{FinishedTick, RunInfo, colours::RegionColours};
use bettinet_record::{Routes, SensorRow, TickRecord, TrueRegions, trace::LoggedEvents};
use bettinet_topology::SensorId;
use ratatui::style::Color;
use std::{collections::BTreeSet, rc::Rc};

#[derive(Default)]
pub struct TickState {
    pub record: TickRecord,
    pub values: Vec<Option<f32>>,
    /// The colour of the region that each sensor holds.
    pub colours: Vec<Option<Color>>,
    /// `None` without a base station.
    pub routes: Option<Rc<Routes>>,
    pub dead: BTreeSet<SensorId>,
    pub link_events: LoggedEvents,
}

impl TickState {
    pub fn before_first_tick(sensors: usize) -> Self {
        Self { values: vec![None; sensors], colours: vec![None; sensors], ..Self::default() }
    }

    pub fn tick(&self) -> u32 {
        self.record.tick
    }

    pub fn held_by(&self, sensor: SensorId) -> Option<SensorRow> {
        let rows = self.record.sensors.as_ref()?;
        rows.binary_search_by_key(&sensor, |row| row.0).ok().map(|at| rows[at])
    }

    /// Of the parts that grow with the network or its traffic.
    pub fn bytes(&self) -> usize {
        let record = &self.record;
        let has_own_routes = record.sink.as_ref().is_some_and(|sink| !sink.parents.is_empty());
        let sizes = [
            size_of_val(&self.values[..]),
            size_of_val(&self.colours[..]),
            size_of_val(&self.link_events.events[..]),
            size_of_val(record.sensors.as_deref().unwrap_or_default()),
            size_of_val(&record.events[..]),
            size_of_val(&record.regions[..]),
            size_of_val(&record.changes[..]),
            size_of::<SensorId>() * (record.turned_on.len() + record.turned_off.len() + self.dead.len()),
            size_of::<Option<SensorId>>() * if has_own_routes { self.values.len() } else { 0 },
        ];
        sizes.into_iter().sum()
    }
}

/// Makes each tick's state.
pub struct TickFollower {
    region_colours: RegionColours,
    /// Where sensors hold no regions, the map shows these.
    true_regions: Option<TrueRegions>,
}

impl TickFollower {
    pub fn new(run_info: &RunInfo) -> Self {
        let true_regions = (!run_info.holds_regions).then(|| TrueRegions::new(&run_info.network.mesh));
        Self { region_colours: RegionColours::default(), true_regions }
    }

    pub fn advance(&mut self, run_info: &RunInfo, before: &TickState, tick: FinishedTick) -> TickState {
        let FinishedTick { record, values, link_events } = tick;
        let colours = self.colour_regions(run_info, &record);
        let mut routes = before.routes.clone();
        if let Some(sink) = &record.sink {
            let routes = routes.get_or_insert_with(|| Rc::new(Routes::new(values.len())));
            if !sink.parents.is_empty() {
                Rc::make_mut(routes).follow(sink);
            }
        }
        let mut dead = before.dead.clone();
        for sensor in &record.rebooted {
            dead.remove(sensor);
        }
        dead.extend(&record.died);
        TickState { record, values, colours, routes, dead, link_events }
    }

    fn colour_regions(&mut self, run_info: &RunInfo, record: &TickRecord) -> Vec<Option<Color>> {
        let mesh = &run_info.network.mesh;
        if let Some(true_regions) = &mut self.true_regions {
            self.region_colours.follow(&true_regions.advance(mesh, record));
            let colour = |sensor| true_regions.id_of(sensor).map(|id| self.region_colours.of(id));
            return mesh.sensors().map(colour).collect();
        }
        self.region_colours.follow(&record.regions);
        let mut colours = vec![None; mesh.len()];
        for row in record.sensors.iter().flatten() {
            colours[row.0 as usize] = Some(self.region_colours.of(row.1));
        }
        colours
    }
}
