//! Adds ticks up to a summary.

use crate::{Busiest, InitCost, Load, RadioLoad, Summary, TickRecord, Verdict, energy};
use bettinet_radio::RadioSettings;
use bettinet_topology::{EventType, Network, SensorId};
use rustc_hash::FxHashMap;
use std::{cmp::Reverse, collections::BTreeMap};

#[derive(Default)]
pub struct Totals {
    pub summary: Summary,
    on: usize,
    /// For how many ticks each pending sensor has been so.
    lags: FxHashMap<SensorId, u32>,
}

fn add_all(totals: &mut BTreeMap<String, u64>, counts: &BTreeMap<String, u64>) {
    for (name, count) in counts {
        *totals.entry(name.clone()).or_default() += count;
    }
}

impl Totals {
    pub fn add(&mut self, tick: &TickRecord) {
        let sum = &mut self.summary;
        sum.shortest_interval_ms = sum.shortest_interval_ms.max(tick.needed_ms);
        add_all(&mut sum.rare_paths, &tick.rare_paths);
        if tick.tick == 0 {
            sum.init = InitCost {
                messages: tick.messages.total,
                bytes: tick.messages.bytes,
                transmissions: tick.radio.as_ref().map(|radio| radio.transmissions),
                settle_ms: tick.settle_ms,
            };
            return;
        }
        sum.ticks += 1;
        match tick.verdict {
            Verdict::Ok => sum.verified += 1,
            Verdict::Mismatch => sum.mismatches += 1,
            Verdict::Recovering => sum.recovering += 1,
            Verdict::Overrun => sum.overruns += 1,
            Verdict::Partial => sum.partial += 1,
            Verdict::Unchecked => sum.unchecked += 1,
        }
        if let Some(sink) = &tick.sink {
            sum.sink.get_or_insert_default().add(sink);
        }
        if let Some(radio) = &mut sum.radio
            && let Some(record) = &tick.radio
        {
            radio.add(record);
            let latency_ms = tick.sink.as_ref().map_or(tick.settle_ms, |sink| sink.latency_ms);
            let delay_ms = latency_ms.map(|latency_ms| (radio.period_s * 1000.0).ceil() as u64 + latency_ms);
            sum.worst_delay_ms = sum.worst_delay_ms.max(delay_ms.filter(|_| tick.verdict == Verdict::Ok));
        }
        if tick.verdict == Verdict::Mismatch && sum.first_mismatch.is_none() {
            sum.first_mismatch =
                tick.problems.first().map(|problem| format!("tick {}: {problem}", tick.tick));
        }
        let [regions, holes] = tick.known_betti();
        sum.ticks_correct +=
            u32::from(regions == Some(tick.truth[0]) && holes.is_none_or(|holes| holes == tick.truth[1]));
        sum.ticks_behind += u32::from(!tick.pending.is_empty());
        self.lags =
            tick.pending.iter().map(|&sensor| (sensor, self.lags.get(&sensor).unwrap_or(&0) + 1)).collect();
        sum.longest_lag = self.lags.values().fold(sum.longest_lag, |longest, &lag| longest.max(lag));
        self.on = self.on + tick.turned_on.len() - tick.turned_off.len();
        sum.peak_on = sum.peak_on.max(self.on);
        for same in tick.changes.chunk_by(|a, b| a.kind == b.kind) {
            *sum.changes.entry(same[0].kind.name().into()).or_default() += same.len() as u64;
        }
        let mut events = [0; EventType::ALL.len()];
        for event in &tick.events {
            events[usize::from(event.kind.number()) - 1] += 1;
        }
        for (kind, count) in EventType::ALL.into_iter().zip(events).filter(|&(_, count)| count > 0) {
            *sum.events.entry(kind.name().into()).or_default() += count;
        }
        sum.messages += tick.messages.total;
        sum.bytes += tick.messages.bytes;
        sum.floor += tick.floor;
        sum.rounds += u64::from(tick.rounds);
        sum.most_rounds = sum.most_rounds.max(tick.rounds);
        sum.slots += u64::from(tick.slots);
        sum.longest_settle_ms = sum.longest_settle_ms.max(tick.settle_ms);
        add_all(&mut sum.by_kind, &tick.messages.by_kind);
        add_all(&mut sum.counters, &tick.counters);
        add_all(&mut sum.faults, &tick.faults);
    }

    /// `radio_loads` is empty without a shared radio.
    pub fn finish(
        mut self,
        network: &Network,
        mut loads: Vec<Load>,
        radio_loads: Vec<RadioLoad>,
        radio: &RadioSettings,
    ) -> Summary {
        let name = |sensor| network.name(sensor).into_owned();
        if let Some(sink) = &mut self.summary.sink {
            sink.name = name(sink.sensor);
        }
        let by_id = || network.mesh.sensors().zip(&loads).filter(|(_, load)| load.sent + load.received > 0);
        let busiest = by_id().min_by_key(|(_, load)| Reverse(load.sent));
        let busiest =
            busiest.map(|(sensor, load)| Busiest { sensor, name: name(sensor), messages: load.sent });
        for (load, radio_load) in loads.iter_mut().zip(&radio_loads) {
            load.transmissions = radio_load.transmissions();
        }
        let energy = match &mut self.summary.radio {
            Some(summary) => energy::of_radios(network, &radio_loads, summary),
            None => energy::of_frames(network, &loads, radio, self.summary.ticks),
        };
        let transmissions = loads.iter().map(|load| load.transmissions).sum();
        Summary { transmissions, busiest, energy, loads, radio_loads, ..self.summary }
    }
}
