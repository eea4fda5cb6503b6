//! The view's thread, and the run's handle on it.

use crate::{
    ExitReason, Request, RunInfo, Update,
    app::App,
    colours, draw,
    terminal::{self, TerminalGuard},
};
use ratatui::{Terminal, backend::CrosstermBackend, crossterm::event::Event};
use std::{
    io::{self, BufWriter},
    mem::ManuallyDrop,
    sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, TryRecvError},
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

/// The shortest time between two drawings.
const FRAME: Duration = Duration::from_millis(33);

/// How long a tick that is under way may take to end after the user has quit.
const GRACE: Duration = Duration::from_secs(1);

enum Input {
    Terminal(io::Result<Event>),
    Run(Update),
    Close,
}

/// A view that has the terminal until it is closed or dropped.
pub struct View {
    inputs: Sender<Input>,
    requests: Receiver<Request>,
    thread: Option<JoinHandle<io::Result<ExitReason>>>,
}

impl View {
    /// `abandon_tick` is called if the view closes during a tick that is not about to end.
    pub fn open(
        run_info: RunInfo,
        is_paused: bool,
        abandon_tick: impl FnOnce() + Send + 'static,
    ) -> io::Result<Self> {
        let guard = TerminalGuard::begin()?;
        let (inputs, inbox) = mpsc::channel();
        let (outbox, requests) = mpsc::channel();
        let keys = inputs.clone();
        thread::Builder::new()
            .spawn(move || terminal::read_input(|event| _ = keys.send(Input::Terminal(event))))?;
        let thread = thread::Builder::new().spawn(move || {
            let mut app = App::new(run_info, is_paused);
            let exit_reason = show(&mut app, guard, &inbox, outbox);
            if app.tick_began.is_some() && !tick_ends_soon(&inbox) {
                abandon_tick();
            }
            exit_reason
        })?;
        Ok(Self { inputs, requests, thread: Some(thread) })
    }

    /// Waits until the view wants something; `None` once it has closed.
    pub fn next_request(&self) -> Option<Request> {
        self.requests.recv().ok()
    }

    /// The same without waiting, for a run that has something else to wait for.
    pub fn try_next_request(&self) -> Result<Request, TryRecvError> {
        self.requests.try_recv()
    }

    pub fn answer(&self, update: Update) {
        _ = self.inputs.send(Input::Run(update));
    }

    /// Gives the terminal back, and says how the user ended the view.
    pub fn close(mut self) -> io::Result<ExitReason> {
        self.join()
    }

    fn join(&mut self) -> io::Result<ExitReason> {
        _ = self.inputs.send(Input::Close);
        let exit_reason = self.thread.take().and_then(|thread| thread.join().ok());
        exit_reason.unwrap_or_else(|| Err(io::Error::other("it panicked")))
    }
}

impl Drop for View {
    fn drop(&mut self) {
        _ = self.join();
    }
}

fn show(
    app: &mut App,
    guard: TerminalGuard,
    inbox: &Receiver<Input>,
    outbox: Sender<Request>,
) -> io::Result<ExitReason> {
    let screen = Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))?;
    // Its drop panics on a terminal that has hung up, and the guard does the same job.
    let mut screen = ManuallyDrop::new(screen);
    let has_true_colour = std::env::var("COLORTERM").is_ok_and(|name| name == "truecolor" || name == "24bit");
    let mut next_frame = Instant::now();
    let mut is_stale = true;
    while terminal::is_raw() {
        let now = Instant::now();
        if guard.was_signalled() {
            return Ok(ExitReason::Interrupted);
        }
        is_stale |= app.play(now) || app.share_of_step(now).is_some();
        while let Some(request) = app.next_request(now) {
            _ = outbox.send(request);
        }
        if (is_stale || app.slow_tick(now).is_some()) && now >= next_frame {
            screen.draw(|frame| {
                draw::screen(app, now, frame.buffer_mut());
                if !has_true_colour {
                    colours::reduce_to_256(frame.buffer_mut());
                }
            })?;
            // Drawing gets at most half of the time, and little where only a slow tick's clock has moved.
            next_frame = Instant::now() + now.elapsed().max(FRAME) * if is_stale { 1 } else { 4 };
            is_stale = false;
        }
        let wait = app.until_next_move(Instant::now()).map_or(FRAME, |wait| wait.min(FRAME));
        match inbox.recv_timeout(wait) {
            Ok(Input::Terminal(event)) => is_stale |= app.handle(&event?),
            Ok(Input::Run(update)) => {
                app.apply(update);
                is_stale = true;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Ok(Input::Close) | Err(RecvTimeoutError::Disconnected) => {
                app.tick_began = None;
                break;
            }
        }
        if let Some(exit_reason) = app.exit_reason {
            return Ok(exit_reason);
        }
    }
    Ok(ExitReason::Quit)
}

fn tick_ends_soon(inbox: &Receiver<Input>) -> bool {
    let deadline = Instant::now() + GRACE;
    let mut inputs =
        std::iter::from_fn(|| inbox.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok());
    inputs.any(|input| matches!(input, Input::Run(Update::Tick(_) | Update::End) | Input::Close))
}
