//! Messages on the map: a letter for each hop of the step, and a fading trail of those before it.

use super::lines::LinkLine;
use crate::{
    app::App,
    colours::{self, mix},
    message_steps::MessageSteps,
};
use bettinet_record::trace::{Hop, Loss};
use ratatui::{
    buffer::Buffer,
    style::{Color, Style},
    text::Span,
};

/// How many steps the trail reaches back.
const TRAIL_STEPS: usize = 16;
/// How far along its link a letter rests, so that it shows the direction and leaves the sensor in sight.
const RESTING_SHARE: f64 = 0.68;
/// On a link of fewer pixels the letter rests on the recipient.
const SHORTEST_LINK: f64 = 3.5;

pub fn loss_mark(is_collision: bool) -> Span<'static> {
    let style = Style::new().fg(colours::TEXT).bg(colours::LOSS).bold();
    Span::styled(if is_collision { "#" } else { "X" }, style)
}

pub fn is_collision(loss: Loss) -> bool {
    loss.cause() == "collision"
}

pub fn kind_mark(messages: &MessageSteps, kind: usize) -> Span<'static> {
    let style = messages.styles[kind];
    Span::styled(style.letter.to_string(), Style::new().fg(colours::BACKGROUND).bg(style.colour).bold())
}

pub fn mark(messages: &MessageSteps, hop: &Hop) -> Span<'static> {
    hop.loss.map_or_else(|| kind_mark(messages, hop.kind), |loss| loss_mark(is_collision(loss)))
}

/// The oldest first, and the current step last and brightest.
pub fn trail(messages: &MessageSteps) -> Vec<LinkLine> {
    // The way that the moving messages came matters more than what is over.
    let mut is_moving = vec![false; messages.styles.len()];
    for hop in messages.hops_on_map() {
        is_moving[hop.kind] = true;
    }
    let mut lines = Vec::new();
    for age in (0..=TRAIL_STEPS).rev() {
        let Some(step) = messages.step(age) else { continue };
        let strength = if age == 0 { 1.0 } else { 0.75 - 0.4 * age as f32 / TRAIL_STEPS as f32 };
        for hop in messages.shown_hops(step) {
            let strength = if is_moving[hop.kind] { strength } else { strength / 2.0 };
            let colour = match hop.loss {
                None => mix(colours::LIT, messages.styles[hop.kind].colour, strength),
                Some(_) if age == 0 => colours::BAD,
                Some(_) => continue,
            };
            lines.push((hop.from, hop.to, colour));
        }
    }
    lines
}

/// Where there is no room for lines, the trail tints the sensors that it has reached.
pub fn tint(app: &App, trail: &[LinkLine], pixels: &mut [Color]) {
    let mut tints = vec![None; app.shown.colours.len()];
    for &(from, to, colour) in trail {
        tints[from as usize].get_or_insert(colour);
        tints[to as usize] = Some(colour);
    }
    let nearest =
        app.raster.nearest_sensors().enumerate().filter_map(|(pixel, sensor)| Some((sensor?, pixel)));
    let own = app.raster.visible.iter().map(|&(sensor, pixel)| (sensor, pixel as usize));
    for (sensor, pixel) in nearest.chain(own) {
        if let Some(colour) = tints[sensor as usize] {
            pixels[pixel] = mix(colours::UNLIT, colour, 0.75);
        }
    }
}

/// `share_of_step` is `None` while the picture stands still.
pub fn marks(app: &App, messages: &MessageSteps, share_of_step: Option<f64>, buffer: &mut Buffer) {
    let mut hops: Vec<&Hop> = messages.hops_on_map().collect();
    // Where two share a cell, the loss shows.
    hops.sort_by_key(|hop| hop.loss.is_some());
    for hop in hops {
        let [from, to] = [hop.from, hop.to].map(|sensor| app.position(sensor));
        let pixels = (to[0] - from[0]).hypot(to[1] - from[1]) * app.raster.pixels_per_unit();
        let share = match share_of_step {
            _ if pixels < SHORTEST_LINK => 1.0,
            Some(share) if hop.loss.is_some() => share.min(RESTING_SHARE),
            Some(share) => share,
            None => RESTING_SHARE,
        };
        if let Some(cell) = app.raster.cell_between(from, to, share) {
            buffer.set_span(cell.x, cell.y, &mark(messages, hop), 1);
        }
    }
}
