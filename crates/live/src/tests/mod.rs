//! The view on a real emulation, drawn to a buffer.

mod base_station;
mod controls;
mod messages;
mod past_ticks;
mod screens;

use crate::{MOST_LINK_EVENTS, Request, RunInfo, Update, app::App, draw};
use bettinet_emulator::{Emulation, Firmware, Options, settings::Engine};
use bettinet_record::trace::LinkLog;
use bettinet_scenario::{Field, Scenario};
use bettinet_topology::SensorId;
use ratatui::{
    buffer::{Buffer, Cell},
    crossterm::event::{Event, KeyCode, KeyModifiers, MouseEvent, MouseEventKind},
    layout::{Position, Rect},
};
use std::{
    sync::Arc,
    time::{Duration, Instant},
};

const NINE_EVENTS: &str = include_str!("../../../../config/nine-events.toml");
const BARE_GROUND: &str = "[network]\nhex = '9x9'\n[field]\nignitions = 0\nlightning = 0\nspread = 0";

struct Harness {
    app: App,
    emulation: Emulation,
    field: Box<dyn Field>,
    link_log: Arc<LinkLog>,
    buffer: Buffer,
    now: Instant,
    /// As a stream would, it leaves a request for a later tick unanswered.
    ticks_available: u32,
}

impl Harness {
    /// Paused, in a window of 80x24.
    fn new(scenario: &str) -> Self {
        Self::with(scenario, Engine::Sim, MOST_LINK_EVENTS)
    }

    fn with(scenario: &str, engine: Engine, most_link_events: usize) -> Self {
        let mut scenario: Scenario = toml::from_str(scenario).unwrap();
        scenario.engine.kind = engine;
        let world = scenario.build().unwrap();
        let network = Arc::new(world.network);
        let firmware = Firmware::built_in(&scenario.protocol);
        let mut run_info = RunInfo::new(&firmware, &scenario, network.clone(), &*world.field);
        let link_log = Arc::new(LinkLog::new(most_link_events));
        let options = Options {
            snapshots: true,
            keep_recent_messages: true,
            link_log: Some(link_log.clone()),
            ..Options::default()
        };
        let emulation = Emulation::start_with(network, &firmware, &scenario.settings(), options).unwrap();
        link_log.take();
        run_info.changes_note = emulation.changes_note().map(Into::into);
        let mut harness = Self {
            app: App::new(run_info, true),
            emulation,
            field: world.field,
            link_log,
            buffer: Buffer::default(),
            now: Instant::now(),
            ticks_available: u32::MAX,
        };
        harness.resize(80, 24);
        harness
    }

    fn resize(&mut self, width: u16, height: u16) {
        self.buffer.resize(Rect::new(0, 0, width, height));
        self.settle();
    }

    fn settle(&mut self) {
        self.answer();
        self.buffer.reset();
        draw::screen(&mut self.app, self.now, &mut self.buffer);
    }

    /// Answers all that the view asks.
    fn answer(&mut self) {
        self.app.play(self.now);
        while let Some(request) = self.app.next_request(self.now) {
            match request {
                Request::Inspect(sensor) => {
                    self.app.apply(Update::Inspection(sensor, self.emulation.inspect(sensor)))
                }
                Request::Tick(_) if self.app.history.latest().tick() >= self.ticks_available => {}
                Request::Tick(clicks) => {
                    for (sensor, action) in clicks {
                        assert!(self.field.intervene(sensor, action));
                    }
                    self.run_tick();
                }
            }
            self.app.play(self.now);
        }
    }

    fn run_tick(&mut self) {
        let Some(sample) = self.field.next_sample().unwrap() else { return self.app.apply(Update::End) };
        let tick = self.emulation.step(sample).unwrap();
        self.app.apply(Update::tick(tick, &self.app.run_info.network, &*self.field, &self.link_log));
    }

    fn wait(&mut self, ms: u64) {
        self.now += Duration::from_millis(ms);
        self.settle();
    }

    fn press(&mut self, keys: impl IntoIterator<Item = KeyCode>) {
        for key in keys {
            self.app.handle(&Event::Key(key.into()));
            self.answer();
        }
        self.settle();
    }

    fn type_in(&mut self, letters: &str) {
        self.press(letters.chars().map(KeyCode::Char));
    }

    fn cell_position(&self, sensor: SensorId) -> Position {
        self.app.raster.cell_of(self.app.position(sensor)).expect("the sensor is on the map")
    }

    fn handle_mouse(&mut self, kind: MouseEventKind, sensor: SensorId) {
        let Position { x: column, y: row } = self.cell_position(sensor);
        self.app.handle(&Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }));
        self.settle();
    }

    fn cell(&self, sensor: SensorId) -> &Cell {
        &self.buffer[self.cell_position(sensor)]
    }

    fn text(&self) -> String {
        let rows = self.buffer.content.chunks(self.buffer.area.width.max(1).into());
        rows.map(|row| row.iter().map(Cell::symbol).collect::<String>() + "\n").collect()
    }

    #[track_caller]
    fn expect(&self, phrases: &[&str]) {
        let text = self.text();
        for phrase in phrases {
            assert!(text.contains(phrase), "no `{phrase}` in\n{text}");
        }
    }
}
