//! `bettinet stress`.

mod args;
mod json;
mod save;
mod text;

pub use args::StressArgs;

use super::{Failure, print::Progress};
use bettinet_emulator::Firmware;
use bettinet_stress::{Campaign, Failed, Findings, Shrunk};
use save::Folder;
use std::{
    io::Write,
    path::PathBuf,
    sync::Arc,
    time::{Duration, Instant},
};

const SHRINKING_TIME: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, PartialEq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
enum Status {
    Passed,
    Failed,
    /// A budget ended the search before it had tried all that was asked for.
    Incomplete,
    Interrupted,
}

impl Status {
    fn of(findings: &Findings, campaign: &Campaign, is_one_case: bool) -> Self {
        let is_capped = campaign.last_case.zip(campaign.plan.cases()).is_some_and(|(last, all)| last < all);
        let is_cut_short = campaign.cases().is_some_and(|cases| findings.cases < cases);
        match findings.failed {
            Some(_) => Self::Failed,
            None if campaign.interrupt.is_cancelled() => Self::Interrupted,
            None if (is_capped && !is_one_case) || is_cut_short || findings.unfinished > 0 => {
                Self::Incomplete
            }
            None => Self::Passed,
        }
    }
}

/// All that there is to say about a campaign.
struct Report<'a> {
    campaign: &'a Campaign,
    findings: Findings,
    status: Status,
    seconds: f64,
    failure: Option<Saved>,
    /// With `--case`, the command that runs it.
    case_replay: Option<String>,
}

struct Saved {
    shrunk: Shrunk,
    file: PathBuf,
    /// The case before it was shrunk.
    original: PathBuf,
    replay: String,
}

pub fn stress(args: &StressArgs, own: Option<Firmware>) -> Result<(), Failure> {
    let has_own = own.is_some();
    let campaign = Arc::new(args.campaign(own)?);
    let folder = Folder::new(args.out.as_deref())?;
    let began = Instant::now();
    let findings = run(&campaign)?;
    let status = Status::of(&findings, &campaign, args.case.is_some());
    let case_replay = args.case.zip(findings.last_run.as_ref()).map(|(number, (contender, case))| {
        let description = format!("Case {number} of `stress --seed {}`", campaign.plan.seed);
        folder.save("case", case, contender, description).map(|file| save::replay(&file, contender, has_own))
    });
    let case_replay = case_replay.transpose()?;
    let failure =
        findings.failed.clone().map(|failed| keep(failed, &campaign, &folder, has_own)).transpose()?;
    let seconds = began.elapsed().as_secs_f64();
    let report = Report { campaign: &campaign, findings, status, seconds, failure, case_replay };
    let mut out = anstream::stdout().lock();
    let printed = if args.json { writeln!(out, "{}", report.json()) } else { report.print(&mut out) };
    match status {
        Status::Passed => Ok(printed?),
        Status::Failed => Err(Failure::Unverified),
        Status::Incomplete => Err(Failure::Incomplete),
        Status::Interrupted => Err(Failure::Interrupted),
    }
}

fn run(campaign: &Arc<Campaign>) -> Result<Findings, Failure> {
    let (mut progress, began) = (Progress::new(true), Instant::now());
    Ok(campaign.run(|done| {
        let in_time = campaign.time.map(|time| (done as f64 * time.div_duration_f64(began.elapsed())) as u64);
        let total = campaign.cases().into_iter().chain(in_time).min().unwrap_or(done);
        progress.show(done, total.max(done), "cases");
    })?)
}

/// Saves the case as it was seen before anything else is tried with it.
fn keep(failed: Failed, campaign: &Campaign, folder: &Folder, has_own: bool) -> Result<Saved, Failure> {
    let save = |name, Failed { number, contender, case, wrong, .. }: &Failed| {
        let (protocol, seed) = (contender.firmware.name(), campaign.plan.seed);
        let problem = wrong.problems.first().map_or("", String::as_str);
        let description =
            format!("From case {number} of seed {seed}: {protocol} fails at tick {}; {problem}", wrong.tick);
        folder.save(name, case, contender, description)
    };
    let original = save("original", &failed)?;
    // A sensor's panic has been shown once, and would now come hundreds of times.
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let shrunk = bettinet_stress::shrink(failed, SHRINKING_TIME, &campaign.interrupt);
    std::panic::set_hook(hook);
    let file = save("failure", &shrunk.failed)?;
    Ok(Saved { replay: save::replay(&file, &shrunk.failed.contender, has_own), shrunk, file, original })
}
