//! A throughput benchmark on the real runtime and codec.
//!
//! ```sh
//! THREADS=2 ENGINE=actors cargo run --release --example flood -- W H K R
//! ```
//!
//! On a W x H hex grid, K seeded sources each start a flood in each of R rounds. A sensor passes a
//! packet that is new to it on to all its neighbours. Every sensor's counts are checked at the end.

use bettinet::{
    Claims, Context, Emulation, Firmware, Held, Message, Network, Protocol, Sample, SensorId,
    settings::{Engine, Settings},
};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeSet, env, error::Error, sync::mpsc, time::Instant};

/// The allocator of the `bettinet` command.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A sensor remembers a round's floods in one `u128`.
const MOST_FLOODS: u32 = 128;

#[derive(Clone, Serialize, Deserialize)]
struct Packet {
    id: u32,
    payload: [u128; 2],
}

impl Message for Packet {
    fn kind(&self) -> &'static str {
        "flood"
    }
}

#[derive(Clone, Copy)]
struct Workload {
    sensors: u32,
    floods: u32,
}

impl Workload {
    fn sources(self, round: u32) -> impl Iterator<Item = (SensorId, Packet)> {
        (0..self.floods).map(move |flood| {
            const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
            let id = round * MOST_FLOODS + flood;
            let mixed = (u64::from(id) + 1).wrapping_mul(GOLDEN);
            let mixed = (mixed ^ (mixed >> 32)).wrapping_mul(GOLDEN) >> 32;
            let payload = [!u128::from(mixed), !u128::from(mixed).rotate_left(64)];
            (mixed as u32 % self.sensors, Packet { id, payload })
        })
    }
}

#[derive(Clone, Copy, Default)]
struct Counts {
    delivered: u64,
    floods: u32,
    checksum: u64,
}

impl Counts {
    fn add_flood(&mut self, packet: &Packet) {
        let folded = packet
            .payload
            .iter()
            .fold(0, |sum, half| sum ^ (half >> 64) as u64 ^ (*half as u64).rotate_left(7));
        (self.floods, self.checksum) = (self.floods + 1, self.checksum.wrapping_add(folded));
    }
}

struct Flooder {
    workload: Workload,
    reading: bool,
    seen: u128,
    counts: Counts,
    results: mpsc::Sender<Counts>,
}

impl Protocol for Flooder {
    type Message = Packet;

    /// A flip tells the sensor that it is a source in this round.
    fn sample(&mut self, on: bool, context: &mut Context<Packet>) {
        self.seen = 0;
        if std::mem::replace(&mut self.reading, on) != on {
            let id = context.id();
            for (_, packet) in
                self.workload.sources(context.now().tick - 1).filter(|(source, _)| *source == id)
            {
                self.receive(id, packet, context);
            }
        }
    }

    fn receive(&mut self, _from: SensorId, packet: Packet, context: &mut Context<Packet>) {
        self.counts.delivered += 1;
        let flood = 1 << (packet.id % MOST_FLOODS);
        if self.seen & flood == 0 {
            self.seen |= flood;
            self.counts.add_flood(&packet);
            context.broadcast(&packet);
        }
    }

    fn held(&self) -> Option<Held> {
        None
    }
}

impl Drop for Flooder {
    fn drop(&mut self) {
        _ = self.results.send(self.counts);
    }
}

/// In bytes; 0 where the system does not tell.
fn peak_memory() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
    kilobytes.unwrap_or(0) * 1024
}

fn settings_from_environment() -> Result<Settings, Box<dyn Error>> {
    let mut settings = Settings::default();
    let threads = env::var("THREADS").map_or(Ok(1), |threads| threads.parse());
    settings.engine.threads = Some(threads.map_err(|_| "THREADS must be a number")?);
    settings.engine.kind = match env::var("ENGINE").as_deref() {
        Ok("actors") | Err(_) => Engine::Actors,
        Ok("sim") => Engine::Sim,
        Ok(_) => return Err("ENGINE must be `actors` or `sim`".into()),
    };
    settings.engine.budget = Some(10u64.pow(15));
    Ok(settings)
}

fn main() -> Result<(), Box<dyn Error>> {
    let numbers: Result<Vec<u32>, _> = env::args().skip(1).map(|argument| argument.parse()).collect();
    let Ok(&[width @ 1..=4000, height @ 1..=4000, floods @ 1..=MOST_FLOODS, rounds @ ..=1_000_000]) =
        numbers.as_deref()
    else {
        return Err("usage: flood W H K R, with W and H up to 4000, K up to 128 and R up to 1000000".into());
    };
    let settings = settings_from_environment()?;
    let workload = Workload { sensors: width * height, floods };
    let (results, ended) = mpsc::channel();
    let mut claims = Claims::default();
    claims.regions = false;
    let flash = move || Flooder {
        workload,
        reading: false,
        seen: 0,
        counts: Counts::default(),
        results: results.clone(),
    };

    let began = Instant::now();
    let mut emulation =
        Emulation::start(Network::hex(width, height), &Firmware::new("flood", claims, flash), &settings)?;
    let setup = began.elapsed().as_secs_f64();
    for round in 0..rounds {
        let sources: BTreeSet<SensorId> = workload.sources(round).map(|(source, _)| source).collect();
        emulation.step(Sample::new(sources.into_iter().collect()))?;
    }
    let seconds = began.elapsed().as_secs_f64() - setup;
    let summary = emulation.finish();

    let counts: Vec<Counts> = ended.try_iter().collect();
    let mut expected = Counts::default();
    for (_, packet) in (0..rounds).flat_map(|round| workload.sources(round)) {
        expected.add_flood(&packet);
    }
    assert_eq!(counts.len(), summary.sensors);
    assert!(
        counts.iter().all(|it| (it.floods, it.checksum) == (expected.floods, expected.checksum)),
        "a flood was missed"
    );
    // Each flood crosses every link both ways, and is delivered once more at its source.
    let messages: u64 = counts.iter().map(|it| it.delivered).sum();
    assert_eq!(summary.messages, 2 * summary.links as u64 * u64::from(expected.floods));
    assert_eq!(messages, summary.messages + u64::from(expected.floods));

    let peer = if settings.engine.kind == Engine::Sim { "bettinet-sim" } else { "bettinet-actors" };
    let rate = messages as f64 / seconds;
    let memory = peak_memory();
    println!(
        r#"{{"peer":"{peer}","messages":{messages},"seconds":{seconds:.4},"setup_seconds":{setup:.4},"messages_per_second":{rate:.0},"peak_rss_bytes":{memory}}}"#
    );
    Ok(())
}
