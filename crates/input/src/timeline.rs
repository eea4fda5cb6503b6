//! Turns times into ticks.

use crate::error::{Error, Result};
use crate::limits;
use crate::notes::note_items;
use crate::table::{calendar::DAY, times::Scale};
use crate::units::Span;

/// 1970 began on a Thursday, and steps of a week should start on a Monday.
const FIRST_MONDAY: f64 = 4.0 * DAY;
/// The share of a step by which rounding may leave a time short of its tick.
pub const ROUNDING: f64 = 1e-9;

/// All of time, cut into equal steps. They do not depend on the data, so a stream and a file have the same.
#[derive(Clone, Copy)]
pub(crate) struct Steps {
    origin: f64,
    pub length: f64,
}

impl Steps {
    pub fn new(step: Span, scale: Scale) -> Result<Self> {
        let length = length_of(step, scale, "--step")?;
        let origin = if scale != Scale::Bare && length % (7.0 * DAY) == 0.0 { FIRST_MONDAY } else { 0.0 };
        Ok(Self { origin, length })
    }

    pub fn start(&self, index: f64) -> f64 {
        self.origin + index * self.length
    }

    /// The last step that starts by this time. The quotient alone may be one off for large times.
    pub fn index(&self, time: f64) -> f64 {
        let near = ((time - self.origin) / self.length).floor();
        let has_started = |&index: &f64| self.start(index) <= time + self.length * ROUNDING;
        [near + 1.0, near].into_iter().find(has_started).unwrap_or(near - 1.0)
    }
}

/// When each tick starts.
#[derive(Clone)]
pub struct Timeline {
    pub starts: Vec<f64>,
    pub scale: Scale,
    slack: f64,
}

impl Timeline {
    /// A tick for each distinct time or, with a step, for each step from the first time to the last.
    pub fn new(times: &[f64], scale: Scale, step: Option<Span>) -> Result<Self> {
        let mut starts = times.to_vec();
        starts.sort_unstable_by(f64::total_cmp);
        starts.dedup();
        let (Some(step), Some(&first), Some(&last)) = (step, starts.first(), starts.last()) else {
            limits::check(starts.len() as f64, limits::TICKS, "ticks", "group the times with `--step`")?;
            return Ok(Self { starts, scale, slack: 0.0 });
        };
        let steps = Steps::new(step, scale)?;
        let [from, to] = [first, last].map(|time| steps.index(time));
        let advice = format!(
            "the times run from {}, so give a longer `--step`",
            scale.labels(&[first, last]).join(" to ")
        );
        limits::check(to - from + 1.0, limits::TICKS, "ticks", &advice)?;
        let starts = (0..=(to - from) as u32).map(|tick| steps.start(from + f64::from(tick))).collect();
        Ok(Self { starts, scale, slack: steps.length * ROUNDING })
    }

    /// Counted from 0.
    pub fn tick_of(&self, time: f64) -> usize {
        self.starts.partition_point(|&start| start <= time + self.slack).saturating_sub(1)
    }

    pub fn labels(&self) -> Vec<String> {
        self.scale.labels(&self.starts)
    }
}

/// The indices of the few times that lie far from all others, as those of a clock that was set wrongly do.
fn far_off(times: &[f64]) -> Vec<usize> {
    /// At most one time in so many at either end.
    const FEW: usize = 10;
    /// In steps, since a short series may well have a pause that is longer than itself.
    const LEAST_GAP: f64 = 30.0;
    let mut sorted = times.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let few = (sorted.len() / FEW).max(1);
    let Some(core @ [first, .., last]) = sorted.get(few..sorted.len().saturating_sub(few)) else {
        return Vec::new();
    };
    let mut gaps: Vec<_> = core.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.0).collect();
    gaps.sort_unstable_by(f64::total_cmp);
    let Some(step) = gaps.get(gaps.len() / 2) else { return Vec::new() };
    let reach = (last - first).max(LEAST_GAP * step);
    (0..times.len()).filter(|&at| !(first - reach..=last + reach).contains(&times[at])).collect()
}

/// Names the times that are [`far_off`]. `place` says where the time at an index stands.
pub(crate) fn note_far_off(
    times: &[f64],
    scale: Scale,
    place: impl Fn(usize) -> String,
    notes: &mut Vec<String>,
) {
    let named = far_off(times)
        .into_iter()
        .map(|at| format!("{} ({})", scale.labels(&[times[at]]).concat(), place(at)));
    note_items(notes, "times far from all others, which are used as they are; check their clocks", named);
}

/// A span in the unit of the times, which it must fit.
pub fn length_of(span: Span, scale: Scale, flag: &str) -> Result<f64> {
    match (span, scale) {
        (Span::Bare(length), Scale::Bare) => Ok(length),
        (Span::Seconds(_), Scale::Bare) => Err(Error::new(format!(
            "`{flag}` is {span}, but the times are bare numbers of an unknown unit; give a bare number too"
        ))),
        (Span::Bare(_), _) => Err(Error::new(format!(
            "`{flag}` is {span}, but the times are dates; add a unit, as in {span}min or {span}h"
        ))),
        (Span::Seconds(seconds), _) => Ok(seconds),
    }
}
