use crate::Micros;

/// The timers and limits that suit one MAC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LinkPolicy {
    /// Without this each packet goes to the MAC once, and nothing is acknowledged above it.
    pub repairs: bool,
    /// How many frames the MAC takes at once. A radio gets one, so that each carries the latest acknowledgements.
    pub frames_in_mac: usize,
    /// Without these a packet for all neighbours goes to each as a unicast.
    pub broadcasts: Option<BroadcastTimers>,
    /// The longest wait after the MAC's first failure. It doubles with each further one.
    pub backoff: Micros,
    pub most_doublings: u32,
    /// The same where the channel was too busy to send on.
    pub most_busy_doublings: u32,
    /// After so many failures in a row on a clear channel, the neighbour is given up on.
    pub silences: u32,
    /// A failure amid other traffic may be a collision, so it takes this many to weigh as much as one silence. They
    /// must count, since a dead sensor's neighbours keep the channel busy for each other.
    pub unanswered_per_silence: u32,
    /// The same for a probe of a neighbour that is already lost.
    pub probe_silences: u32,
    /// Such a probe is dropped once the channel has been too busy more often than this in a row. Probes of the dead
    /// could otherwise fill the channel for good.
    pub probe_busy_failures: u32,
    /// Without this a death is noticed only by sending.
    pub keep_alive: Option<KeepAlive>,
    /// Where the counters start. A test can put them just before they wrap.
    pub first_number: u32,
    pub first_session: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BroadcastTimers {
    /// A broadcast waits up to this long, so that neighbours with the same cause do not send at once.
    pub jitter: Micros,
    /// An acknowledgement waits from half of this to all of it, for others to join it.
    pub ack_delay: Micros,
    /// From a broadcast to its repair.
    pub ack_timeout: Micros,
}

/// What a sensor does in a round of keep-alives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum KeepAlive {
    /// It probes each idle link at once.
    ProbeAll,
    /// It broadcasts at its own time within `window`. From `grace` after that, it probes those that it missed.
    Broadcast { window: Micros, grace: Micros },
}
