use super::usage::Counters;
use rand::Rng;
use rand_pcg::Pcg64Mcg;

/// The sending side of one sensor's radio.
pub(super) struct Radio {
    pub random: Pcg64Mcg,
    /// The first and the last packet of its queue.
    pub queue: Option<(u32, u32)>,
    pub timer: Option<u64>,
    pub next_sequence: u8,
    /// Requests with a lower number were submitted before its last power cut.
    pub first_valid_request: u64,
    /// The slot of its latest frame, which is valid until `sending_until`.
    pub latest_frame: u32,
    pub sending_until: u64,
    /// Up to `sending_until`.
    pub time_sending: u64,
    /// Power cuts less power-ups, so it wraps while the radio has power.
    pub time_powered: u64,
    pub counters: Counters,
}

impl Radio {
    pub fn new(mut random: Pcg64Mcg) -> Self {
        Self {
            next_sequence: random.random(),
            random,
            queue: None,
            timer: None,
            first_valid_request: 0,
            latest_frame: 0,
            sending_until: 0,
            time_sending: 0,
            time_powered: 0,
            counters: Counters::default(),
        }
    }
}
