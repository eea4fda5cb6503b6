//! What is to be run: every contender, at every size, with every seed.

use crate::Error;
use crate::results::{Entrant, Plan, RunId};
use bettinet_emulator::{Firmware, Sample, settings::Settings};
use bettinet_scenario::{Scenario, World};
use bettinet_topology::Network;
use serde_json::{Value, json};
use std::{path::Path, sync::Arc};

/// The small budget of one tick is this many messages, and as many per sensor as the next.
const SMALL_BUDGET: u64 = 5_000;
const SMALL_BUDGET_PER_SENSOR: u64 = 5;

pub struct Sweep {
    /// One for each size and place of the base station, with the first seed.
    pub scenarios: Vec<Scenario>,
    pub contenders: Vec<Contender>,
    pub seeds: u32,
}

pub struct Contender {
    pub firmware: Firmware,
    /// Unless the user gives a budget.
    pub has_small_budget: bool,
}

/// What all contenders are fed at one size with one seed.
pub struct Input {
    pub network: Arc<Network>,
    pub settings: Settings,
    pub samples: Vec<Sample>,
    pub notes: Vec<String>,
}

impl Contender {
    pub fn settings(&self, input: &Input) -> Settings {
        let mut settings = input.settings.clone();
        if self.has_small_budget {
            let sensors = input.network.mesh.len() as u64;
            settings.engine.budget.get_or_insert(SMALL_BUDGET + SMALL_BUDGET_PER_SENSOR * sensors);
        }
        settings
    }
}

impl Sweep {
    pub fn input(&self, id: RunId) -> Result<Input, Error> {
        let mut scenario = self.scenarios[id.size].clone();
        scenario.seed = scenario.seed.wrapping_add(id.seed_offset.into());
        let world = scenario.build()?;
        let settings = scenario.settings_for(&world);
        let World { network, mut field, notes, .. } = world;
        let mut samples = Vec::new();
        let has_values = self.contenders.iter().any(|contender| contender.firmware.claims().reads_values);
        while let Some(mut sample) = field.next_sample()? {
            if has_values {
                sample = sample.with_values(network.mesh.sensors().map(|sensor| field.value(sensor)));
            }
            samples.push(sample);
        }
        Ok(Input { network: Arc::new(network), settings, samples, notes })
    }

    /// `first` is the input of the first size and seed.
    pub fn plan(&self, first: &Input) -> Plan {
        let entrant = |contender: &Contender| Entrant {
            name: contender.firmware.name().into(),
            lesser_job: self.lesser_job(&contender.firmware, &first.settings).map(Into::into),
            has_small_budget: contender.has_small_budget,
            is_baseline: contender.firmware.claims().events_at_base_station,
            has_betti_at_base_station: contender.firmware.claims().betti_at_base_station,
        };
        Plan {
            version: env!("CARGO_PKG_VERSION").into(),
            contenders: self.contenders.iter().map(entrant).collect(),
            seeds: self.seeds,
            scenarios: self.scenarios.iter().map(without_machine).collect(),
            input_digest: digest(first),
        }
    }

    /// How many runs at the largest size the memory holds at once, from 1 to `most`.
    pub fn runs_that_fit(&self, most: usize, first: &Input) -> usize {
        // The memory check errs on the low side, which is right for refusing a run but not for crowding it.
        const MARGIN: u64 = 3;
        let sizes = self.scenarios.iter().filter_map(|scenario| scenario.network.layout.hex);
        let sensors = sizes.map(|size| u64::from(size.width) * u64::from(size.height));
        let sensors = sensors.fold(first.network.mesh.len() as u64, u64::max);
        let fit = |runs: &usize| first.settings.check_memory(sensors * MARGIN * *runs as u64).is_ok();
        (2..=most).rev().find(fit).unwrap_or(1)
    }

    /// Doing less is cheaper, so such a contender cannot be ranked against the others.
    fn lesser_job(&self, firmware: &Firmware, settings: &Settings) -> Option<&'static str> {
        let claims = firmware.claims();
        let any_holds_numbers = self.contenders.iter().any(|other| other.firmware.claims().numbers);
        if !firmware.is_checked() {
            Some("makes no claim to check")
        } else if settings.sink.is_some() {
            claims.events.is_none().then_some("claims no events, so need tell the base station nothing")
        } else if any_holds_numbers && !claims.numbers {
            Some("does less, since its sensors hold no numbers")
        } else {
            None
        }
    }
}

/// The scenario without what may differ between the machines of one sweep: folders and threads.
fn without_machine(scenario: &Scenario) -> Value {
    let mut scenario = scenario.clone();
    scenario.engine.threads = None;
    for path in scenario.data_paths() {
        *path = Path::new(&*path.file_name().unwrap_or_default().to_string_lossy()).to_owned();
    }
    json!(scenario)
}

/// Tells data files apart that have the same name.
fn digest(input: &Input) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    for sensor in input.network.mesh.links().flatten() {
        hasher.update(&sensor.to_le_bytes());
    }
    // Rounded, since the last bits of a projection may differ between machines.
    for &coordinate in input.network.positions.iter().flatten() {
        hasher.update(&(coordinate as f32).to_le_bytes());
    }
    for sample in &input.samples {
        hasher.update(&(sample.flips.len() as u64).to_le_bytes());
        for sensor in &sample.flips {
            hasher.update(&sensor.to_le_bytes());
        }
    }
    hasher.finalize()
}
