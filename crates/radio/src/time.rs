/// Virtual time since power-on, or a span of it, in microseconds.
pub type Micros = u64;

pub const MICROS_PER_MS: Micros = 1000;
/// The shared channel counts nanoseconds.
pub const NANOS_PER_MICRO: u64 = 1000;
