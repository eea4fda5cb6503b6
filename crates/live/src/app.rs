//! What the view knows, which tick it shows, and when it asks for more.

use crate::{
    Click, ExitReason, Request, RunInfo, Update,
    camera::Camera,
    event_log::Topic,
    history::History,
    kinds::{KindFilter, KindStyles},
    message_steps::MessageSteps,
    pace::{Pace, Unit},
    raster::Raster,
    tick_state::{TickFollower, TickState},
};
use bettinet_emulator::Inspection;
use bettinet_scenario::Action;
use bettinet_topology::SensorId;
use std::{
    rc::Rc,
    time::{Duration, Instant},
};

pub struct App {
    pub run_info: RunInfo,
    follower: TickFollower,
    pub history: History,
    /// The tick on the screen, which need not be the latest.
    pub shown: Rc<TickState>,
    /// Its messages, while the map shows them.
    pub messages: Option<MessageSteps>,
    kind_styles: KindStyles,
    kind_filter: KindFilter,

    pub camera: Camera,
    /// The map as last drawn, which is what the mouse points at.
    pub raster: Raster,
    pub shows_regions: bool,
    pub shows_routes: bool,
    pub shows_help: bool,
    pub topic: Topic,
    pub selected: Option<SensorId>,
    pub leans_left: bool,
    /// The sensor and tick of the last inspection that was asked for.
    inspected: Option<(SensorId, u32)>,
    /// The last one that came, with its sensor and tick.
    inspection: Option<(SensorId, u32, Inspection)>,
    /// Clicks that wait for the next tick.
    pub clicks: Vec<Click>,
    /// What dragging the mouse does.
    pub drag_action: Option<Action>,

    pub pace: Pace,
    /// The next tick is to be shown as soon as it comes.
    awaits_tick: bool,
    /// When the tick that is under way was asked for.
    pub tick_began: Option<Instant>,
    pub exit_reason: Option<ExitReason>,
}

impl App {
    pub fn new(run_info: RunInfo, is_paused: bool) -> Self {
        let history = History::new(TickState::before_first_tick(run_info.network.mesh.len()));
        Self {
            follower: TickFollower::new(&run_info),
            shown: history.latest().clone(),
            history,
            messages: None,
            kind_styles: KindStyles::default(),
            kind_filter: KindFilter::default(),
            camera: Camera::new(&run_info.network),
            raster: Raster::default(),
            shows_regions: true,
            shows_routes: true,
            shows_help: false,
            topic: Topic::Changes,
            selected: None,
            leans_left: false,
            inspected: None,
            inspection: None,
            clicks: Vec::new(),
            drag_action: None,
            pace: Pace::new(is_paused),
            awaits_tick: false,
            tick_began: None,
            exit_reason: None,
            run_info,
        }
    }

    pub fn position(&self, sensor: SensorId) -> [f64; 2] {
        self.run_info.network.positions[sensor as usize]
    }

    pub fn has_finished(&self) -> bool {
        self.run_info.ticks.is_some_and(|ticks| self.history.latest().tick() >= ticks)
    }

    pub fn shows_latest(&self) -> bool {
        self.shown.tick() == self.history.latest().tick()
    }

    /// Whether the stream waits, since one more tick would push out one that has not been shown.
    pub fn holds_up_stream(&self) -> bool {
        let is_full = self.shown.tick() < self.history.oldest().tick();
        self.run_info.is_stream && self.run_info.can_wait && is_full && !self.has_finished()
    }

    pub fn unit(&self) -> Unit {
        if self.messages.is_some() { Unit::Step } else { Unit::Tick }
    }

    fn has_next_step(&self) -> bool {
        !self.pace.is_paused && self.messages.as_ref().is_some_and(MessageSteps::has_next)
    }

    /// `None` if the picture stands still until something else happens.
    pub fn until_next_move(&self, now: Instant) -> Option<Duration> {
        let is_at_end = self.has_finished() && self.shows_latest() && !self.has_next_step();
        self.pace.until_due(now, self.unit()).filter(|_| !self.awaits_tick && !is_at_end)
    }

    /// How far the step's messages have come, from 0 to 1; `None` unless they are moving.
    pub fn share_of_step(&self, now: Instant) -> Option<f64> {
        let is_moving = self.messages.is_some() && self.until_next_move(now).is_some();
        is_moving.then(|| self.pace.share_of_step(now))
    }

    /// How long the running tick has taken, once that is long enough to wonder about.
    pub fn slow_tick(&self, now: Instant) -> Option<Duration> {
        Some(now - self.tick_began?).filter(|taken| *taken >= Duration::from_secs(1))
    }

    /// Goes on to the next step or tick if that is due, and returns whether it was.
    pub fn play(&mut self, now: Instant) -> bool {
        let mut has_moved = false;
        while self.until_next_move(now) == Some(Duration::ZERO) {
            if self.has_next_step() {
                self.move_steps(1);
            } else if let Some(next) = self.history.after(self.shown.tick()) {
                self.show(next);
            } else {
                self.awaits_tick = true;
            }
            self.pace.note_move(now);
            has_moved = true;
        }
        has_moved
    }

    pub fn next_request(&mut self, now: Instant) -> Option<Request> {
        let wanted = self.selected.map(|sensor| (sensor, self.history.latest().tick()));
        // A stream's next tick may be minutes off, and its run answers while it waits.
        let can_answer = self.tick_began.is_none() || self.run_info.is_stream;
        if can_answer && wanted.is_some() && wanted != self.inspected {
            self.inspected = wanted;
            return self.selected.map(Request::Inspect);
        }
        // Others may wait for a stream's ticks, so it runs on while the user looks at an earlier one.
        let runs_ahead = self.run_info.is_stream && !self.holds_up_stream();
        if self.tick_began.is_some() || self.has_finished() || !(self.awaits_tick || runs_ahead) {
            return None;
        }
        self.tick_began = Some(now);
        Some(Request::Tick(std::mem::take(&mut self.clicks)))
    }

    pub fn apply(&mut self, update: Update) {
        match update {
            Update::Inspection(sensor, inside) => {
                self.inspection = inside.map(|inside| (sensor, self.history.latest().tick(), inside));
            }
            Update::Tick(tick) => {
                let state = self.follower.advance(&self.run_info, self.history.latest(), *tick);
                self.history.add(state, &self.run_info.network);
                self.tick_began = None;
                if std::mem::take(&mut self.awaits_tick) {
                    self.show(self.history.latest().clone());
                }
            }
            Update::End => {
                self.run_info.ticks = Some(self.history.latest().tick());
                self.tick_began = None;
                self.awaits_tick = false;
            }
        }
    }

    /// The sensor from the inside, if it was inspected in the shown tick.
    pub fn inside_of(&self, sensor: SensorId) -> Option<&Inspection> {
        let (inspected, tick, inside) = self.inspection.as_ref()?;
        (*inspected == sensor && *tick == self.shown.tick()).then_some(inside)
    }

    fn show(&mut self, state: Rc<TickState>) {
        self.shown = state;
        if self.messages.is_some() {
            self.open_messages();
        }
    }

    fn open_messages(&mut self) {
        let link_events = &self.shown.link_events;
        self.messages = Some(MessageSteps::new(link_events, &mut self.kind_styles, &self.kind_filter));
    }

    /// Pauses, and keeps the shown tick even if another is on its way.
    pub fn hold(&mut self) {
        self.pace.set_paused(true);
        self.awaits_tick = false;
    }

    pub fn show_previous_tick(&mut self) {
        self.hold();
        if let Some(previous) = self.history.before(self.shown.tick()) {
            self.show(previous);
        }
    }

    pub fn show_latest_tick(&mut self) {
        if !self.shows_latest() {
            self.show(self.history.latest().clone());
        }
    }

    pub fn toggle_messages(&mut self) {
        self.hold();
        if self.messages.take().is_none() {
            self.open_messages();
        }
    }

    /// Opens the messages at their first step, if they are closed.
    pub fn move_steps(&mut self, steps: isize) {
        match &mut self.messages {
            Some(messages) => messages.move_by(steps),
            None => self.open_messages(),
        }
    }

    /// `change` gets the kinds of the shown tick.
    pub fn filter_kinds(&mut self, change: impl FnOnce(&mut KindFilter, &[String])) {
        if let Some(messages) = &mut self.messages {
            change(&mut self.kind_filter, &messages.flow.kinds);
            messages.apply(&self.kind_filter);
        }
    }
}
