//! Ends a command cleanly on Ctrl-C, and on the signals that `timeout`, job schedulers and closed
//! terminals send.

use std::time::{Duration, Instant};
use tokio::sync::mpsc;
use tokio_util::sync::CancellationToken;

/// `timeout` and a closing shell send their signal twice in a row, which is still one request.
const SAME_REQUEST: Duration = Duration::from_millis(500);

/// A token that the first signal cancels. A later signal ends the process at once.
pub fn on_signal() -> CancellationToken {
    let token = CancellationToken::new();
    let Ok(runtime) = tokio::runtime::Builder::new_current_thread().enable_all().build() else {
        return token;
    };
    let (sender, mut signals) = mpsc::channel(1);
    listen(&runtime, sender);
    let interrupt = token.clone();
    _ = std::thread::Builder::new().spawn(move || {
        let mut first = None;
        while runtime.block_on(signals.recv()).is_some() {
            if first.get_or_insert_with(Instant::now).elapsed() > SAME_REQUEST {
                bettinet_live::restore_terminal();
                std::process::exit(130);
            }
            interrupt.cancel();
        }
    });
    token
}

/// The handlers are in place when this returns, so no signal can come between it and the first file.
#[cfg(unix)]
fn listen(runtime: &tokio::runtime::Runtime, sender: mpsc::Sender<()>) {
    use tokio::signal::unix::{SignalKind, signal};
    let _context = runtime.enter();
    let mut kinds = vec![SignalKind::interrupt(), SignalKind::terminate()];
    if !may_be_under_nohup() {
        kinds.push(SignalKind::hangup());
    }
    for mut signal in kinds.into_iter().filter_map(|kind| signal(kind).ok()) {
        let sender = sender.clone();
        runtime.spawn(async move {
            while signal.recv().await.is_some() {
                _ = sender.send(()).await;
            }
        });
    }
}

#[cfg(not(unix))]
fn listen(runtime: &tokio::runtime::Runtime, sender: mpsc::Sender<()>) {
    runtime.spawn(async move {
        while tokio::signal::ctrl_c().await.is_ok() {
            _ = sender.send(()).await;
        }
    });
}

/// `nohup` makes a process ignore SIGHUP, and a handler would undo that. Linux lists the ignored signals;
/// elsewhere, all that is known is that `nohup` never leaves the output on a terminal.
#[cfg(unix)]
fn may_be_under_nohup() -> bool {
    const SIGHUP_BIT: u128 = 1;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(ignored) => ignored & SIGHUP_BIT != 0,
        None => !std::io::IsTerminal::is_terminal(&std::io::stdout()),
    }
}
