use bettinet_topology::EventType;

/// What a sensor says that its own flip did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Event {
    /// The type.
    pub kind: EventType,
    /// The change in regions and in holes.
    pub d_betti: [i32; 2],
    /// The round of the tick, from 1.
    pub round: u32,
    /// Events of one round are listed by this, then by sensor.
    pub order: u64,
}

impl Event {
    /// An event of round 1, listed by sensor.
    pub const fn new(kind: EventType, d_betti: [i32; 2]) -> Self {
        Self { kind, d_betti, round: 1, order: 0 }
    }
}
