//! The parts of a comparison that `--shard` prints, and `--merge` joins.

use crate::Error;
use crate::results::{Plan, Results, RunResult};
use bettinet_record::Shard;
use serde::{Deserialize, Serialize};
use std::{
    collections::BTreeMap,
    fmt::Display,
    fs::File,
    io::BufReader,
    path::{Path, PathBuf},
};

#[derive(Serialize, Deserialize)]
pub struct ShardFile {
    /// As `--shard` takes it.
    shard: String,
    plan: Plan,
    runs: Vec<RunResult>,
}

impl ShardFile {
    pub fn new(shard: Shard, results: &Results) -> Self {
        let shard = format!("{}/{}", shard.index, shard.count);
        Self { shard, plan: results.plan.clone(), runs: results.runs.clone() }
    }
}

fn refusal(path: &Path, problem: impl Display) -> Error {
    Error::Input(format!("{}: {problem}", path.display()))
}

/// Fails unless the file holds every run of its shard, and no other.
fn read(path: &Path) -> Result<(Shard, Results), Error> {
    let no_shard = |cause: &dyn Display| {
        refusal(path, format_args!("is not a whole shard ({cause}); give what `compare --shard I/N` printed"))
    };
    let file = File::open(path).map_err(|error| refusal(path, format_args!("cannot be read: {error}")))?;
    let ShardFile { shard: name, plan, runs } =
        serde_json::from_reader(BufReader::new(file)).map_err(|error| no_shard(&error))?;
    let shard: Shard = name.parse().map_err(|error| no_shard(&error))?;
    if plan.contenders.is_empty() || plan.scenarios.is_empty() || plan.seeds == 0 {
        return Err(no_shard(&"its plan is empty"));
    }
    let mut expected: Vec<_> = plan.runs_of(shard).take(runs.len() + 1).collect();
    expected.sort_unstable();
    if !runs.iter().map(|run| run.id).eq(expected) {
        return Err(refusal(
            path,
            format_args!("lacks runs of shard {name}, which was cut short; run it again"),
        ));
    }
    Ok((shard, Results { plan, runs }))
}

/// What differs between two plans, if anything.
fn difference(a: &Plan, b: &Plan) -> Option<&'static str> {
    let differences = [
        (a.version != b.version, "another version of bettinet"),
        (a.contenders != b.contenders, "other contenders"),
        (a.seeds != b.seeds, "another number of seeds"),
        (a.scenarios != b.scenarios, "another scenario or other flags"),
        (a.input_digest != b.input_digest, "other data"),
    ];
    differences.into_iter().find(|&(differs, _)| differs).map(|(_, what)| what)
}

/// `paths` must hold each shard of one comparison once, in any order.
pub fn merge(paths: &[PathBuf]) -> Result<Results, Error> {
    let first_path = &paths[0];
    let (first, mut merged) = read(first_path)?;
    let mut seen = BTreeMap::from([(first.index, first_path)]);
    for path in &paths[1..] {
        let (shard, results) = read(path)?;
        let other_count = (shard.count != first.count).then_some("another number of shards");
        if let Some(difference) = difference(&results.plan, &merged.plan).or(other_count) {
            let first_path = first_path.display();
            let problem =
                format!("was run with {difference} than {first_path}; merge the shards of one command");
            return Err(refusal(path, problem));
        }
        if let Some(earlier) = seen.insert(shard.index, path) {
            let earlier = earlier.display();
            return Err(refusal(
                path,
                format_args!("is shard {}, as {earlier} is; give each once", shard.index),
            ));
        }
        merged.runs.extend(results.runs);
    }
    const MOST_LISTED: usize = 20;
    let missing = (1..=first.count).filter(|index| !seen.contains_key(index));
    let missing: Vec<_> = missing.take(MOST_LISTED).map(|index| format!("{index}/{}", first.count)).collect();
    if !missing.is_empty() {
        return Err(Error::Input(format!(
            "only {} of {} shards were given; add {}",
            seen.len(),
            first.count,
            missing.join(", ")
        )));
    }
    Ok(Results::new(merged.plan, merged.runs))
}
