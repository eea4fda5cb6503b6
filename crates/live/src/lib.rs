//! Shows a running emulation in a terminal.
//!
//! A [`View`] draws on a thread of its own, so it answers keys during a long tick. It sets the pace by
//! asking for one tick at a time, and keeps only a bounded history.
//!
//! 1. Describe the run in a [`RunInfo`], and pass it to [`View::open`].
//! 2. Take each [`Request`] from [`View::next_request`], and give its [`Update`] to [`View::answer`].
//! 3. Call [`View::close`], which gives the terminal back and returns the [`ExitReason`].
//!
//! An inner crate of `bettinet`, with no stable API of its own.

mod app;
mod camera;
mod colours;
mod controls;
mod draw;
mod history;
mod interface;
mod raster;
mod terminal;
#[cfg(test)]
mod tests;
mod view;

pub use history::NOTABLE;
pub use interface::{Click, ExitReason, Request, RunInfo, Update};
pub use terminal::restore_terminal;
pub use view::View;
