/// Virtual time since power-on, or a span of it, in microseconds.
pub type Micros = u64;

pub const MICROS_PER_MS: Micros = 1000;
