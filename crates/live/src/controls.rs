//! Keys and the mouse.

use crate::{
    Ending,
    app::{App, SPEEDS},
};
use bettinet_scenario::Action;
use bettinet_topology::SensorId;
use ratatui::{
    crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind},
    layout::Position,
};

impl App {
    /// Returns whether the screen may have changed.
    pub fn handle(&mut self, event: &Event) -> bool {
        match event {
            Event::Key(key) if !key.is_release() => self.press(key),
            Event::Mouse(mouse) if mouse.kind != MouseEventKind::Moved => _ = self.point(mouse),
            Event::Resize(..) => {}
            _ => return false,
        }
        true
    }

    fn press(&mut self, key: &KeyEvent) {
        let showed_help = std::mem::take(&mut self.shows_help);
        match key.code {
            KeyCode::Char('c') if key.modifiers.contains(KeyModifiers::CONTROL) => {
                self.ending = Some(Ending::Interrupted);
            }
            _ if key.modifiers.contains(KeyModifiers::CONTROL) => {}
            KeyCode::Char('q' | 'Q') => self.ending = Some(Ending::Quit),
            KeyCode::Char(' ' | 'p') => (self.is_paused, self.steps_wanted) = (!self.is_paused, 0),
            KeyCode::Char('s' | '.') => (self.is_paused, self.steps_wanted) = (true, self.steps_wanted + 1),
            KeyCode::Char('+' | '=') => self.speed = (self.speed + 1).min(SPEEDS.len() - 1),
            KeyCode::Char('-' | '_') => self.speed = self.speed.saturating_sub(1),
            KeyCode::Char('h') => self.shows_regions = !self.shows_regions,
            KeyCode::Char('?') => self.shows_help = !showed_help,
            KeyCode::Char('z') => self.camera.zoom(2.0, self.selected.map(|sensor| self.place(sensor))),
            KeyCode::Char('x') => self.camera.zoom(0.5, None),
            KeyCode::Char('e') => self.select_next_event(),
            KeyCode::Char('i') => self.selected.into_iter().for_each(|at| self.click(at, Action::Ignite)),
            KeyCode::Char('d') => self.selected.into_iter().for_each(|at| self.click(at, Action::Douse)),
            KeyCode::Left => self.move_selection([-1.0, 0.0], key),
            KeyCode::Right => self.move_selection([1.0, 0.0], key),
            KeyCode::Up => self.move_selection([0.0, 1.0], key),
            KeyCode::Down => self.move_selection([0.0, -1.0], key),
            KeyCode::Esc if !showed_help => self.selected = None,
            _ => {}
        }
    }

    fn point(&mut self, mouse: &MouseEvent) -> Option<()> {
        let sensor = self.raster.sensor_at(Position::new(mouse.column, mouse.row))?;
        match mouse.kind {
            MouseEventKind::Down(MouseButton::Left) if self.stage.is_fire => {
                let burns = self.values[sensor as usize].is_some_and(|heat| heat > self.stage.scale[1]);
                self.brush = Some(if burns { Action::Douse } else { Action::Ignite });
                self.click(sensor, self.brush?);
            }
            MouseEventKind::Drag(MouseButton::Left) => self.click(sensor, self.brush?),
            MouseEventKind::Down(_) => self.selected = Some(sensor),
            MouseEventKind::ScrollUp => self.camera.zoom_about(1.25, self.place(sensor)),
            MouseEventKind::ScrollDown => self.camera.zoom_about(0.8, self.place(sensor)),
            _ => {}
        }
        Some(())
    }

    fn click(&mut self, sensor: SensorId, action: Action) {
        if self.stage.is_fire && !self.has_finished() {
            self.clicks.retain(|&(clicked, _)| clicked != sensor);
            self.clicks.push((sensor, action));
        }
    }

    pub fn place(&self, sensor: SensorId) -> [f64; 2] {
        self.stage.network.positions[sensor as usize]
    }

    fn select(&mut self, sensor: Option<SensorId>) {
        self.selected = sensor.or(self.selected);
        if let Some(sensor) = sensor.filter(|&sensor| self.raster.cell_of(self.place(sensor)).is_none()) {
            self.camera.zoom(1.0, Some(self.place(sensor)));
        }
    }

    /// Goes through the tick's marked events, the most notable first.
    fn select_next_event(&mut self) {
        let sensors: Vec<_> = crate::history::notable(&self.tick).iter().map(|event| event.sensor).collect();
        let after = sensors.iter().position(|&sensor| Some(sensor) == self.selected).map_or(0, |at| at + 1);
        self.select(sensors.get(after).or(sensors.first()).copied());
    }

    /// To the nearest sensor in that direction, linked or not, so that islands can be reached.
    fn move_selection(&mut self, [east, north]: [f64; 2], key: &KeyEvent) {
        const LEAP_PIXELS: f64 = 10.0;
        let from = self.selected.map_or(self.camera.centre(), |sensor| self.place(sensor));
        let pixels = if key.modifiers.contains(KeyModifiers::SHIFT) { LEAP_PIXELS } else { 1.0 };
        let stride = pixels / self.raster.pixels_per_unit();
        let cost = |sensor: SensorId| {
            let (x, y) = (self.place(sensor)[0] - from[0], self.place(sensor)[1] - from[1]);
            let (ahead, aside) = (x * east + y * north, y * east - x * north);
            // On a hex grid, up is as much left as right; leaning by turns keeps to a column.
            let lean = 1e-6 * aside * if self.leans_left { 1.0 } else { -1.0 };
            match self.selected {
                None => Some(x.hypot(y)),
                Some(_) => (ahead > 0.0).then(|| (ahead - stride).hypot(aside) + 0.5 * aside.abs() + lean),
            }
        };
        let costs = self.stage.network.mesh.sensors().filter_map(|sensor| Some((cost(sensor)?, sensor)));
        let nearest = costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, sensor)| sensor);
        self.leans_left = !self.leans_left;
        self.select(nearest);
    }
}
