//! The view's thread, and the run's handle on it.

use crate::{
    Ending, Request, Stage, Update,
    app::App,
    colours, draw,
    terminal::{self, Takeover},
};
use ratatui::{Terminal, backend::CrosstermBackend, crossterm::event::Event};
use std::{
    io::{self, BufWriter},
    mem::ManuallyDrop,
    sync::mpsc::{self, Receiver, RecvTimeoutError, Sender},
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
    thread: Option<JoinHandle<io::Result<Ending>>>,
}

impl View {
    /// `abandon_tick` is called if the view closes during a tick that is not about to end.
    pub fn open(
        stage: Stage,
        is_paused: bool,
        abandon_tick: impl FnOnce() + Send + 'static,
    ) -> io::Result<Self> {
        let takeover = Takeover::begin()?;
        let ((inputs, inbox), (outbox, requests)) = (mpsc::channel(), mpsc::channel());
        let keys = inputs.clone();
        thread::Builder::new()
            .spawn(move || terminal::read_input(|event| _ = keys.send(Input::Terminal(event))))?;
        let thread = thread::Builder::new().spawn(move || {
            let mut app = App::new(stage, is_paused);
            let ending = show(&mut app, takeover, &inbox, outbox);
            if app.tick_began.is_some() && !tick_ends_soon(&inbox) {
                abandon_tick();
            }
            ending
        })?;
        Ok(Self { inputs, requests, thread: Some(thread) })
    }

    /// Waits until the view wants something; `None` once it has closed.
    pub fn next_request(&self) -> Option<Request> {
        self.requests.recv().ok()
    }

    pub fn answer(&self, update: Update) {
        _ = self.inputs.send(Input::Run(update));
    }

    /// Gives the terminal back, and says how the user ended the view.
    pub fn close(mut self) -> io::Result<Ending> {
        self.join()
    }

    fn join(&mut self) -> io::Result<Ending> {
        _ = self.inputs.send(Input::Close);
        let ending = self.thread.take().and_then(|thread| thread.join().ok());
        ending.unwrap_or_else(|| Err(io::Error::other("it panicked")))
    }
}

impl Drop for View {
    fn drop(&mut self) {
        _ = self.join();
    }
}

fn show(
    app: &mut App,
    takeover: Takeover,
    inbox: &Receiver<Input>,
    outbox: Sender<Request>,
) -> io::Result<Ending> {
    let screen = Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))?;
    // Its drop panics on a terminal that has hung up, and the takeover does the same job.
    let mut screen = ManuallyDrop::new(screen);
    let has_true_colour = std::env::var("COLORTERM").is_ok_and(|name| name == "truecolor" || name == "24bit");
    let (mut next_frame, mut is_stale) = (Instant::now(), true);
    while terminal::is_taken() {
        let now = Instant::now();
        if takeover.was_signalled() {
            return Ok(Ending::Interrupted);
        }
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
        let wait = app.until_next_tick(Instant::now()).map_or(FRAME, |wait| wait.min(FRAME));
        match inbox.recv_timeout(wait) {
            Ok(Input::Terminal(event)) => is_stale |= app.handle(&event?),
            Ok(Input::Run(update)) => {
                app.take(update);
                is_stale = true;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Ok(Input::Close) | Err(RecvTimeoutError::Disconnected) => {
                app.tick_began = None;
                break;
            }
        }
        if let Some(ending) = app.ending {
            return Ok(ending);
        }
    }
    Ok(Ending::Quit)
}

fn tick_ends_soon(inbox: &Receiver<Input>) -> bool {
    let deadline = Instant::now() + GRACE;
    let mut inputs =
        std::iter::from_fn(|| inbox.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok());
    inputs.any(|input| matches!(input, Input::Run(Update::Tick(..)) | Input::Close))
}
