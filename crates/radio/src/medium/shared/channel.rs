//! The event loop.

use super::{
    earshot::{Path, TooDense, find_paths},
    events::{Event, EventKind, EventQueue},
    interferers::Interferers,
    observer::Observer,
    port::Port,
    prefetch::Prefetcher,
    radio::Radio,
    reception::Wavefront,
    state::{ChannelState, Packet},
    usage::{Counters, Usage},
};
use crate::{
    energy::StateTimes,
    ieee802154::MAX_PAYLOAD,
    keyed_random::{Key, Purpose},
    layout::Layout,
    mac::{ContentionMac, FrameKind},
    phy::{Mode, Receiver},
    profile::Profile,
    settings::MacName,
};
use bettinet_topology::{Mesh, SensorId};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use slab::Slab;
use smallvec::SmallVec;

/// Something to send.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a, T> {
    /// `None` for a broadcast, which is not acknowledged.
    pub to: Option<SensorId>,
    /// At most [`MAX_PAYLOAD`] bytes.
    pub payload: &'a [u8],
    /// Comes back in every report on this request.
    pub tag: T,
}

/// One 802.15.4 channel with every sensor's radio and MAC. Times are nanoseconds.
///
/// The seed and the requests decide all that happens. It does not matter in which order different sensors'
/// requests were submitted, nor in which steps the channel is run.
pub struct SharedChannel<T> {
    state: ChannelState<T>,
    macs: Vec<ContentionMac>,
    paths: Vec<Box<[Path]>>,
    next_requesters: Prefetcher,
    /// Orders one sensor's requests of one instant. It restarts whenever the channel is idle, so as not to wrap.
    request_order: u32,
    mac_overhears: bool,
    /// Whether signals below the cut-off count at all.
    samples_faint_signals: bool,
    bit_error_key: Key,
    /// Each sensor's usage at the last reset; empty before the first.
    baselines: Vec<Usage>,
}

impl<T: Copy> SharedChannel<T> {
    /// A quiet channel at time 0, on which every radio has power.
    pub fn new(profile: &Profile, mesh: &Mesh, layout: &Layout) -> Result<Self, TooDense> {
        let paths = find_paths(profile, mesh, layout)?;
        let mut radios = Vec::with_capacity(mesh.len());
        let mut macs = Vec::with_capacity(mesh.len());
        for sensor in mesh.sensors() {
            let mut random =
                Pcg64Mcg::seed_from_u64(Key::new(profile.seed, Purpose::Mac).with(sensor).bits());
            macs.push(match profile.mac {
                MacName::Csma => ContentionMac::csma(),
                MacName::Lpl => {
                    let drift = profile.drifts.get(sensor as usize).copied().unwrap_or(0.0);
                    let interval = (profile.timing.check_interval as f64 / (1.0 + drift)).round() as u64;
                    ContentionMac::lpl(random.random_range(0..interval), interval)
                }
            });
            radios.push(Radio::new(random));
        }
        let mut state = ChannelState {
            now: 0,
            timing: profile.timing,
            model: profile.receiver_model(),
            events: EventQueue::default(),
            packets: Slab::new(),
            frames: Slab::new(),
            requests_made: 0,
            frames_made: 0,
            next_senders: Prefetcher::new(mesh.len()),
            latest_start: 0,
            radios,
            receivers: vec![Receiver::new(); mesh.len()],
            interferers: vec![Interferers::default(); mesh.len()],
        };
        for sensor in mesh.sensors() {
            macs[sensor as usize].power_on(&mut Port { channel: &mut state, sensor, observer: &mut () });
        }
        Ok(Self {
            state,
            macs,
            paths,
            next_requesters: Prefetcher::new(mesh.len()),
            request_order: 0,
            samples_faint_signals: profile.floor_dbm < profile.cutoff_dbm,
            mac_overhears: profile.mac == MacName::Lpl,
            bit_error_key: Key::new(profile.seed, Purpose::BitErrors),
            baselines: Vec::new(),
        })
    }

    /// The time of the latest event that was handled.
    pub fn now(&self) -> u64 {
        self.state.now
    }

    /// Whether no request waits and no frame is on the air. Radios may still have timers, to go to sleep.
    pub fn is_idle(&self) -> bool {
        self.state.packets.is_empty()
    }

    pub fn next_event_time(&self) -> Option<u64> {
        self.state.events.next_time()
    }

    /// How many others hear a sensor.
    pub fn in_earshot(&self, sensor: SensorId) -> usize {
        self.paths[sensor as usize].len()
    }

    /// The request joins its sender's queue at time `at`, or now if that has passed.
    ///
    /// It gets one confirm, unless the sender loses power first or has none at that time.
    ///
    /// # Panics
    ///
    /// If the payload is longer than [`MAX_PAYLOAD`].
    pub fn submit(&mut self, at: u64, from: SensorId, request: Request<T>) {
        assert!(request.payload.len() <= MAX_PAYLOAD, "a payload must be fragmented to fit a frame");
        self.request_order = if self.is_idle() { 0 } else { self.request_order.wrapping_add(1) };
        let slot = self.state.packets.insert(Packet {
            to: request.to,
            payload: SmallVec::from_slice(request.payload),
            tag: request.tag,
            sequence: 0,
            number: self.state.requests_made,
            delivered_to: SmallVec::new(),
            next: None,
            references: 1,
        });
        let time = at.max(self.state.now);
        self.state.events.push(Event::new(time, EventKind::Request, from, self.request_order, slot as u32));
        self.state.requests_made += 1;
        self.next_requesters.expect(from);
    }

    /// Runs the channel to time `at`, whatever the observer's horizon, and then gives or cuts a radio's power.
    ///
    /// A cut drops all that the sensor has submitted, without confirms.
    pub fn set_power(&mut self, at: u64, sensor: SensorId, on: bool, observer: &mut impl Observer<T>) {
        while let Some(event) = self.state.events.pop_until(at) {
            self.handle(event, at, observer);
        }
        self.state.now = self.state.now.max(at);
        if on == self.has_power(sensor) {
            return;
        }
        let now = self.state.now;
        let timing = self.state.timing;
        let radio = &mut self.state.radios[sensor as usize];
        radio.time_powered =
            if on { radio.time_powered.wrapping_sub(now) } else { radio.time_powered.wrapping_add(now) };
        let mut port = Port { channel: &mut self.state, sensor, observer };
        if on {
            self.macs[sensor as usize].power_on(&mut port);
        } else {
            self.macs[sensor as usize].power_off(now, &timing);
            port.cut_power();
        }
    }

    pub fn has_power(&self, sensor: SensorId) -> bool {
        self.state.receivers[sensor as usize].mode() != Mode::Off
    }

    /// Handles every event up to and including `time`, or the observer's [horizon](Observer::horizon).
    pub fn run_until(&mut self, time: u64, observer: &mut impl Observer<T>) {
        self.next_requesters.load_senders(&self.state.receivers, &self.state.radios, &self.macs);
        while let Some(event) = self.state.events.pop_until(time.min(observer.horizon())) {
            self.handle(event, time, observer);
        }
    }

    /// Handles the events of the next instant. Returns whether there were any.
    pub fn step(&mut self, observer: &mut impl Observer<T>) -> bool {
        let Some(time) = self.next_event_time() else { return false };
        self.run_until(time, observer);
        true
    }

    /// What a radio has done from the last reset until `at`. The channel should have been run that far.
    pub fn usage(&self, sensor: SensorId, at: u64) -> Usage {
        let baseline = self.baselines.get(sensor as usize).copied().unwrap_or_default();
        let mut usage = self.usage_since_start(sensor, at);
        if usage.counters.received < baseline.counters.received {
            usage.counters.received += 1 << u32::BITS;
        }
        usage - baseline
    }

    /// Counts every radio's usage afresh from `at`. The channel should have been run that far.
    pub fn reset_usage(&mut self, at: u64) {
        let sensors = 0..self.macs.len() as SensorId;
        self.baselines = sensors.map(|sensor| self.usage_since_start(sensor, at)).collect();
    }

    fn usage_since_start(&self, sensor: SensorId, at: u64) -> Usage {
        let at = at.max(self.state.now);
        let radio = &self.state.radios[sensor as usize];
        let receiver = &self.state.receivers[sensor as usize];
        let mut send = radio.time_sending;
        if radio.sending_until > at {
            send -= radio.sending_until - at.max(self.state.frames[radio.latest_frame as usize].start);
        }
        let powered = radio.time_powered.wrapping_add(if self.has_power(sensor) { at } else { 0 });
        let receive = receiver.time_receiving(at);
        let sleep = self.macs[sensor as usize].time_asleep(at, &self.state.timing);
        Usage {
            counters: Counters { received: receiver.indications.into(), ..radio.counters },
            times: StateTimes { send, receive, listen: powered - send - receive - sleep, sleep },
        }
    }

    fn handle(&mut self, event: Event, limit: u64, observer: &mut impl Observer<T>) {
        self.state.now = event.time();
        match event.kind() {
            EventKind::Timer => self.fire_timer(event, observer),
            EventKind::Request => self.enqueue(event, observer),
            EventKind::FrameStart => self.start_frame(event, limit, observer),
            EventKind::SignalStart => self.spread::<false>(event.slot, event.order(), limit, observer),
            EventKind::SignalEnd => self.spread::<true>(event.slot, event.order(), limit, observer),
        }
    }

    fn fire_timer(&mut self, event: Event, observer: &mut impl Observer<T>) {
        let sensor = event.sensor();
        let timer = &mut self.state.radios[sensor as usize].timer;
        // A timer that was replaced leaves its event behind.
        if timer.take_if(|time| *time == event.time()).is_some() {
            let timing = self.state.timing;
            let mut port = Port { channel: &mut self.state, sensor, observer };
            self.macs[sensor as usize].handle_timer(&timing, &mut port);
        }
    }

    fn enqueue(&mut self, event: Event, observer: &mut impl Observer<T>) {
        let sensor = event.sensor();
        let first_valid = self.state.radios[sensor as usize].first_valid_request;
        if !self.has_power(sensor) || self.state.packets[event.slot as usize].number < first_valid {
            self.state.release_packet(event.slot);
            return;
        }
        let timing = self.state.timing;
        let mut port = Port { channel: &mut self.state, sensor, observer };
        port.enqueue(event.slot);
        self.macs[sensor as usize].handle_request(&timing, &mut port);
    }

    fn start_frame(&mut self, event: Event, limit: u64, observer: &mut impl Observer<T>) {
        let frame = self.state.frames[event.slot as usize];
        self.state.next_senders.load_earshots(frame.from, &self.paths, &self.state.receivers);
        if frame.is_cut {
            self.state.remove_frame(event.slot);
            return;
        }
        let counters = &mut self.state.radios[frame.from as usize].counters;
        match frame.transmission.kind {
            FrameKind::Data => counters.transmissions += 1,
            FrameKind::Retry => {
                counters.transmissions += 1;
                counters.retries += 1;
            }
            FrameKind::Strobe => counters.strobes += 1,
            FrameKind::Ack => counters.acks += 1,
        }
        if self.samples_faint_signals {
            self.state.latest_start = frame.start;
        }
        observer.on_air(&self.state.describe(&frame));
        self.state.events.push(Event::new(frame.end, EventKind::SignalEnd, frame.from, 0, event.slot));
        self.spread::<false>(event.slot, 0, limit, observer);
    }

    /// Carries a frame's first or last bit outward, from the path numbered `first`.
    ///
    /// Each arrival is an event in its own right, but it enters the queue only if another event comes before it.
    fn spread<const IS_END: bool>(
        &mut self,
        slot: u32,
        first: u32,
        limit: u64,
        observer: &mut impl Observer<T>,
    ) {
        let frame = self.state.frames[slot as usize];
        let kind = if IS_END { EventKind::SignalEnd } else { EventKind::SignalStart };
        let origin = if IS_END { frame.end } else { frame.start };
        if IS_END && first == 0 {
            self.state.next_senders.reload(&self.paths[frame.from as usize], &self.state.receivers);
        }
        let mut wavefront = Wavefront {
            channel: &mut self.state,
            macs: &mut self.macs,
            observer,
            frame,
            slot,
            key: self.bit_error_key.with(frame.from).with(frame.start),
            mac_overhears: self.mac_overhears,
        };
        for (path, number) in self.paths[frame.from as usize][first as usize..].iter().zip(first..) {
            let time = origin + u64::from(path.delay);
            if time > wavefront.channel.now {
                let arrival = Event::new(time, kind, frame.from, number, slot);
                let is_due = time <= limit.min(wavefront.observer.horizon());
                if !is_due || !wavefront.channel.events.would_lead(&arrival) {
                    wavefront.channel.events.push(arrival);
                    return;
                }
                wavefront.channel.now = time;
            }
            if IS_END {
                wavefront.last_bit(path);
            } else {
                wavefront.first_bit(path);
            }
        }
        if IS_END {
            self.state.remove_frame(slot);
        }
    }
}
