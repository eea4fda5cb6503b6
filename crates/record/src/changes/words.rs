//! Changes as people read them, the same in every command.

use super::{Change, ChangeFilter, ChangeKind, RegionSize, RegionSource, area, window::Finding};
use crate::text::{counted, grouped};
use bettinet_topology::{Network, SensorId};

const MOST_SIZES_LISTED: usize = 4;

pub fn sentence(Finding { kind, before, after, holes, .. }: &Finding) -> String {
    let one = |sizes: &[RegionSize]| format!("a region of {}", counted(sizes[0].n, "sensor"));
    let holes = match holes.map_or(0, |[before, after]| before.abs_diff(after)) {
        1 => "a hole".into(),
        many => counted(many, "hole"),
    };
    let regions = counted(before.len(), "region");
    let parts = counted(after.len(), "part");
    match kind {
        ChangeKind::Merged if before.len() > MOST_SIZES_LISTED => {
            format!("{regions} merged, the largest of {}", sizes(&before[..2]))
        }
        ChangeKind::Merged => format!("{regions} of {} merged", sizes(before)),
        ChangeKind::Split if after.len() > MOST_SIZES_LISTED => {
            format!("{} split into {parts}, the largest of {}", one(before), sizes(&after[..2]))
        }
        ChangeKind::Split => format!("{} split into {parts} of {}", one(before), sizes(after)),
        ChangeKind::Appeared => format!("{} appeared", one(after)),
        ChangeKind::Vanished => format!("{} vanished", one(before)),
        ChangeKind::HoleAppeared => format!("{holes} appeared in {}", one(after)),
        ChangeKind::HoleVanished => format!("{holes} vanished from {}", one(after)),
    }
}

/// `412, 96 and 7 sensors`.
fn sizes(regions: &[RegionSize]) -> String {
    let mut numbers = Vec::from_iter(regions.iter().map(|size| grouped(size.n)));
    let last = numbers.pop().unwrap_or_default();
    format!("{} and {last} sensors", numbers.join(", "))
}

pub fn place(network: &Network, sensor: SensorId) -> String {
    let name = network.name(sensor);
    let is_number = name.bytes().all(|letter| letter.is_ascii_digit());
    match network.coordinates.get(sensor as usize) {
        Some(&[longitude, latitude]) if name == sensor.to_string() => {
            let north = if latitude < 0.0 { 'S' } else { 'N' };
            let east = if longitude < 0.0 { 'W' } else { 'E' };
            format!("{:.3}°{north} {:.3}°{east}", latitude.abs(), longitude.abs())
        }
        _ if is_number => format!("sensor {name}"),
        _ => name.into(),
    }
}

/// `730 m²`, `0.49 km²`, `1,140 km²`.
fn area_text(square_metres: f64) -> String {
    let (area, unit) =
        if square_metres < 1e5 { (square_metres, "m²") } else { (square_metres / 1e6, "km²") };
    match area::rounded(area, 3) {
        area @ 1000.0.. => format!("{} {unit}", grouped(area as u64)),
        area => format!("{area} {unit}"),
    }
}

impl Change {
    /// The one region that appeared, vanished or split, that a merge made, or that has the holes.
    #[doc(hidden)]
    pub fn whole(&self) -> Option<&RegionSize> {
        match self.kind {
            ChangeKind::Split | ChangeKind::Vanished => self.before.first(),
            _ => self.after.first(),
        }
    }

    /// The area of [`Self::whole`], with its unit. None for holes, where it would read as theirs.
    #[doc(hidden)]
    pub fn area_text(&self) -> Option<String> {
        let area = area_text(self.whole()?.area_m2?);
        match self.kind {
            ChangeKind::Merged => Some(format!("now {area}")),
            ChangeKind::Split => Some(format!("was {area}")),
            ChangeKind::Appeared | ChangeKind::Vanished => Some(area),
            ChangeKind::HoleAppeared | ChangeKind::HoleVanished => None,
        }
    }

    /// The sentence with its place and area, and with its own tick if that is not the one that lists it.
    #[doc(hidden)]
    pub fn describe(&self, listed_in: u32) -> String {
        let mut text = self.text.clone();
        text.extend(self.place.as_ref().map(|place| format!(" at {}", place.name)));
        text.extend((self.since != listed_in).then(|| format!(" in tick {}", self.since)));
        text.extend(self.area_text().map(|area| format!(" ({area})")));
        text
    }
}

pub fn note(source: RegionSource, filter: ChangeFilter) -> Option<String> {
    let source = match source {
        RegionSource::Sensors => None,
        RegionSource::BaseStation => Some("on the base station's map".into()),
        RegionSource::GroundTruth => Some("from the ground truth".into()),
    };
    let [size, ticks] = [filter.min_size, filter.min_ticks].map(|it| it.filter(|it| it.get() > 1));
    let size = size.map(|size| format!("of regions of {} or more sensors", grouped(size.get())));
    let ticks = ticks.map(|ticks| format!("that held for {} ticks", grouped(ticks.get())));
    [source, size, ticks].into_iter().flatten().reduce(|all, next| format!("{all}, {next}"))
}
