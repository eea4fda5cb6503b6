use bettinet_radio::{
    Layout, Profile,
    mac::{FrameKind, TxStatus},
    medium::{AirFrame, Confirm, LossCause, Observer, Request, SharedChannel},
};
use bettinet_topology::{Mesh, Network, SensorId};

pub const MILLISECOND: u64 = 1_000_000;
pub const SECOND: u64 = 1000 * MILLISECOND;

pub type Channel = SharedChannel<u32>;

pub fn profile(keys: &str, seed: u64) -> Profile {
    Profile::new(&toml::from_str(keys).unwrap(), seed).unwrap()
}

pub fn hex(keys: &str, seed: u64, side: u32) -> Channel {
    let profile = profile(keys, seed);
    let Network { mesh, positions, .. } = Network::hex(side, side);
    let layout = Layout::plan(&profile, &mesh, &positions, None).unwrap();
    Channel::new(&profile, &mesh, &layout).unwrap()
}

/// Sensors in a row, each linked to the next.
pub fn row(keys: &str, seed: u64, metres: &[f64]) -> Channel {
    let profile = profile(keys, seed);
    let positions: Vec<_> = metres.iter().map(|&x| [x, 0.0]).collect();
    let mesh = Mesh::from_links(metres.len(), (1..metres.len() as u32).map(|next| [next - 1, next])).unwrap();
    Channel::new(&profile, &mesh, &Layout::unchecked(&profile, &positions, 1.0)).unwrap()
}

pub fn request(to: Option<SensorId>, tag: u32) -> Request<'static, u32> {
    Request { to, payload: &[0x3f; 100], tag }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sent {
    pub id: u64,
    pub kind: FrameKind,
    pub from: SensorId,
    pub start: u64,
    pub end: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Delivery {
    pub time: u64,
    pub to: SensorId,
    pub tag: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Loss {
    pub at: SensorId,
    pub frame: u64,
    pub cause: LossCause,
}

#[derive(Debug, Default, PartialEq)]
pub struct Log {
    pub sent: Vec<Sent>,
    pub deliveries: Vec<Delivery>,
    pub confirms: Vec<Confirm<u32>>,
    pub losses: Vec<Loss>,
    pub acks_to_refuse: u32,
    pub stops_at_first_delivery: bool,
    pub latest: u64,
}

impl Log {
    pub fn of(channel: &mut Channel) -> Self {
        let mut log = Self::default();
        channel.run_until(u64::MAX, &mut log);
        log
    }

    pub fn statuses(&self) -> Vec<TxStatus> {
        self.confirms.iter().map(|confirm| confirm.status).collect()
    }

    fn check_order(&mut self, time: u64) {
        assert!(time >= self.latest);
        self.latest = time;
    }
}

impl Observer<u32> for Log {
    fn indication(&mut self, time: u64, to: SensorId, frame: &AirFrame<u32>) {
        self.check_order(time);
        self.deliveries.push(Delivery { time, to, tag: frame.tag });
    }

    fn confirm(&mut self, time: u64, confirm: Confirm<u32>) {
        self.check_order(time);
        self.confirms.push(confirm);
    }

    fn on_air(&mut self, frame: &AirFrame<u32>) {
        self.check_order(frame.start);
        self.sent.push(Sent {
            id: frame.id,
            kind: frame.kind,
            from: frame.from,
            start: frame.start,
            end: frame.end,
        });
    }

    fn loss(&mut self, time: u64, at: SensorId, frame: &AirFrame<u32>, cause: LossCause) {
        self.check_order(time);
        self.losses.push(Loss { at, frame: frame.id, cause });
    }

    fn accepts(&mut self, _: u64, _: SensorId, frame: &AirFrame<u32>) -> bool {
        let refuses = frame.kind == FrameKind::Ack && self.acks_to_refuse > 0;
        self.acks_to_refuse -= u32::from(refuses);
        !refuses
    }

    fn horizon(&self) -> u64 {
        self.deliveries.first().filter(|_| self.stops_at_first_delivery).map_or(u64::MAX, |first| first.time)
    }
}
