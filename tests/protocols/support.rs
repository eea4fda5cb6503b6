use bettinet::{
    Emulation, EventType, Firmware, Network, Sample, SensorId, Summary, TickRecord, Verdict,
    settings::{Engine, Order, ProtocolName, Settings},
};
use bettinet_topology::Mesh;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub const ORDERS: [Order; 5] =
    [Order::InOrder, Order::Random, Order::NewestFirst, Order::StarvedSensor, Order::SlowLink];

pub fn simulated(name: ProtocolName) -> Settings {
    let mut settings = Settings::default();
    settings.protocol.name = name;
    settings.engine.kind = Engine::Sim;
    settings
}

fn changed(before: &[bool], after: &[bool]) -> Vec<SensorId> {
    (0..before.len())
        .filter(|&sensor| before[sensor] != after[sensor])
        .map(|sensor| sensor as SensorId)
        .collect()
}

/// A network and what it samples.
#[derive(Clone)]
pub struct Case {
    pub network: Network,
    pub flips: Vec<Vec<SensorId>>,
}

impl Case {
    /// Hex frames side by side, parted by `|`: a line per row, `#` for on.
    pub fn drawn(picture: &str) -> Self {
        let cells =
            |row: &str| row.chars().filter(|cell| *cell != ' ').map(|cell| cell == '#').collect::<Vec<_>>();
        let lines = picture.lines().filter(|line| !line.trim().is_empty());
        let rows: Vec<Vec<Vec<bool>>> = lines.map(|line| line.split('|').map(cells).collect()).collect();
        let network = Network::hex(rows[0][0].len() as u32, rows.len() as u32);
        let mut before = vec![false; network.mesh.len()];
        let mut flips = Vec::new();
        for tick in 0..rows[0].len() {
            let now: Vec<bool> = rows.iter().flat_map(|row| row[tick].clone()).collect();
            flips.push(changed(&before, &now));
            before = now;
        }
        Self { flips, network }
    }

    /// Each tick, each sensor is drawn afresh with the chance `churn`, and is then on with the chance `density`.
    pub fn noise(network: Network, ticks: u32, density: f64, churn: f64, seed: u64) -> Self {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let mut on = vec![false; network.mesh.len()];
        let mut flips = Vec::new();
        for tick in 0..ticks {
            let before = on.clone();
            for reading in &mut on {
                if random.random_bool(if tick == 0 { 1.0 } else { churn }) {
                    *reading = random.random_bool(density);
                }
            }
            flips.push(changed(&before, &on));
        }
        Self { flips, network }
    }

    pub fn run_with(&self, firmware: &Firmware, settings: &Settings) -> Run {
        let mut emulation = Emulation::start(self.network.clone(), firmware, settings).unwrap();
        let ticks =
            self.flips.iter().map(|flips| emulation.step(Sample::new(flips.clone())).unwrap()).collect();
        Run { ticks, summary: emulation.finish() }
    }

    pub fn run(&self, settings: &Settings) -> Run {
        self.run_with(&Firmware::built_in(&settings.protocol), settings)
    }

    /// Verifies the case in many delivery orders, and returns each run.
    #[track_caller]
    pub fn verify_in_every_order(&self, mut settings: Settings) -> Vec<Run> {
        let mut runs = Vec::new();
        for seed in 0..100 {
            settings.seed = seed;
            settings.engine.order = ORDERS[seed as usize % ORDERS.len()];
            runs.push(self.run(&settings).verified(&settings));
        }
        runs
    }
}

pub struct Run {
    pub ticks: Vec<TickRecord>,
    pub summary: Summary,
}

impl Run {
    #[track_caller]
    pub fn verified(self, settings: &Settings) -> Self {
        for tick in &self.ticks {
            assert_eq!(
                tick.verdict,
                Verdict::Ok,
                "tick {}: {:#?} with {settings:?}",
                tick.tick,
                tick.problems
            );
        }
        self
    }

    pub fn last(&self) -> &TickRecord {
        self.ticks.last().unwrap()
    }

    pub fn verdicts(&self) -> Vec<Verdict> {
        self.ticks.iter().map(|tick| tick.verdict).collect()
    }
}

pub fn numbers(tick: &TickRecord) -> Vec<(i32, i32, i32)> {
    let mut numbers: Vec<_> =
        tick.regions.iter().map(|region| (region.n, region.m.unwrap(), region.f.unwrap())).collect();
    numbers.sort_unstable();
    numbers
}

pub fn events(tick: &TickRecord) -> Vec<(EventType, [i32; 2])> {
    tick.events.iter().map(|event| (event.kind, event.d_betti)).collect()
}

pub fn network_of(mesh: Mesh) -> Network {
    Network { positions: vec![[0.0; 2]; mesh.len()], mesh, names: Vec::new(), coordinates: Vec::new() }
}

/// Sensor 0 in a ring of the others.
pub fn wheel(spokes: u32) -> Network {
    let links = (1..=spokes).flat_map(|rim| [[0, rim], [rim, rim % spokes + 1]]);
    network_of(Mesh::from_links(spokes as usize + 1, links).unwrap())
}

/// Scattered sensors with shuffled ids; every other seed drops long links, which cuts rings into paths.
pub fn irregular(sensors: u32, seed: u64) -> Network {
    let mut positions = bettinet_scenario::scatter(sensors, seed);
    rand::seq::SliceRandom::shuffle(&mut positions[..], &mut Pcg64Mcg::seed_from_u64(seed));
    network_of(bettinet_scenario::triangulate(&positions, seed.is_multiple_of(2).then_some(1.6)).unwrap())
}
