use alloc::{format, string::String};
use bettinet_topology::{Counts, SensorId};
use core::fmt;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

/// A region's name, written `sensor@serial`, or `sensor@serial/origin` if another sensor made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RegionId {
    sensor: SensorId,
    origin: SensorId,
    serial: u32,
}

impl RegionId {
    /// An id named after a sensor and a number that this sensor uses once, such as the tick.
    pub const fn new(sensor: SensorId, serial: u32) -> Self {
        Self { sensor, origin: sensor, serial }
    }

    /// An id named after `sensor`, which `origin` makes with a number that it uses once.
    pub const fn made_by(origin: SensorId, sensor: SensorId, serial: u32) -> Self {
        Self { sensor, origin, serial }
    }

    /// The sensor that the id is named after.
    pub fn sensor(self) -> SensorId {
        self.sensor
    }

    /// The sensor that made the id.
    pub fn origin(self) -> SensorId {
        self.origin
    }

    fn parse(text: &str) -> Option<Self> {
        let (sensor, rest) = text.split_once('@')?;
        let (serial, origin) = rest.split_once('/').unwrap_or((rest, sensor));
        Some(Self {
            sensor: sensor.parse().ok()?,
            origin: origin.parse().ok()?,
            serial: serial.parse().ok()?,
        })
    }
}

impl fmt::Display for RegionId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}@{}", self.sensor, self.serial)?;
        if self.origin == self.sensor { Ok(()) } else { write!(out, "/{}", self.origin) }
    }
}

impl Serialize for RegionId {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            return serializer.collect_str(self);
        }
        // The origin is mostly the sensor itself, and zero takes one byte.
        (self.sensor, self.origin ^ self.sensor, self.serial).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for RegionId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            let text = String::deserialize(deserializer)?;
            return Self::parse(&text)
                .ok_or_else(|| D::Error::custom(format!("`{text}` is not a region id")));
        }
        let (sensor, origin, serial) = <(u32, u32, u32)>::deserialize(deserializer)?;
        Ok(Self { sensor, origin: origin ^ sensor, serial })
    }
}

/// What a sensor believes about its region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Held {
    /// The region's id.
    pub region: RegionId,
    /// The region's numbers, if the protocol keeps them.
    pub counts: Option<Counts>,
}

impl fmt::Display for Held {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "region {}", self.region)?;
        match self.counts {
            Some(counts) => write!(out, " {counts}"),
            None => Ok(()),
        }
    }
}
