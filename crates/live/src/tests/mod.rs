//! The view on a real emulation, drawn to a buffer.

mod base_station;
mod controls;
mod screens;

use crate::{Request, RunInfo, Update, app::App, draw};
use bettinet_emulator::{Emulation, Firmware, Options, settings::Engine};
use bettinet_scenario::{Field, Scenario};
use bettinet_topology::SensorId;
use ratatui::{
    buffer::{Buffer, Cell},
    crossterm::event::{Event, KeyCode, KeyModifiers, MouseEvent, MouseEventKind},
    layout::{Position, Rect},
};
use std::{sync::Arc, time::Instant};

const NINE_EVENTS: &str = include_str!("../../../../config/nine-events.toml");
const BARE_GROUND: &str = "[network]\nhex = '9x9'\n[field]\nignitions = 0\nlightning = 0\nspread = 0";

struct Harness {
    app: App,
    emulation: Emulation,
    field: Box<dyn Field>,
    buffer: Buffer,
}

impl Harness {
    /// Paused, in a window of 80x24.
    fn new(scenario: &str) -> Self {
        let mut scenario: Scenario = toml::from_str(scenario).unwrap();
        scenario.engine.kind = Engine::Sim;
        let world = scenario.build().unwrap();
        let network = Arc::new(world.network);
        let firmware = Firmware::built_in(&scenario.protocol);
        let run_info = RunInfo::new(&firmware, &scenario, network.clone(), &*world.field);
        let options = Options { snapshots: true, keep_recent_messages: true, ..Options::default() };
        let emulation = Emulation::start_with(network, &firmware, &scenario.settings(), options).unwrap();
        let mut harness =
            Self { app: App::new(run_info, true), emulation, field: world.field, buffer: Buffer::default() };
        harness.resize(80, 24);
        harness
    }

    fn resize(&mut self, width: u16, height: u16) {
        self.buffer.resize(Rect::new(0, 0, width, height));
        self.settle();
    }

    /// Answers all that the view asks, and draws it.
    fn settle(&mut self) {
        let now = Instant::now();
        while let Some(request) = self.app.next_request(now) {
            let update = match request {
                Request::Inspect(sensor) => Update::Inspection(sensor, self.emulation.inspect(sensor)),
                Request::Tick(clicks) => {
                    for (sensor, action) in clicks {
                        assert!(self.field.intervene(sensor, action));
                    }
                    let tick = self.emulation.step(self.field.next_sample().unwrap().unwrap()).unwrap();
                    Update::tick(tick, &self.app.run_info.network, &*self.field)
                }
            };
            self.app.apply(update);
        }
        self.buffer.reset();
        draw::screen(&mut self.app, now, &mut self.buffer);
    }

    fn press(&mut self, keys: impl IntoIterator<Item = KeyCode>) {
        for key in keys {
            self.app.handle(&Event::Key(key.into()));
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
