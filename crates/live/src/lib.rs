//! Shows a running emulation in a terminal.
//!
//! A [`View`] draws on a thread of its own, so it answers keys during a long tick. It sets the pace by
//! asking for one tick at a time, and keeps only a bounded history.
//!
//! An inner crate of `bettinet`, with no stable API of its own.

mod app;
mod camera;
mod colours;
mod controls;
mod draw;
mod history;
mod raster;
mod stage;
mod terminal;
#[cfg(test)]
mod tests;
mod view;

pub use history::NOTABLE;
pub use stage::{Click, Ending, Request, Stage, Update};
pub use terminal::restore_terminal;
pub use view::View;
