use crate::time::Micros;

/// The timers and limits that suit one MAC.
#[derive(Clone, Copy, Debug)]
pub struct RepairPolicy {
    /// Without this each packet goes to the MAC once, and nothing is acknowledged above it.
    pub repairs: bool,
    /// Without this a packet for all neighbours goes to each as a unicast.
    pub broadcasts: bool,
    /// A broadcast waits up to this long, so that neighbours with the same cause do not send at once.
    pub broadcast_jitter: Micros,
    /// An acknowledgement waits from half of this to all of it, for others to join it.
    pub ack_delay: Micros,
    /// From a broadcast to its repair.
    pub ack_timeout: Micros,
    /// The longest wait after the MAC's first failure. It doubles with each further one.
    pub backoff: Micros,
    /// After so many failures in a row on a clear channel, the neighbour is given up on.
    pub silences: u32,
    /// The same for a heartbeat to a neighbour that is already lost.
    pub probe_silences: u32,
}
