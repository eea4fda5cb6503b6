use bettinet_topology::SensorId;

/// One tick of a field, as a change from the tick before. Every sensor starts off.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sample {
    /// The input's time, if it has one.
    pub time: Option<String>,
    /// The sensors whose reading changed, each once, sorted.
    pub flips: Vec<SensorId>,
}

impl Sample {
    /// A sample with no time in which these sensors flip.
    pub fn new(mut flips: Vec<SensorId>) -> Self {
        flips.sort_unstable();
        Self { time: None, flips }
    }
}
