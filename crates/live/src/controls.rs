//! Keys and the mouse.

use crate::{ExitReason, app::App, event_log::Topic, kinds::KindFilter};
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
            Event::Mouse(mouse) if mouse.kind != MouseEventKind::Moved => self.handle_mouse(mouse),
            Event::Resize(..) => {}
            _ => return false,
        }
        true
    }

    fn press(&mut self, key: &KeyEvent) {
        let showed_help = std::mem::take(&mut self.shows_help);
        let has_shift = key.modifiers.contains(KeyModifiers::SHIFT);
        match key.code {
            KeyCode::Char('c') if key.modifiers.contains(KeyModifiers::CONTROL) => {
                self.exit_reason = Some(ExitReason::Interrupted);
            }
            _ if key.modifiers.contains(KeyModifiers::CONTROL) => {}
            KeyCode::Char('q' | 'Q') => self.exit_reason = Some(ExitReason::Quit),
            KeyCode::Char(' ' | 'p') => self.toggle_pause(),
            KeyCode::Char('s') => {
                self.pace.is_paused = true;
                self.pace.ticks_wanted += 1;
            }
            KeyCode::Char('b') => self.show_previous_tick(),
            KeyCode::Char('l') => self.show_latest_tick(),
            KeyCode::Char('+' | '=') => self.pace.change_speed(1),
            KeyCode::Char('-' | '_') => self.pace.change_speed(-1),
            KeyCode::Char('m') => self.toggle_messages(),
            KeyCode::Char(key @ ('.' | ',' | '>' | '<')) => self.step_messages(key),
            KeyCode::Char('f') => self.find_step(),
            KeyCode::Char('k') => self.filter_kinds(KindFilter::show_next_alone),
            KeyCode::Char('0') => self.filter_kinds(|filter, _| *filter = KindFilter::All),
            KeyCode::Char(digit @ '1'..='9') => {
                self.filter_kinds(|filter, kinds| filter.toggle(kinds, digit as usize - '1' as usize));
            }
            KeyCode::Char('h') => self.shows_regions = !self.shows_regions,
            KeyCode::Char('r') => self.shows_routes = !self.shows_routes,
            KeyCode::Char('?') => self.shows_help = !showed_help,
            KeyCode::Char('z') => self.camera.zoom(2.0, self.selected.map(|sensor| self.position(sensor))),
            KeyCode::Char('x') => self.camera.zoom(0.5, None),
            KeyCode::Char('e') => self.select_next_mark(),
            KeyCode::Char('v') => {
                self.topic = if self.topic == Topic::Changes { Topic::Events } else { Topic::Changes };
            }
            KeyCode::Char('i') => self.click_selected(Action::Ignite),
            KeyCode::Char('d') => self.click_selected(Action::Douse),
            KeyCode::Left => self.move_selection([-1.0, 0.0], has_shift),
            KeyCode::Right => self.move_selection([1.0, 0.0], has_shift),
            KeyCode::Up => self.move_selection([0.0, 1.0], has_shift),
            KeyCode::Down => self.move_selection([0.0, -1.0], has_shift),
            KeyCode::Esc if !showed_help => self.selected = None,
            _ => {}
        }
    }

    fn toggle_pause(&mut self) {
        // A tick that is under way is still shown, unless it may be minutes off.
        if self.run_info.is_stream && !self.pace.is_paused {
            self.hold();
        } else {
            self.pace.set_paused(!self.pace.is_paused);
        }
    }

    fn step_messages(&mut self, key: char) {
        let tenth = self.messages.as_ref().map_or(1, |messages| messages.count().div_ceil(10)) as isize;
        self.hold();
        self.move_steps(match key {
            '.' => 1,
            ',' => -1,
            '>' => tenth,
            _ => -tenth,
        });
    }

    /// Centres the map on the step's hop that is nearest to its middle.
    fn find_step(&mut self) {
        let Some(messages) = &self.messages else { return };
        let [x, y] = self.camera.centre();
        let distance = |position: &[f64; 2]| (position[0] - x).hypot(position[1] - y);
        let recipients = messages.hops_on_map().map(|hop| self.position(hop.to));
        let nearest = recipients.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        self.camera.zoom(1.0, nearest);
    }

    /// A click acts on the next tick, so it must be made on the picture of the latest.
    pub fn takes_clicks(&self) -> bool {
        self.run_info.is_fire && !self.has_finished() && self.shows_latest() && self.messages.is_none()
    }

    fn handle_mouse(&mut self, mouse: &MouseEvent) {
        let Some(sensor) = self.raster.sensor_at(Position::new(mouse.column, mouse.row)) else { return };
        match mouse.kind {
            MouseEventKind::Down(MouseButton::Left) if self.takes_clicks() => {
                let burns =
                    self.shown.values[sensor as usize].is_some_and(|heat| heat > self.run_info.scale[1]);
                let action = if burns { Action::Douse } else { Action::Ignite };
                self.drag_action = Some(action);
                self.click(sensor, action);
            }
            MouseEventKind::Drag(MouseButton::Left) => {
                if let Some(action) = self.drag_action {
                    self.click(sensor, action);
                }
            }
            MouseEventKind::Down(_) => self.selected = Some(sensor),
            MouseEventKind::ScrollUp => self.camera.zoom_about(1.25, self.position(sensor)),
            MouseEventKind::ScrollDown => self.camera.zoom_about(0.8, self.position(sensor)),
            _ => {}
        }
    }

    fn click_selected(&mut self, action: Action) {
        if let Some(sensor) = self.selected {
            self.click(sensor, action);
        }
    }

    fn click(&mut self, sensor: SensorId, action: Action) {
        if self.takes_clicks() {
            self.clicks.retain(|&(clicked, _)| clicked != sensor);
            self.clicks.push((sensor, action));
        }
    }
}
