//! Follows a run in the terminal view.

use super::session::Session;
use crate::cli::{Failure, print};
use bettinet_emulator::{Firmware, settings::SensorRef};
use bettinet_live::{ExitReason, Request, RunInfo, Update, View};
use bettinet_scenario::Intervention;
use bettinet_topology::SensorId;
use std::{
    env,
    io::{self, IsTerminal},
    sync::mpsc::TryRecvError,
};

/// Whether the view can be shown. Where it cannot, a note says why.
pub fn is_possible() -> bool {
    let obstacles = [
        (!io::stdout().is_terminal(), "standard output is not a terminal"),
        (env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()), "NO_COLOR is set"),
        (env::var_os("TERM").is_some_and(|name| name == "dumb"), "TERM is `dumb`"),
        (
            env::var_os("RUST_LOG").is_some_and(|filter| !filter.is_empty()) && io::stderr().is_terminal(),
            "RUST_LOG writes to this terminal (add `2> FILE` to have both)",
        ),
    ];
    for (applies, why) in obstacles {
        if applies {
            print::note(&format!("{why}, so the output is plain and not live"));
            return false;
        }
    }
    true
}

/// Runs ticks as the view asks for them, until the user closes it.
pub fn follow(session: &mut Session, firmware: &Firmware, is_paused: bool) -> Result<(), Failure> {
    let broken = |error| Failure::Input(format!("the live view failed: {error}; run without `--live`"));
    let mut run_info = RunInfo::new(firmware, &session.scenario, session.network.clone(), &*session.field);
    run_info.changes_note = session.emulation.changes_note().map(Into::into);
    let interrupt = session.interrupt.clone();
    let view = View::open(run_info, is_paused, move || interrupt.cancel()).map_err(broken)?;
    let mut ticks = session.resumed.ticks;
    let served = serve(session, &view, &mut ticks);
    let exit_reason = view.close();
    // The record's scenario then replays what was seen, and no more.
    if matches!(served, Ok(()) | Err(Failure::Interrupted))
        && (1..session.field.ticks_hint().unwrap_or(u32::MAX)).contains(&ticks)
    {
        session.scenario.ticks = Some(ticks);
    }
    served?;
    match exit_reason.map_err(broken)? {
        ExitReason::Quit => Ok(()),
        ExitReason::Interrupted => Err(Failure::Interrupted),
    }
}

fn serve(session: &mut Session, view: &View, ticks: &mut u32) -> Result<(), Failure> {
    // Init has no map, so its messages are not shown.
    session.link_log.take();
    while let Some(request) = view.next_request() {
        match request {
            Request::Inspect(sensor) => inspect(session, view, sensor),
            Request::Tick(clicks) => {
                if !wait_for_readings(session, view)? {
                    break;
                }
                for (sensor, action) in clicks {
                    if session.field.intervene(sensor, action) {
                        let click = Intervention { tick: *ticks + 1, sensor: SensorRef::Id(sensor), action };
                        session.scenario.field.wildfire.interventions.push(click);
                    }
                }
                let Some(tick) = session.step()? else {
                    view.answer(Update::End);
                    continue;
                };
                *ticks = tick.tick;
                view.answer(Update::tick(tick, &session.network, &*session.field, &session.link_log));
            }
        }
    }
    Ok(())
}

/// Answers the view meanwhile. Returns `false` if it closed before the next tick could start.
fn wait_for_readings(session: &mut Session, view: &View) -> Result<bool, Failure> {
    while !session.is_ready()? {
        match view.try_next_request() {
            Ok(Request::Inspect(sensor)) => inspect(session, view, sensor),
            // It asks for one tick at a time.
            Ok(Request::Tick(_)) | Err(TryRecvError::Empty) => {}
            Err(TryRecvError::Disconnected) => return Ok(false),
        }
    }
    Ok(true)
}

fn inspect(session: &mut Session, view: &View, sensor: SensorId) {
    view.answer(Update::Inspection(sensor, session.emulation.inspect(sensor)));
}
