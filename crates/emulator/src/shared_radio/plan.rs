//! The radio settings, resolved for one network.

use crate::settings::{BadSetting, FaultSettings, Settings};
use bettinet_node::link::{BroadcastTimers, LinkPolicy};
use bettinet_radio::{Chip, Layout, LayoutError, MacName, Micros, NANOS_PER_MICRO, Profile};
use bettinet_record::RadioSummary;
use bettinet_topology::Network;

pub const DEFAULT_PERIOD_S: f64 = 60.0;

pub struct RadioPlan {
    pub profile: Profile,
    pub layout: Layout,
    pub period_s: f64,
}

impl RadioPlan {
    /// `None` if the settings name no chip.
    pub fn new(settings: &Settings, network: &Network) -> Result<Option<Self>, BadSetting> {
        let Some(profile) = Profile::new(&settings.radio, settings.seed) else { return Ok(None) };
        let layout = Layout::plan(&profile, &network.mesh, &network.positions, settings.metres_per_unit)
            .map_err(|error| refusal(error, settings, profile.chip, network))?;
        let interval_s = settings.clocks.interval_ms.map(|ms| ms / 1000.0);
        let period_s = settings.radio.period_s.or(interval_s).unwrap_or(DEFAULT_PERIOD_S);
        Ok(Some(Self { profile, layout, period_s }))
    }

    pub fn period(&self) -> Micros {
        (self.period_s * 1e6).round() as Micros
    }

    /// The link layer that suits the chip and its MAC, with timers in units of the longest frame. Longer ones save
    /// few frames, and add latency. Of `faults` it reads only the link layer's own keys.
    pub fn link_policy(&self, faults: &FaultSettings) -> LinkPolicy {
        let timing = self.profile.timing;
        let frame = timing.longest_frame().div_ceil(NANOS_PER_MICRO);
        let is_lpl = self.profile.mac == MacName::Lpl;
        let timers = BroadcastTimers { jitter: 8 * frame, ack_delay: 16 * frame, ack_timeout: 24 * frame };
        LinkPolicy {
            repairs: faults.retry,
            frames_in_mac: 1,
            // A broadcast to sleepers fills a whole cycle, and each would still have to acknowledge it by unicast.
            broadcasts: (!(is_lpl && faults.retry)).then_some(timers),
            backoff: if is_lpl { timing.check_interval.div_ceil(NANOS_PER_MICRO) } else { 4 * frame },
            // Low-power listening backs off for seconds by itself, and a failure there has outlasted any collision.
            most_doublings: if is_lpl { 3 } else { 8 },
            most_busy_doublings: u32::MAX,
            unanswered_per_silence: if is_lpl { 1 } else { 4 },
            // So 40 frames, which at a loss of 0.3 all fail twice in a trillion times.
            silences: 10,
            probe_silences: 2,
            probe_busy_failures: if is_lpl { 2 } else { u32::MAX },
            keep_alive: None,
            first_number: faults.first_sequence_number,
            first_session: faults.first_session_number,
        }
    }

    /// What is known before the run.
    pub fn summary(&self, network: &Network) -> RadioSummary {
        let mut summary = RadioSummary::default();
        summary.chip = self.profile.chip.to_string();
        summary.mac = if self.profile.mac == MacName::Lpl { "lpl" } else { "csma" }.into();
        summary.period_s = self.period_s;
        summary.longest_link_m =
            network.mesh.links().map(|[a, b]| self.layout.length_m(a, b)).fold(0.0, f64::max);
        summary.duty_limit = self.profile.duty_limit();
        summary.range_m = self.profile.range_m();
        if self.profile.fit_range {
            summary.fitted_power_dbm = self.layout.power_dbm.iter().copied().reduce(f64::max);
        }
        summary
    }
}

fn refusal(error: LayoutError, settings: &Settings, chip: Chip, network: &Network) -> BadSetting {
    let problem = match error {
        LayoutError::OutOfRange { a, b, length_m, range_m, links, shortest_m } => {
            let mut ways_out = Vec::new();
            if network.names.is_empty() {
                let spacing_m = median_link_m(network, settings.metres_per_unit.unwrap_or(1.0));
                let shorter_m = (10.0 * spacing_m * range_m / length_m).floor() / 10.0;
                ways_out.push(format!("give a `--spacing` of {shorter_m}m or less"));
            } else {
                ways_out.push(format!("leave them out with `--longest-link {}m`", shortest_m.ceil() - 1.0));
            }
            if is_in_range_of(Chip::Cc1350, settings, network) {
                ways_out.push("use `--radio cc1350`".into());
            }
            format!(
                "is {chip}, which reaches {range_m:.0} m, but the link from sensor {} to sensor {} is {length_m:.0} m \
                 long ({links} of {} links are too long); {}, or add `--fit-range` for powers that no chip may have",
                network.name(a),
                network.name(b),
                network.mesh.links().count(),
                ways_out.join(", "),
            )
        }
        LayoutError::NoRange => format!(
            "is {chip}, which reaches less than a metre with these settings; raise `radio.power_dbm`, lower \
             `radio.reference_loss_db` or `radio.shadowing_db`, or add `--fit-range`"
        ),
    };
    BadSetting { key: "radio.chip", problem }
}

fn is_in_range_of(chip: Chip, settings: &Settings, network: &Network) -> bool {
    let mut radio = settings.radio.clone();
    radio.chip = Some(chip);
    let plan = |profile| Layout::plan(&profile, &network.mesh, &network.positions, settings.metres_per_unit);
    Profile::new(&radio, settings.seed).is_some_and(|profile| plan(profile).is_ok())
}

fn median_link_m(network: &Network, metres_per_unit: f64) -> f64 {
    network.mesh.median_link(&network.positions) * metres_per_unit
}

impl Settings {
    /// Says so if a shared radio's spacing was chosen for the user.
    #[doc(hidden)]
    pub fn spacing_note(&self, network: &Network) -> Option<String> {
        let plan = RadioPlan::new(self, network).ok().flatten().filter(|_| self.metres_per_unit.is_none())?;
        Some(format!(
            "the layout has no real lengths, so its median link is taken as {:.1} m, at which every link works; more \
             shadowing would shrink that, so give a generated layout your own with `--spacing`",
            median_link_m(network, plan.layout.metres_per_unit)
        ))
    }
}
