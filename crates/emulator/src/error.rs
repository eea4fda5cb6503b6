use crate::settings::BadSetting;

/// Why an emulation could not start or go on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting cannot be used.
    #[error(transparent)]
    Setting(#[from] BadSetting),
    /// A sample named a sensor that does not exist, or one twice.
    #[error("tick {tick}: the sample names sensor {sensor} twice, out of order or beyond the network")]
    #[non_exhaustive]
    Sample {
        /// The tick.
        tick: u32,
        /// The sensor's id.
        sensor: u32,
    },
    /// A tick took more messages than its budget.
    #[error(
        "tick {tick} passed its budget of {budget} messages; raise it with `--budget`, or try a smaller \
         network or a cheaper protocol (`census`, or `paper` with `--notify` or `--ring-only`)"
    )]
    #[non_exhaustive]
    Budget {
        /// The tick.
        tick: u32,
        /// The budget.
        budget: u64,
    },
    /// A sensor's program panicked.
    #[error("tick {tick}: sensor {sensor} panicked: {message}")]
    #[non_exhaustive]
    Panicked {
        /// The tick.
        tick: u32,
        /// The sensor's name.
        sensor: String,
        /// What the panic said.
        message: String,
    },
    /// A sensor keeps the tick from ending.
    #[error("tick {tick}: sensor {sensor} is stuck: {symptom}")]
    #[non_exhaustive]
    Stuck {
        /// The tick.
        tick: u32,
        /// The sensor's name.
        sensor: String,
        /// How that shows.
        symptom: String,
    },
    /// The user asked it to stop.
    #[error("interrupted")]
    Interrupted,
    /// The machine refused something, such as a thread or a write.
    #[error("{0}")]
    System(String),
}
