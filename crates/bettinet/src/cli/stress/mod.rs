//! `bettinet stress`.

mod args;
mod json;
mod report;
mod save;
mod text;

pub use args::StressArgs;

use super::{Failure, print::Progress};
use bettinet_emulator::Firmware;
use bettinet_stress::{Campaign, CampaignResult, Counterexample};
use report::{Report, SavedFailure, Status};
use save::CaseFolder;
use std::{
    io::Write,
    sync::Arc,
    time::{Duration, Instant},
};

const SHRINKING_TIME: Duration = Duration::from_secs(60);

pub fn stress(args: &StressArgs, own: Option<Firmware>) -> Result<(), Failure> {
    let has_own = own.is_some();
    let campaign = Arc::new(args.campaign(own)?);
    let folder = CaseFolder::new(args.out.as_deref())?;
    let began = Instant::now();
    let result = run(&campaign)?;
    let status = Status::of(&result, &campaign, args.case.is_some());
    let mut case_replay = None;
    if let Some(number) = args.case
        && let Some((candidate, case)) = &result.last_run
    {
        let description = format!("Case {number} of `stress --seed {}`", campaign.plan.seed);
        let file = folder.save("case", case, candidate, description)?;
        case_replay = Some(save::replay(&file, candidate, has_own));
    }
    let failure = result
        .counterexample
        .clone()
        .map(|counterexample| keep(counterexample, &campaign, &folder, has_own))
        .transpose()?;
    let seconds = began.elapsed().as_secs_f64();
    let report = Report { campaign: &campaign, result, status, seconds, failure, case_replay };
    let mut out = anstream::stdout().lock();
    let printed = if args.json { writeln!(out, "{}", report.json()) } else { report.print(&mut out) };
    match status {
        Status::Passed => Ok(printed?),
        Status::Failed => Err(Failure::Unverified),
        Status::Incomplete => Err(Failure::Incomplete),
        Status::Interrupted => Err(Failure::Interrupted),
    }
}

fn run(campaign: &Arc<Campaign>) -> Result<CampaignResult, Failure> {
    let mut progress = Progress::new(true);
    let began = Instant::now();
    Ok(campaign.run(|done| {
        let in_time = campaign.time.map(|time| (done as f64 * time.div_duration_f64(began.elapsed())) as u64);
        let total = campaign.cases().into_iter().chain(in_time).min().unwrap_or(done);
        progress.show(done, total.max(done), "cases");
    })?)
}

/// Saves the case as it was seen before anything else is tried with it.
fn keep(
    counterexample: Counterexample,
    campaign: &Campaign,
    folder: &CaseFolder,
    has_own: bool,
) -> Result<SavedFailure, Failure> {
    let save = |name, Counterexample { number, candidate, case, violation, .. }: &Counterexample| {
        let protocol = candidate.firmware.name();
        let seed = campaign.plan.seed;
        let problem = violation.problems.first().map_or("", String::as_str);
        let description = format!(
            "From case {number} of seed {seed}: {protocol} fails at tick {}; {problem}",
            violation.tick
        );
        folder.save(name, case, candidate, description)
    };
    let original = save("original", &counterexample)?;
    // A sensor's panic has been shown once, and would now come hundreds of times.
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let shrunk = bettinet_stress::shrink(counterexample, SHRINKING_TIME, &campaign.interrupt);
    std::panic::set_hook(hook);
    let file = save("failure", &shrunk.counterexample)?;
    Ok(SavedFailure {
        replay: save::replay(&file, &shrunk.counterexample.candidate, has_own),
        shrunk,
        file,
        original,
    })
}
