use crate::text::{counted, grouped};
use serde::{Deserialize, Serialize};

/// What became of a stream's readings.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct StreamSummary {
    /// Standard input, or the broker and the topic.
    pub source: String,
    /// Readings that went into a tick.
    pub used: u64,
    /// Readings that came again.
    pub repeated: u64,
    /// Readings that came after their tick had ended.
    pub late: u64,
    /// Readings dated so far ahead that the others never reached them.
    pub ahead: u64,
    /// Messages or lines that could not be read.
    pub malformed: u64,
    /// Messages or lines that were too long.
    pub oversized: u64,
    /// Readings of sensors that are not in the network.
    pub unknown: u64,
    /// Messages that the broker had stored before the run.
    pub retained: u64,
    /// Readings for which the open ticks had no room.
    pub overflow: u64,
    /// How often the connection to the broker came back.
    pub reconnections: u64,
    /// How often a run went on with the record of an earlier one.
    pub resumptions: u64,
    /// How often readings may have been lost on the way, as in an outage.
    pub sessions_lost: u64,
    /// Ticks for `--publish` that the broker never acknowledged.
    pub unpublished: u64,
}

impl StreamSummary {
    fn left_out_by_cause(&self) -> [(u64, &'static str); 7] {
        [
            (self.late, "late"),
            (self.ahead, "dated far ahead"),
            (self.malformed, "malformed"),
            (self.oversized, "oversized"),
            (self.unknown, "of unknown sensors"),
            (self.retained, "retained"),
            (self.overflow, "with no room"),
        ]
    }

    /// What no tick has seen. A repeat is not among it.
    #[doc(hidden)]
    pub fn left_out(&self) -> u64 {
        self.left_out_by_cause().iter().map(|(count, _)| count).sum()
    }

    /// The counts that are not zero, in a line.
    #[doc(hidden)]
    pub fn describe(&self) -> String {
        let mut clauses = vec![format!("{} used from {}", counted(self.used, "reading"), self.source)];
        let causes = self.left_out_by_cause().into_iter().filter(|&(count, _)| count > 0);
        let causes: Vec<_> = causes.map(|(count, cause)| format!("{} {cause}", grouped(count))).collect();
        if !causes.is_empty() {
            clauses.push(format!("left out: {}", causes.join(", ")));
        }
        for (count, noun) in [
            (self.repeated, "repeat"),
            (self.reconnections, "reconnection"),
            (self.resumptions, "resumption"),
            (self.sessions_lost, "possible gap"),
            (self.unpublished, "unpublished tick"),
        ] {
            if count > 0 {
                clauses.push(counted(count, noun));
            }
        }
        clauses.join("; ")
    }
}
