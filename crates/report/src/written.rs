use std::path::PathBuf;

/// What a report or an export made.
pub struct Written {
    /// Each file, with a few words on what it holds.
    pub files: Vec<(PathBuf, String)>,
    /// What was thinned, missing or doubtful.
    pub notes: Vec<String>,
}
