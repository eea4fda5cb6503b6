use bettinet_record::text::grouped;
use std::{
    io::{IsTerminal, Write},
    time::{Duration, Instant},
};

const BAR: usize = 20;

/// Progress on standard error, once a job has proved long: one line that is redrawn on a terminal,
/// and a line now and then elsewhere.
pub struct Progress {
    began: Instant,
    next: Option<Duration>,
    is_terminal: bool,
    is_drawn: bool,
}

impl Progress {
    pub fn new(is_wanted: bool) -> Self {
        let is_terminal = std::io::stderr().is_terminal();
        let next = is_wanted.then_some(Duration::from_secs(if is_terminal { 1 } else { 5 }));
        Self { began: Instant::now(), next, is_terminal, is_drawn: false }
    }

    pub fn show(&mut self, done: u64, total: u64, noun: &str) {
        let elapsed = self.began.elapsed();
        if self.next.is_none_or(|next| elapsed < next) {
            return;
        }
        let left = elapsed.as_secs_f64() * total.saturating_sub(done) as f64 / done.max(1) as f64;
        let line = format!("{} of {} {noun}, about {left:.0} s left", grouped(done), grouped(total));
        self.is_drawn = self.is_terminal;
        self.next = Some(elapsed + Duration::from_millis(if self.is_terminal { 200 } else { 10_000 }));
        if self.is_terminal {
            let bar = "#".repeat((BAR as u64 * done.min(total) / total.max(1)) as usize);
            _ = write!(std::io::stderr(), "\r[{bar:<BAR$}] {line:<56}\r");
        } else {
            _ = writeln!(std::io::stderr(), "{line}");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.is_drawn {
            _ = write!(std::io::stderr(), "\r{:<79}\r", "");
        }
    }
}
