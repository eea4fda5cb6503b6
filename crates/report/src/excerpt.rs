use crate::Labels;
use bettinet_record::{ChangeFilter, RecordError, Recording};
use std::ops::RangeInclusive;

/// What a report or an export is to show of a record.
pub struct Excerpt {
    pub recording: Recording,
    pub ticks: RangeInclusive<u32>,
    /// Where it is silent, the run's own holds.
    pub filter: ChangeFilter,
    pub labels: Labels,
}

impl Excerpt {
    /// The last of its ticks that the record has. Only the end of the file shows that.
    pub(crate) fn last_tick(&self) -> Result<u32, RecordError> {
        let ticks = self.recording.ticks()?.take(*self.ticks.end() as usize);
        Ok(ticks.take_while(Result::is_ok).count() as u32)
    }
}
