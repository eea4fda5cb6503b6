//! The view on a real emulation, drawn to a buffer.

mod controls;
mod screens;

use crate::{Request, Stage, Update, app::App, draw};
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

struct Rig {
    app: App,
    emulation: Emulation,
    field: Box<dyn Field>,
    buffer: Buffer,
}

impl Rig {
    /// Paused, in a window of 80x24.
    fn new(scenario: &str) -> Self {
        let mut scenario: Scenario = toml::from_str(scenario).unwrap();
        scenario.engine.kind = Engine::Sim;
        let world = scenario.build().unwrap();
        let (network, firmware) = (Arc::new(world.network), Firmware::built_in(&scenario.protocol));
        let stage = Stage::new(firmware.name(), &scenario, network.clone(), &*world.field);
        let options = Options { snapshots: true, keep_recent_messages: true, ..Options::default() };
        let emulation = Emulation::start_with(network, &firmware, &scenario.settings(), options).unwrap();
        let mut rig =
            Self { app: App::new(stage, true), emulation, field: world.field, buffer: Buffer::default() };
        rig.resize(80, 24);
        rig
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
                    clicks
                        .into_iter()
                        .for_each(|(sensor, action)| assert!(self.field.intervene(sensor, action)));
                    let tick = self.emulation.step(self.field.next_sample().unwrap().unwrap()).unwrap();
                    Update::tick(tick, &self.app.stage.network, &*self.field)
                }
            };
            self.app.take(update);
        }
        self.buffer.reset();
        draw::screen(&mut self.app, now, &mut self.buffer);
    }

    fn press(&mut self, keys: impl IntoIterator<Item = KeyCode>) {
        keys.into_iter().for_each(|key| _ = self.app.handle(&Event::Key(key.into())));
        self.settle();
    }

    fn type_in(&mut self, letters: &str) {
        self.press(letters.chars().map(KeyCode::Char));
    }

    fn place_of(&self, sensor: SensorId) -> Position {
        self.app.raster.cell_of(self.app.place(sensor)).expect("the sensor is on the map")
    }

    fn point(&mut self, kind: MouseEventKind, sensor: SensorId) {
        let Position { x: column, y: row } = self.place_of(sensor);
        self.app.handle(&Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }));
        self.settle();
    }

    fn cell(&self, sensor: SensorId) -> &Cell {
        &self.buffer[self.place_of(sensor)]
    }

    fn text(&self) -> String {
        let rows = self.buffer.content.chunks(self.buffer.area.width.max(1).into());
        rows.map(|row| row.iter().map(Cell::symbol).collect::<String>() + "\n").collect()
    }

    #[track_caller]
    fn expect(&self, phrases: &[&str]) {
        let text = self.text();
        phrases.iter().for_each(|phrase| assert!(text.contains(phrase), "no `{phrase}` in\n{text}"));
    }
}
