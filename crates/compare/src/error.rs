/// Why a comparison could not start or go on.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Scenario(#[from] bettinet_scenario::Error),
    #[error("{contender} with seed {seed}: {cause}")]
    Run { contender: String, seed: u64, cause: bettinet_emulator::Error },
    /// Shards that do not fit, or a machine that refuses a thread.
    #[error("{0}")]
    Input(String),
    #[error("interrupted")]
    Interrupted,
}
