/// What a protocol promises, and so what the collector checks.
///
/// The default is region ids alone: after each tick, two sensors hold the same id exactly when they
/// are in the same region.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claims {
    /// Sensors hold region ids. Without this nothing that they hold is checked.
    pub regions: bool,
    /// Sensors hold their region's `(n, m, f)`.
    pub numbers: bool,
    /// Each flip is reported as an event, to be read in this way.
    pub events: Option<History>,
    /// A sensor may put off its flip while a neighbour with a lower id has one to make. Needs `events`.
    pub may_defer: bool,
    /// A region claims the id of its largest parent, and the largest claimant gets it. Needs `numbers`.
    pub largest_keeps_id: bool,
    /// The network is exact again this many ticks after a death, reboot or outage.
    pub recovers_within: Option<u32>,
    /// Into how many slots timed mode cuts the sample interval.
    pub slots: u32,
}

impl Default for Claims {
    fn default() -> Self {
        Self {
            regions: true,
            numbers: false,
            events: None,
            may_defer: false,
            largest_keeps_id: false,
            recovers_within: None,
            slots: 1,
        }
    }
}

/// How concurrent events are to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum History {
    /// A sensor turning on is the first event of its round, and one turning off the last.
    Rounds,
    /// The sensors flip one at a time, in the order listed.
    Serial,
}
