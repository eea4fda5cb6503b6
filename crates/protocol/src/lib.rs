//! Sensors as plain state machines.
