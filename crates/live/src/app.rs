//! What the view knows, and when it asks for more.

use crate::{
    Click, ExitReason, Request, RunInfo, Update, camera::Camera, colours::RegionColours, history::History,
    raster::Raster,
};
use bettinet_emulator::Inspection;
use bettinet_record::{Routes, TickRecord, TrueRegions};
use bettinet_scenario::Action;
use bettinet_topology::SensorId;
use ratatui::style::Color;
use std::{
    collections::BTreeSet,
    time::{Duration, Instant},
};

/// Ticks per second; the last is as fast as they come.
pub const SPEEDS: [f64; 8] = [0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, f64::INFINITY];

pub struct App {
    pub run_info: RunInfo,
    /// The latest tick, without its snapshot.
    pub tick: TickRecord,
    pub values: Vec<Option<f32>>,
    /// The colour of the region that each sensor holds.
    pub colours: Vec<Option<Color>>,
    pub region_colours: RegionColours,
    /// Where sensors hold no regions, the map shows these.
    pub true_regions: Option<TrueRegions>,
    pub routes: Routes,
    pub dead: BTreeSet<SensorId>,
    pub history: History,

    pub camera: Camera,
    /// The map as last drawn, which is what the mouse points at.
    pub raster: Raster,
    pub shows_regions: bool,
    pub shows_routes: bool,
    pub shows_help: bool,
    pub selected: Option<SensorId>,
    pub leans_left: bool,
    pub inspection: Option<(SensorId, Option<Inspection>)>,
    /// The sensor and tick of the last inspection that was asked for.
    inspected: Option<(SensorId, u32)>,
    /// Clicks that wait for the next tick.
    pub clicks: Vec<Click>,
    /// What dragging the mouse does.
    pub drag_action: Option<Action>,

    pub speed: usize,
    pub is_paused: bool,
    pub steps_wanted: u32,
    /// When the tick that is under way was asked for.
    pub tick_began: Option<Instant>,
    last_asked: Option<Instant>,
    pub exit_reason: Option<ExitReason>,
}

impl App {
    pub fn new(run_info: RunInfo, is_paused: bool) -> Self {
        let sensors = run_info.network.mesh.len();
        Self {
            tick: TickRecord::default(),
            values: vec![None; sensors],
            colours: vec![None; sensors],
            region_colours: RegionColours::default(),
            true_regions: (!run_info.holds_regions).then(|| TrueRegions::new(&run_info.network.mesh)),
            routes: Routes::new(sensors),
            dead: BTreeSet::new(),
            history: History::default(),
            camera: Camera::new(&run_info.network),
            raster: Raster::default(),
            shows_regions: true,
            shows_routes: true,
            shows_help: false,
            selected: None,
            leans_left: false,
            inspection: None,
            inspected: None,
            clicks: Vec::new(),
            drag_action: None,
            speed: 3,
            is_paused,
            steps_wanted: 0,
            tick_began: None,
            last_asked: None,
            exit_reason: None,
            run_info,
        }
    }

    pub fn has_finished(&self) -> bool {
        self.run_info.ticks.is_some_and(|ticks| self.tick.tick >= ticks)
    }

    /// `None` if no tick will be asked for until something else happens.
    pub fn until_next_tick(&self, now: Instant) -> Option<Duration> {
        if self.tick_began.is_some() || self.has_finished() || (self.is_paused && self.steps_wanted == 0) {
            return None;
        }
        let period = Duration::from_secs_f64(1.0 / SPEEDS[self.speed]);
        let last_asked = self.last_asked.filter(|_| !self.is_paused);
        Some(last_asked.map_or(Duration::ZERO, |asked| (asked + period).saturating_duration_since(now)))
    }

    /// How long the running tick has taken, once that is long enough to wonder about.
    pub fn slow_tick(&self, now: Instant) -> Option<Duration> {
        Some(now - self.tick_began?).filter(|taken| *taken >= Duration::from_secs(1))
    }

    pub fn next_request(&mut self, now: Instant) -> Option<Request> {
        let wanted = self.selected.map(|sensor| (sensor, self.tick.tick));
        if self.tick_began.is_none() && wanted.is_some() && wanted != self.inspected {
            self.inspected = wanted;
            return self.selected.map(Request::Inspect);
        }
        self.until_next_tick(now).filter(Duration::is_zero)?;
        self.tick_began = Some(now);
        self.last_asked = Some(now);
        self.steps_wanted = self.steps_wanted.saturating_sub(1);
        Some(Request::Tick(std::mem::take(&mut self.clicks)))
    }

    fn colour_regions(&mut self, tick: &mut TickRecord) {
        let snapshot = tick.sensors.take().unwrap_or_default();
        if let Some(true_regions) = &mut self.true_regions {
            self.region_colours.follow(&true_regions.advance(&self.run_info.network.mesh, tick));
            for (sensor, colour) in (0..).zip(&mut self.colours) {
                *colour = true_regions.id_of(sensor).map(|id| self.region_colours.of(id));
            }
            return;
        }
        self.region_colours.follow(&tick.regions);
        self.colours.fill(None);
        for row in snapshot {
            self.colours[row.0 as usize] = Some(self.region_colours.of(row.1));
        }
    }

    pub fn apply(&mut self, update: Update) {
        match update {
            Update::Inspection(sensor, inspection) => self.inspection = Some((sensor, inspection)),
            Update::Tick(mut tick, values) => {
                self.colour_regions(&mut tick);
                if let Some(sink) = &tick.sink {
                    self.routes.follow(sink);
                }
                for sensor in &tick.rebooted {
                    self.dead.remove(sensor);
                }
                self.dead.extend(&tick.died);
                self.history.add(&tick, &self.tick, &self.run_info.network);
                self.tick = *tick;
                self.values = values;
                self.tick_began = None;
            }
        }
    }
}
