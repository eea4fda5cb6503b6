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
    /// How many of those slots, from the first, need all their messages to arrive before the next begins. A
    /// deployed network makes these long, and the others short. By default all do.
    pub barrier_slots: Option<u32>,
    /// The base station knows the Betti numbers of all that it can reach.
    pub betti_at_base_station: bool,
    /// The base station keeps a [map](crate::Knowledge::map) and works out the events, and sensors report none.
    /// Needs `events`.
    pub events_at_base_station: bool,
    /// Every sensor sends one report in every tick, so a relay forwards as soon as it has them all.
    pub reports_every_tick: bool,
    /// Sensors get their [values](crate::Context::value), and each is sampled whenever its value changes.
    pub reads_values: bool,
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
            barrier_slots: None,
            betti_at_base_station: false,
            events_at_base_station: false,
            reports_every_tick: false,
            reads_values: false,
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
