//! A stream from its lines or messages to its ticks.

use super::cells::{CellReader, unix_seconds};
use super::columns::{Columns, ListOptions};
use super::decoder::{Decoded, Decoder, STANDARD_INPUT};
use super::lines::Line;
use super::options::StreamSettings;
use super::reading::{Cause, Reading};
use super::rejections::Rejections;
use super::repeats::{EarlierReadings, RecentReadings};
use super::resumption::JournalEntry;
use super::timing::Timing;
use super::windows::Windows;
use crate::error::Result;
use crate::limits;
use crate::missing::MissingValues;
use crate::names::Names;
use crate::notes::{excerpt, note_count, some_of};
use crate::positions::{PositionOptions, Sites};
use crate::readings::{Combine, Observation, Sensors, combine_step};
use crate::table::times::Scale;
use std::fmt::Display;
use std::time::{Duration, Instant, SystemTime};

/// After this many readings, a stream has shown what its values are like.
const TYPICAL_SAMPLE: u64 = 100;

/// A message from a broker.
pub struct Message {
    pub topic: String,
    /// `None` if it is over [`limits::MESSAGE_BYTES`].
    pub payload: Option<Vec<u8>>,
    pub arrival: SystemTime,
    pub is_retained: bool,
    pub is_redelivered: bool,
}

/// A tick that has ended.
pub struct StreamTick {
    pub start: f64,
    pub scale: Scale,
    /// The start as a file's tick would have it.
    pub label: String,
    /// As they came.
    pub readings: Vec<Observation>,
    /// One for each sensor that was heard.
    pub values: Vec<Observation>,
}

/// Takes readings as they come, and gives ticks as they end.
pub struct ReadingStream {
    pub(super) decoder: Decoder,
    pub(super) windows: Windows,
    pub(super) earlier: EarlierReadings,
    pub(super) sensors: usize,
    rejections: Rejections,
    for_list: ListOptions,
    combine: Option<Combine>,
    uses_retained: bool,
    /// Each sensor's name; empty if they are named by their ids.
    names: Vec<String>,
    /// The scale of the first tick, which all labels have.
    scale: Option<Scale>,
    recent: RecentReadings,
    remarks: Vec<String>,
    used: u64,
    filtered: usize,
}

impl ReadingStream {
    /// Also gives the sensors of [`Sensors::InFile`]. Readings cannot bring positions of their own.
    pub fn new(
        sensors: Sensors,
        settings: StreamSettings,
        notes: &mut Vec<String>,
    ) -> Result<(Self, Option<Sites>)> {
        let timing = Timing::new(settings)?;
        let list = if let Sensors::InFile(path) = sensors { Some(path) } else { None };
        let (columns, for_list, mut sites) = Columns::split(list, settings, notes)?;
        let names = sites.as_ref().map_or(Vec::new(), |sites| sites.names.clone());
        let count = if let Sensors::Numbered(count) = sensors { count } else { names.len() };
        let known = some_of(&names).or(some_of(0..count)).unwrap_or_default();
        let mut lookup = Names::Ids(count);
        if let Some(sites) = &mut sites {
            std::mem::swap(&mut lookup, &mut sites.lookup);
        }
        let cells = CellReader::new(lookup, settings.common, settings.positions.decimal);
        let stream = Self {
            decoder: Decoder::new(cells, columns, known),
            windows: Windows::new(timing, count, Instant::now()),
            earlier: EarlierReadings::default(),
            sensors: count,
            rejections: Rejections::default(),
            for_list,
            combine: settings.readings.combine,
            uses_retained: settings.stream.use_retained,
            names,
            scale: None,
            recent: RecentReadings::default(),
            remarks: Vec::new(),
            used: 0,
            filtered: 0,
        };
        Ok((stream, sites))
    }

    /// The options for positions and the conditions of `--only` that were not meant for the stream.
    pub fn options_of_sensors(&self) -> (&PositionOptions, &[String]) {
        (&self.for_list.positions, &self.for_list.only)
    }

    /// Whether `--only` picks among the readings.
    pub fn has_conditions(&self) -> bool {
        !self.decoder.columns.only.is_empty()
    }

    /// The real time from tick to tick, if the step has a unit.
    pub fn period_s(&self) -> Option<f64> {
        self.windows.timing.has_dates.then_some(self.windows.timing.steps.length)
    }

    /// How often [`Self::pass_time`] should be called.
    pub fn heartbeat(&self) -> Duration {
        self.windows.timing.heartbeat()
    }

    /// The subscription, whose wildcards show where a topic may name a sensor.
    pub fn set_filter(&mut self, filter: &str) {
        self.decoder.topics.set_filter(filter);
    }

    /// Fails only if the first lines are no table and no JSON.
    pub fn offer_line(&mut self, line: Line, now: Instant) -> Result<()> {
        let Some(text) = line.text else {
            self.add_oversized(format_args!("{STANDARD_INPUT}:{}", line.number));
            return Ok(());
        };
        let results = self.decoder.line(line.number, text)?;
        self.take_lines(results, now);
        Ok(())
    }

    pub fn offer_message(&mut self, message: Message, now: Instant) {
        let place = || format!("topic `{}`", excerpt(&message.topic));
        self.windows.timing.note_arrival(unix_seconds(message.arrival));
        match message.payload {
            _ if message.is_redelivered => {
                self.rejections.add(Cause::Repeated, || format!("{}: the broker sent it again", place()));
            }
            _ if message.is_retained && !self.uses_retained => {
                let problem = "it is from before the run; add `--use-retained` if it still holds";
                self.rejections.add(Cause::Retained, || format!("{}: {problem}", place()));
            }
            None => self.add_oversized(place()),
            Some(payload) => {
                let (decoded, binding) = self.decoder.payload(&message.topic, payload, message.arrival);
                let is_used = self.take(decoded, place, now);
                if let Some(binding) = binding.filter(|_| is_used) {
                    self.decoder.cells.unsaved.push(JournalEntry::Binding(binding.clone()));
                    self.decoder.topics.bind(binding);
                }
            }
        }
    }

    /// Every message that the broker had at this moment has been offered.
    pub fn pass_time(&mut self, moment: Instant) {
        self.windows.pass_time(moment);
        self.count_dropped();
    }

    /// The connection is back, and silence counts from now.
    pub fn reconnect(&mut self, now: Instant) {
        self.windows.reconnect(now);
    }

    /// Nothing more will come, which ends every tick that has a reading.
    pub fn end(&mut self, now: Instant) -> Result<()> {
        let results = self.decoder.end()?;
        self.take_lines(results, now);
        self.windows.end();
        self.count_dropped();
        Ok(())
    }

    fn add_oversized(&mut self, place: impl Display) {
        self.rejections
            .add(Cause::Oversized, || format!("{place}: it has over {} KiB", limits::MESSAGE_BYTES >> 10));
    }

    fn take_lines(&mut self, results: Vec<(u64, Decoded)>, now: Instant) {
        for (number, decoded) in results {
            self.take(decoded, || format!("{STANDARD_INPUT}:{number}"), now);
        }
    }

    /// Returns whether a value went into a tick.
    fn take(&mut self, decoded: Decoded, place: impl Fn() -> String, now: Instant) -> bool {
        match decoded {
            Ok(Some(reading)) if self.windows.timing.can_count(reading.time) => {
                return self.offer(reading, now);
            }
            Ok(Some(_)) => {
                self.rejections.add(Cause::Malformed, || format!("{}: its time is out of range", place()))
            }
            Ok(None) => self.filtered += 1,
            Err(rejection) => {
                self.rejections.add(rejection.cause, || format!("{}: {}", place(), rejection.problem))
            }
        }
        false
    }

    fn offer(&mut self, reading: Reading, now: Instant) -> bool {
        if self.earlier.recognise(&reading) {
            self.rejections.add_repeat(&reading, &self.names);
            return false;
        }
        let is_used = self.place(reading, now);
        if is_used {
            self.earlier.forget();
        }
        is_used
    }

    pub(super) fn place(&mut self, mut reading: Reading, now: Instant) -> bool {
        reading.is_repeat = !self.recent.insert(&reading);
        if reading.is_repeat {
            self.rejections.add_repeat(&reading, &self.names);
        }
        self.windows.offer(reading, now);
        let is_dropped = self.windows.dropped.iter().any(|(_, dropped)| *dropped == reading);
        let is_deferred = self.windows.deferred == Some(reading);
        if !is_dropped && !reading.is_repeat {
            self.decoder.cells.unsaved.push(JournalEntry::Reading(reading));
        }
        self.count_dropped();
        reading.value.is_some() && !is_dropped && !is_deferred
    }

    fn count_dropped(&mut self) {
        for (cause, reading) in self.windows.dropped.drain(..) {
            self.rejections.add_dropped(cause, &reading, &self.names);
        }
        if let Some(reading) = self.windows.deferred.take() {
            self.rejections.add_deferred(&reading, &self.names);
        }
    }

    pub fn has_tick(&self) -> bool {
        self.windows.has_tick()
    }

    /// `None` if no further tick has ended yet.
    pub fn next_tick(&mut self) -> Option<StreamTick> {
        let (start, all) = self.windows.next_tick()?;
        let is_zoned = all.iter().any(|reading| reading.scale == Scale::Utc);
        let own_scale = if is_zoned { Some(Scale::Utc) } else { all.first().map(|reading| reading.scale) };
        let scale = *self.scale.get_or_insert(own_scale.unwrap_or(Scale::Bare));
        if all.iter().any(|reading| reading.scale != scale) {
            self.decoder.cells.remark("only some times name their zone; the others are taken as UTC".into());
        }
        // A stream may never reach the notes at its end.
        if self.used >= TYPICAL_SAMPLE {
            for (suspect, _) in self.decoder.cells.missing.far_repeats() {
                self.decoder.cells.remark_on_mark(suspect);
            }
        }
        let mut readings = Vec::new();
        for Reading { time, sensor, value, is_repeat, .. } in all {
            readings.extend(value.map(|value| Observation { time, sensor, value }));
            self.used += u64::from(value.is_some() && !is_repeat);
        }
        // With the next start, since a label leaves out the time of day only if all ticks do.
        let label = scale.labels(&[start, start + self.windows.timing.steps.length]).swap_remove(0);
        let values = combine_step(readings.clone(), start, self.combine);
        Some(StreamTick { start, scale, label, readings, values })
    }

    /// What the user should hear of now. [`Self::finish`] sums the same things up.
    pub fn take_notices(&mut self) -> Vec<String> {
        let mut notices = std::mem::take(&mut self.decoder.cells.remarks);
        self.remarks.extend(notices.iter().cloned());
        notices.append(&mut self.rejections.notices);
        notices
    }

    /// The notices so far that say what was inferred.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// How many readings have gone into a tick.
    pub fn used(&self) -> u64 {
        self.used
    }

    /// How many have not, for this cause.
    pub fn rejected(&self, cause: Cause) -> u64 {
        self.rejections.count(cause)
    }

    /// Gives up the readings that still wait, and sums up.
    pub fn finish(&mut self, notes: &mut Vec<String>) {
        let waiting = self.windows.discard_rest();
        self.count_dropped();
        notes.append(&mut self.decoder.cells.remarks);
        self.rejections.sum_up(notes);
        note_count(notes, "readings left out by `--only`", self.filtered);
        note_count(notes, "readings of ticks that did not run", waiting);
        // What stops a file can only be a note here, since the ticks have been handed on.
        let missing = std::mem::replace(&mut self.decoder.cells.missing, MissingValues::new(&[]));
        if let Err(suspicion) = missing.finish("the stream", notes) {
            notes.push(suspicion.to_string());
        }
    }
}
