//! Shows a running emulation in a terminal.
//!
//! A [`View`] draws on a thread of its own, so it answers keys during a long tick. It sets the pace by
//! asking for one tick at a time, and keeps a bounded history to step back through.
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
mod event_log;
mod history;
mod interface;
mod kinds;
mod message_steps;
mod pace;
mod raster;
mod selection;
mod terminal;
#[cfg(test)]
mod tests;
mod tick_state;
mod view;

pub use event_log::NOTABLE;
pub use interface::{Click, ExitReason, FinishedTick, MOST_LINK_EVENTS, Request, RunInfo, Update};
pub use terminal::restore_terminal;
pub use view::View;
