//! Four IEEE 802.15.4 workloads on bettinet's shared channel, for comparison with ns-3's lr-wpan module.
//!
//! Prints one line of JSON. `docs/radio.md` describes the workloads.

use bettinet_radio::{
    Chip, Layout, MacName, PcapWriter, Profile, RadioSettings,
    ieee802154::{FOREIGN_DISPATCH, MAX_PAYLOAD},
    mac::{FrameKind, TxStatus},
    medium::{AirFrame, Confirm, Observer, Request, SharedChannel},
};
use bettinet_topology::{Mesh, MeshError, Network, SensorId};
use clap::{Parser, ValueEnum};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use std::{
    error::Error,
    f64::consts::TAU,
    fs::File,
    io::{self, BufWriter},
    path::PathBuf,
    process::ExitCode,
    time::Instant,
};

// The command's allocator. Its large pages matter on large grids.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const SECOND: u64 = 1_000_000_000;

#[derive(Clone, Copy, PartialEq, ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
enum Workload {
    /// One broadcast to one receiver
    Link,
    /// Senders in a circle each send one unicast to its centre
    Star,
    /// A star of two
    Hidden,
    /// Each sensor of a hex grid broadcasts once
    Hex,
}

#[derive(Parser)]
struct Flags {
    #[arg(long, value_enum, default_value = "link")]
    workload: Workload,
    /// Metres from sender to receiver, or the hex spacing
    #[arg(long, default_value_t = 10.0)]
    distance: f64,
    /// The senders of a star
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    senders: u32,
    /// Hex columns
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=2000))]
    width: u32,
    /// Hex rows
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=2000))]
    height: u32,
    /// The milliseconds over which a round's frames are submitted
    #[arg(long, default_value_t = 0.0)]
    window: f64,
    /// The MAC payload in bytes
    #[arg(long, default_value_t = 20, value_parser = clap::value_parser!(u8).range(..=MAX_PAYLOAD as i64))]
    payload: u8,
    /// Repetitions
    #[arg(long, default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    rounds: u32,
    /// Ignore signals that lose more dB; 0 keeps bettinet's own cut-off
    #[arg(long, default_value_t = 0.0)]
    maxloss: f64,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    #[arg(long, value_enum, default_value = "ns3")]
    radio: Chip,
    #[arg(long, value_enum, default_value = "csma")]
    mac: MacName,
    /// Write every frame to this pcapng file
    #[arg(long)]
    pcap: Option<PathBuf>,
}

/// Each request's tag is the time of its submission.
#[derive(Default)]
struct Tally {
    transmissions: u64,
    acks: u64,
    succeeded: u64,
    access_failures: u64,
    no_ack: u64,
    delivered: u64,
    latency: u128,
    time_to_confirm: u128,
    capture: Option<PcapWriter<BufWriter<File>>>,
    capture_error: Option<io::Error>,
}

impl Observer<u64> for Tally {
    fn indication(&mut self, time: u64, _: SensorId, frame: &AirFrame<u64>) {
        self.delivered += 1;
        self.latency += u128::from(time - frame.tag);
    }

    fn confirm(&mut self, time: u64, confirm: Confirm<u64>) {
        match confirm.status {
            TxStatus::Success => {
                self.succeeded += 1;
                self.time_to_confirm += u128::from(time - confirm.tag);
            }
            TxStatus::ChannelAccessFailure => self.access_failures += 1,
            TxStatus::NoAck => self.no_ack += 1,
        }
    }

    fn on_air(&mut self, frame: &AirFrame<u64>) {
        match frame.kind {
            FrameKind::Ack => self.acks += 1,
            _ => self.transmissions += 1,
        }
        if let Some(capture) = &mut self.capture
            && let Err(error) = capture.write(frame.start, &frame.bytes(), &format!("{:?}", frame.kind))
        {
            self.capture_error = Some(error);
        }
    }
}

/// The links are those on which a delivery counts, and have length 1.
fn lay_out(flags: &Flags) -> Result<(Mesh, Vec<[f64; 2]>), MeshError> {
    let senders = match flags.workload {
        Workload::Link => 1,
        Workload::Hidden => 2,
        Workload::Star => flags.senders,
        Workload::Hex => {
            let network = Network::hex(flags.width, flags.height);
            return Ok((network.mesh, network.positions));
        }
    };
    let mut positions = vec![[0.0, 0.0]];
    for sender in 0..senders {
        let angle = TAU * f64::from(sender) / f64::from(senders);
        positions.push([angle.cos(), angle.sin()]);
    }
    let mesh = Mesh::from_links(positions.len(), (1..=senders).map(|sender| [0, sender]))?;
    Ok((mesh, positions))
}

fn build_channel(
    flags: &Flags,
    mesh: &Mesh,
    positions: &[[f64; 2]],
) -> Result<SharedChannel<u64>, Box<dyn Error>> {
    let mut settings = RadioSettings::default();
    settings.chip = Some(flags.radio);
    settings.mac = flags.mac;
    let mut profile = Profile::new(&settings, flags.seed).ok_or("no chip")?;
    if flags.maxloss > 0.0 {
        profile.cutoff_dbm = profile.power_dbm - flags.maxloss;
        profile.floor_dbm = profile.cutoff_dbm;
    }
    let layout = Layout::unchecked(&profile, positions, flags.distance);
    Ok(SharedChannel::new(&profile, mesh, &layout)?)
}

fn ratio(part: f64, whole: u64) -> f64 {
    if whole > 0 { part / whole as f64 } else { 0.0 }
}

fn run(flags: &Flags) -> Result<serde_json::Value, Box<dyn Error>> {
    if !(flags.distance > 0.0 && flags.distance <= 1e9) {
        return Err("--distance must be above 0, and at most 1e9".into());
    }
    if !(0.0..=1e6).contains(&flags.window) {
        return Err("--window must be from 0 to 1e6".into());
    }
    if !(0.0..=1e3).contains(&flags.maxloss) {
        return Err("--maxloss must be from 0 to 1000".into());
    }
    let (mesh, positions) = lay_out(flags)?;
    let mut channel = build_channel(flags, &mesh, &positions)?;
    let is_hex = flags.workload == Workload::Hex;
    let senders = SensorId::from(!is_hex)..mesh.len() as SensorId;
    let to = matches!(flags.workload, Workload::Star | Workload::Hidden).then_some(0);
    let payload = vec![*FOREIGN_DISPATCH.end(); flags.payload.into()];
    let window = (flags.window * 1e6) as u64;

    let mut tally = Tally::default();
    if let Some(path) = &flags.pcap {
        let file = File::create(path).map_err(|error| format!("{}: {error}", path.display()))?;
        tally.capture = Some(PcapWriter::new(BufWriter::new(file))?);
    }
    let mut random = Pcg64Mcg::seed_from_u64(flags.seed);
    let mut submissions = Vec::new();
    let began = Instant::now();
    for _ in 0..flags.rounds {
        let start = channel.now() + SECOND;
        submissions.clear();
        submissions.extend(senders.clone().map(|from| (start + random.random_range(0..=window), from)));
        submissions.sort_unstable();
        // Submitting a little ahead, and not the whole round, keeps the channel's queue of events short.
        for batch in submissions.chunks(32) {
            channel.run_until(batch[0].0 - 1, &mut tally);
            for &(at, from) in batch {
                channel.submit(at, from, Request { to, payload: &payload, tag: at });
            }
        }
        channel.run_until(u64::MAX, &mut tally);
    }
    let wall_s = began.elapsed().as_secs_f64();
    if let Some(error) = tally.capture_error {
        return Err(error.into());
    }
    if let Some(capture) = &mut tally.capture {
        capture.flush()?;
    }

    let submitted = senders.len() as u64 * u64::from(flags.rounds);
    let wanted =
        senders.map(|from| mesh.neighbours(from).len() as u64).sum::<u64>() * u64::from(flags.rounds);
    if submitted != tally.succeeded + tally.access_failures + tally.no_ack {
        return Err("some frames were never confirmed".into());
    }
    Ok(serde_json::json!({
        "workload": flags.workload,
        "nodes": mesh.len(),
        "distance_m": flags.distance,
        "window_ms": flags.window,
        "payload": flags.payload,
        "rounds": flags.rounds,
        "max_loss_db": flags.maxloss,
        "seed": flags.seed,
        "submitted": submitted,
        "transmissions": tally.transmissions,
        "acks": tally.acks,
        "succeeded": tally.succeeded,
        "access_failures": tally.access_failures,
        "no_ack": tally.no_ack,
        "wanted": wanted,
        "delivered": tally.delivered,
        "share": ratio(tally.delivered as f64, wanted),
        "tx_per_frame": ratio(tally.transmissions as f64, submitted),
        "latency_ms": ratio(tally.latency as f64 / 1e6, tally.delivered),
        "confirm_ms": ratio(tally.time_to_confirm as f64 / 1e6, tally.succeeded),
        "wall_s": wall_s,
    }))
}

fn main() -> ExitCode {
    match run(&Flags::parse()) {
        Ok(result) => {
            println!("{result}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
