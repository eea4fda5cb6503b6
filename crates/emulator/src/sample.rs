use bettinet_topology::SensorId;

/// One tick of a field, as a change from the tick before. Every sensor starts off.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sample {
    /// The input's time, if it has one.
    pub time: Option<String>,
    /// The sensors whose reading changed, each once, sorted.
    pub flips: Vec<SensorId>,
    /// As bits, so that samples can be equal.
    values: Vec<u32>,
}

impl Sample {
    /// A sample with no time in which these sensors flip.
    pub fn new(mut flips: Vec<SensorId>) -> Self {
        flips.sort_unstable();
        Self { flips, ..Self::default() }
    }

    /// Adds every sensor's value by id, for a protocol that reads them. A sample without them leaves them as they are.
    pub fn with_values(self, values: impl IntoIterator<Item = Option<f32>>) -> Self {
        Self { values: values.into_iter().map(|value| value.unwrap_or(f32::NAN).to_bits()).collect(), ..self }
    }

    /// NaN stands for none.
    pub(crate) fn values(&self) -> Vec<f32> {
        self.values.iter().copied().map(f32::from_bits).collect()
    }
}
