//! How bad a link may be before the link layer's tries run out.

use crate::{
    deployment::medium::link_faults,
    settings::{BadSetting, FaultSettings},
};

/// The chance per frame of giving up on a living neighbour, up to which protocols are promised to be exact.
const PROMISED: f64 = 1e-12;
/// From this chance on, not even Init gets through on a small network.
const HOPELESS: f64 = 0.01;

impl FaultSettings {
    /// Refuses links on which no run can work. Returns a warning for links beyond the promise of exactness.
    #[doc(hidden)]
    pub fn check_loss_limit(&self) -> Result<Option<String>, BadSetting> {
        let key = if self.damage > self.loss { "faults.damage" } else { "faults.loss" };
        let way_out = "lower `--loss`, `--damage` or `--burst`; exactness is promised up to a loss of 0.83";
        if self.loss.max(self.damage) == 1.0 {
            return Err(BadSetting { key, problem: format!("is 1, so no frame can arrive; {way_out}") });
        }
        let chance = link_faults(self).chance_of_giving_up();
        if !self.retry || chance <= PROMISED {
            return Ok(None);
        }
        let odds = bettinet_record::text::grouped(chance.recip().round() as u64);
        let effect = format!("the link layer runs out of tries on 1 frame in {odds}");
        if chance >= HOPELESS {
            return Err(BadSetting { key, problem: format!("is so high that {effect}; {way_out}") });
        }
        Ok(Some(format!(
            "on these links {effect}, and takes a living neighbour for dead; ticks may then be wrong"
        )))
    }
}
