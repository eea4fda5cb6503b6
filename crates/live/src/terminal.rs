//! Takes the terminal over, and gives it back however the program ends.

use ratatui::crossterm::{
    cursor::Show,
    event::{self, DisableMouseCapture, EnableMouseCapture, Event},
    execute,
    terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode},
};
use std::{
    io::{self, stdout},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

static IS_RAW: AtomicBool = AtomicBool::new(false);

/// The terminal in raw mode, on its alternate screen, with the mouse reported.
pub struct TerminalGuard {
    was_signalled: Arc<AtomicBool>,
}

impl TerminalGuard {
    pub fn begin() -> io::Result<Self> {
        let guard = Self { was_signalled: Arc::default() };
        #[cfg(unix)]
        for &signal in signal_hook::consts::TERM_SIGNALS.iter().chain(&[signal_hook::consts::SIGHUP]) {
            signal_hook::flag::register(signal, Arc::clone(&guard.was_signalled))?;
        }
        // Otherwise a panic's message would vanish with the alternate screen.
        let print_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore_terminal();
            print_panic(panic);
        }));
        enable_raw_mode()?;
        IS_RAW.store(true, Ordering::SeqCst);
        execute!(stdout(), EnterAlternateScreen, EnableMouseCapture)?;
        Ok(guard)
    }

    pub fn was_signalled(&self) -> bool {
        self.was_signalled.load(Ordering::SeqCst)
    }
}

impl Drop for TerminalGuard {
    fn drop(&mut self) {
        restore_terminal();
    }
}

pub fn is_raw() -> bool {
    IS_RAW.load(Ordering::SeqCst)
}

/// Does nothing unless a view has the terminal.
pub fn restore_terminal() {
    if IS_RAW.swap(false, Ordering::SeqCst) {
        _ = execute!(stdout(), DisableMouseCapture, LeaveAlternateScreen, Show);
        _ = disable_raw_mode();
    }
}

/// Passes on input for as long as the terminal is taken. Nobody may wait for this call to end: once
/// the terminal has hung up, a read may never return.
pub fn read_input(mut pass_on: impl FnMut(io::Result<Event>)) {
    while is_raw() {
        match event::poll(Duration::from_millis(50))
            .and_then(|is_ready| is_ready.then(event::read).transpose())
        {
            Ok(Some(event)) => pass_on(Ok(event)),
            Ok(None) => {}
            Err(error) => return pass_on(Err(error)),
        }
    }
}
