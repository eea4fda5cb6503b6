//! Refuses at once a run that cannot work.

use super::{Failure, print};
use bettinet_emulator::settings::Settings;
use bettinet_scenario::Scenario;

pub fn check_settings(settings: &Settings) -> Result<(), Failure> {
    settings.validate()?;
    if let Some(warning) = settings.faults.check_loss_limit()? {
        print::note(&warning);
    }
    if let Some(note) = settings.idle_key_note() {
        print::note(note);
    }
    Ok(())
}

/// Before a generated network is built, since that alone may take more memory than there is.
pub fn check_size(scenario: &Scenario) -> Result<(), Failure> {
    let layout = &scenario.network.layout;
    let hex = layout.hex.map(|size| u64::from(size.width) * u64::from(size.height));
    let sensors = hex.or(layout.scatter.map(u64::from)).unwrap_or(0);
    Ok(scenario.settings().check_memory(sensors)?)
}
