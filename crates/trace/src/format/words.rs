//! Entries and ticks in words.

use crate::Trace;
use bettinet_record::{
    text::{counted, printable},
    trace::{Action, Cause, Entry, FrameOnAir, FrameRole},
};
use bettinet_topology::SensorId;

pub fn names(trace: &Trace, sensors: &[SensorId]) -> String {
    sensors.iter().map(|&sensor| trace.name(sensor)).collect::<Vec<_>>().join(", ")
}

/// What happened, with the sensor as the unspoken subject.
pub fn describe(trace: &Trace, entry: &Entry) -> String {
    let kind = entry.kind.as_str();
    let peers = names(trace, &entry.peers);
    let id = entry.message.map(|id| format!(" #{id}")).unwrap_or_default();
    match entry.action {
        Action::Sample => format!("turns {kind}"),
        Action::Send => format!("sends {kind}{id} to {}", if peers.is_empty() { "nobody" } else { &peers }),
        Action::Receive => format!("gets {kind}{id} from {peers}"),
        Action::State => match entry.held {
            Some(held) => format!("state {kind}, holds {held}"),
            None => format!("state {kind}"),
        },
        Action::Event => {
            let [regions, holes] = [0, 1].map(|at| entry.content["d_betti"][at].as_i64().unwrap_or(0));
            format!("EVENT {kind} (regions {regions:+}, holes {holes:+})")
        }
        Action::Transmit => {
            let to = if peers.is_empty() { "all" } else { &peers };
            format!("transmits {kind}{id} to {to}{}", entry.frame.map(on_air).unwrap_or_default())
        }
        Action::Radio => format!("radio {kind}"),
        Action::Fault => match kind {
            "death" => "FAULT dies".into(),
            "reboot" => "FAULT reboots, with its memory lost".into(),
            "neighbour-lost" => format!("FAULT gives up on neighbour {peers}"),
            "neighbour-found" => format!("FAULT hears neighbour {peers} again"),
            "access-failure" => {
                format!("FAULT the MAC gives up on {}, as the channel stays busy", request(&id))
            }
            "no-ack" => format!("FAULT the MAC gives up on {} to {peers}, as no ack comes", request(&id)),
            _ if let Some(frame) = entry.frame => {
                let why = why_lost(trace, entry);
                format!("FAULT {kind} of frame {}{id} to {peers}{why}", frame.id)
            }
            _ if id.is_empty() => format!("FAULT {kind} of a link-layer frame to {peers}"),
            _ => format!("FAULT {kind} of{id} to {peers}"),
        },
    }
}

fn request(id: &str) -> &str {
    if id.is_empty() { "a link-layer frame" } else { id.trim_start() }
}

fn on_air(frame: FrameOnAir) -> String {
    let role = match frame.role {
        FrameRole::Retry => ", a retry",
        FrameRole::Strobe => ", a strobe",
        FrameRole::Data | FrameRole::Ack => "",
    };
    format!(" as frame {}{role}, for {} µs", frame.id, frame.end_us.saturating_sub(frame.start_us))
}

fn why_lost(trace: &Trace, entry: &Entry) -> String {
    match (entry.kind.as_str(), entry.collided_with) {
        (_, Some(other)) => format!(", with frame {} from {}", other.frame, trace.name(other.sensor)),
        ("collision", None) => ", with many faint frames".into(),
        ("half-duplex", _) => ", which was sending".into(),
        ("asleep", _) => ", which slept through it".into(),
        ("weak-signal", _) => ", by noise alone".into(),
        _ => String::new(),
    }
}

pub fn cause(cause: Cause) -> String {
    match cause {
        Cause::Boot => "boot".into(),
        Cause::Sample => "sample".into(),
        Cause::Alarm => "alarm".into(),
        Cause::Link => "link".into(),
        Cause::Message(id) => format!("#{id}"),
    }
}

/// The tick, and what the collector made of it.
pub fn tick_heading(trace: &Trace, tick: u32) -> String {
    let Some(summary) = trace.tick_summaries.get(&tick) else {
        return format!("tick {tick}: {}", if tick == 0 { "Init" } else { "not checked" });
    };
    let time = summary.time.as_ref().map(|time| format!(" ({time})")).unwrap_or_default();
    let [regions, holes] = summary.betti;
    let regions = regions.map_or("regions unknown".into(), |regions| counted(regions, "region"));
    let mut parts = vec![summary.verdict.name().into(), regions];
    if let Some(holes) = holes {
        parts.push(counted(holes, "hole"));
    }
    parts.push(counted(summary.messages, "message"));
    if summary.outage {
        parts.push("outage".into());
    }
    printable(&format!("tick {tick}{time}: {}", parts.join(", "))).into()
}
