//! Runs one case to its first wrong tick.
//!
//! The collector excuses some ticks as `recovering` or `overrun`. So that no excuse can hide a fault, a
//! case is over only when a tick after the last excuse is `ok`.

use crate::case::{Case, Readings, ids, readings_of};
use bettinet_emulator::{Emulation, Error, Firmware, Options};
use bettinet_record::{TickRecord, Verdict};
use bettinet_topology::Truth;
use serde::Serialize;
use std::sync::Arc;
use tokio_util::sync::CancellationToken;

/// How long a network whose interval is too short may take to catch up with a calm field. At such an
/// interval, giving up on a dead neighbour alone takes up to a hundred ticks.
const CALM_TICKS: u32 = 1000;
/// After it has tried in this many ticks, the field is cut into regions of at most [`CALM_REGION`]
/// sensors. A network that is wrong and silent gets no such help.
const TRIES_BEFORE_CUT: u32 = 8;
const CALM_REGION: i32 = 3;

/// How a case failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Symptom {
    /// The collector's verdict.
    Mismatch,
    /// A tick overran though it had time enough.
    Overrun,
    Panic,
    /// A tick passed its budget of messages.
    Runaway,
    /// A tick does not end.
    Stuck,
}

/// The first wrong tick of a case.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Violation {
    pub tick: u32,
    pub symptom: Symptom,
    pub problems: Vec<String>,
}

impl Violation {
    /// An error that is not the protocol's fault stays an error.
    fn from_error(tick: u32, error: Error) -> Result<Self, Error> {
        let (symptom, problem) = match error {
            Error::Panicked { sensor, message, .. } => {
                (Symptom::Panic, format!("sensor {sensor} panicked: {message}"))
            }
            Error::Budget { budget, .. } => {
                (Symptom::Runaway, format!("the tick passed its budget of {budget} messages (`--budget`)"))
            }
            Error::Stuck { sensor, symptom, .. } => {
                (Symptom::Stuck, format!("sensor {sensor} is stuck: {symptom}"))
            }
            other => return Err(other),
        };
        Ok(Self { tick, symptom, problems: vec![problem] })
    }
}

impl Case {
    /// Runs the case, and leaves in `readings` exactly the ticks that ran.
    pub(crate) fn run(
        &mut self,
        firmware: &Firmware,
        interrupt: &CancellationToken,
        watch: &mut dyn FnMut(&TickRecord),
    ) -> Result<Option<Violation>, Error> {
        let scripted = self.readings.len();
        self.power_changes.clear();
        let options = Options { interrupt: interrupt.clone(), ..Options::default() };
        let violation =
            match Emulation::start_with(Arc::clone(&self.network), firmware, &self.settings, options) {
                Err(error) => Some(Violation::from_error(0, error)?),
                Ok(mut emulation) => {
                    let violation = self.play(&mut emulation, watch)?;
                    let summary = emulation.finish();
                    self.rare_paths = summary.rare_paths.into_keys().collect();
                    // Init is checked too, but shows only in the summary.
                    let in_init = summary.first_mismatch.filter(|_| violation.is_none());
                    violation.or(in_init.map(|problem| Violation {
                        tick: 0,
                        symptom: Symptom::Mismatch,
                        problems: vec![problem],
                    }))
                }
            };
        if let Some(violation) = &violation {
            self.readings.truncate(violation.tick.max(1) as usize);
        }
        self.calm_ticks = self.readings.len().saturating_sub(scripted);
        Ok(violation)
    }

    fn play(
        &mut self,
        emulation: &mut Emulation,
        watch: &mut dyn FnMut(&TickRecord),
    ) -> Result<Option<Violation>, Error> {
        let scripted = self.readings.len() as u32;
        let mut tick = 0;
        let mut tries = 0;
        loop {
            tick += 1;
            if tick > scripted {
                let is_cut = self.may_overrun && tries >= TRIES_BEFORE_CUT;
                self.readings.push(if is_cut { self.small_regions(tick) } else { self.readings_at(tick) });
            }
            let record = match emulation.step(self.sample(tick)) {
                Ok(record) => record,
                Err(error) => return Violation::from_error(tick, error).map(Some),
            };
            watch(&record);
            self.power_changes.push([&record.died[..], &record.rebooted].concat());
            let has_tried = record.messages.by_kind.keys().any(|kind| !kind.starts_with("link-"));
            tries += u32::from(tick > scripted && has_tried);
            let (symptom, reason) = match record.verdict {
                Verdict::Ok | Verdict::Partial | Verdict::Unchecked if tick >= scripted => return Ok(None),
                Verdict::Mismatch => (Symptom::Mismatch, None),
                Verdict::Overrun if !self.may_overrun => {
                    (Symptom::Overrun, Some("the tick overran, though its interval was ample".into()))
                }
                _ if tick >= scripted + CALM_TICKS => {
                    let reason = format!("the network is still not exact after {CALM_TICKS} calm ticks");
                    (Symptom::Overrun, Some(reason))
                }
                _ => continue,
            };
            return Ok(Some(Violation {
                tick,
                symptom,
                problems: reason.into_iter().chain(record.problems).collect(),
            }));
        }
    }

    /// The tick's frame, cut into regions so small that a short interval is enough for them.
    fn small_regions(&self, tick: u32) -> Readings {
        let mesh = &self.network.mesh;
        let mut kept = ids(&self.readings_at(tick));
        let mut truth = Truth::new(mesh);
        kept.retain(|&sensor| {
            truth.flip(mesh, &[sensor]);
            let fits = truth.label(sensor).is_some_and(|label| truth.region(label).counts.n <= CALM_REGION);
            if !fits {
                truth.flip(mesh, &[sensor]);
            }
            fits
        });
        readings_of(mesh.len(), &kept)
    }
}
