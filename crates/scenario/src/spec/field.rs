use super::{Column, Span};
use bettinet_emulator::settings::SensorRef;
use bettinet_topology::SensorId;
use serde::{Deserialize, Serialize};
use std::{ops::Not, path::PathBuf};

/// `[field]`: what the sensors sense. With no source named, it is a wildfire.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[command(about = None, long_about = None)]
#[non_exhaustive]
pub struct FieldSpec {
    /// A generated field [default: wildfire]
    #[arg(id = "field", long, value_name = "KIND", help_heading = "Field")]
    pub kind: Option<FieldKind>,
    /// A table of readings: long (time,sensor,value) or wide (a column per sensor)
    #[arg(long, value_name = "FILE", help_heading = "Field")]
    pub readings: Option<PathBuf>,
    /// NASA FIRMS fire detections, MODIS or VIIRS, as CSV
    #[arg(long, value_name = "FILE", help_heading = "Field")]
    pub firms: Option<PathBuf>,
    /// A grid of arrival times, as ESRI ASCII or GeoTIFF
    #[arg(long, value_name = "FILE", help_heading = "Field")]
    pub arrival: Option<PathBuf>,
    /// A grid for each tick, as ESRI ASCII or GeoTIFF, or a folder of them
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Field")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub frames: Vec<PathBuf>,
    /// A picture for each tick, with `#` for on and `.` for off.
    #[arg(skip)]
    pub drawn: Option<Vec<String>>,
    /// For each tick, the ids of the sensors that are on.
    #[arg(skip)]
    pub on: Option<Vec<Vec<SensorId>>>,

    /// A sensor is on when its value is above X
    #[arg(long, value_name = "X", allow_negative_numbers = true, help_heading = "Field")]
    pub threshold: Option<f64>,
    /// On means below the threshold, as for frost or drought
    #[arg(long, help_heading = "Field")]
    #[serde(skip_serializing_if = "Not::not")]
    pub below: bool,
    /// A sensor that is on stays on until its value is this far back past the threshold
    #[arg(long, value_name = "X", help_heading = "Field")]
    pub hysteresis: Option<f64>,
    /// The time that one tick covers, such as 12h; a bare number is in the data's own unit
    #[arg(long, value_name = "SPAN", help_heading = "Field")]
    pub step: Option<Span>,
    /// Turn a sensor off once it has been silent for longer than this: a span such as 6h, or ticks
    #[arg(long, value_name = "SPAN", help_heading = "Field")]
    pub max_gap: Option<Span>,
    /// For noise: each sensor's chance to flip in a tick [default: 0.1]
    #[arg(long, value_name = "P", help_heading = "Field")]
    pub flip: Option<f64>,

    /// The readings' column of sensors, where it differs from --id-column
    #[arg(id = "readings-id-column", long, value_name = "COLUMN", help_heading = "Tables")]
    pub id_column: Option<Column>,
    /// The column of times; join a date and a time of day with +, as in date+hour
    #[arg(long, value_name = "COLUMN", help_heading = "Tables")]
    pub time_column: Option<Column>,
    /// The column of values in a long table
    #[arg(long, value_name = "COLUMN", help_heading = "Tables")]
    pub value_column: Option<Column>,
    /// Keep only rows with this text in this column, such as parameter=pm25; may be repeated
    #[arg(long, value_name = "COLUMN=TEXT", help_heading = "Tables")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub only: Vec<String>,
    /// The order in dates such as 01/02/2024, where no date settles it
    #[arg(long, value_name = "ORDER", help_heading = "Tables")]
    pub date_order: Option<DateOrder>,
    /// Another mark for a missing value, such as -9999; may be repeated
    #[arg(long, value_name = "MARK", allow_hyphen_values = true, help_heading = "Tables")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub missing: Vec<String>,
    /// How readings of one sensor in one tick become one [default: mean]
    #[arg(long, value_name = "RULE", help_heading = "Tables")]
    pub combine: Option<Combine>,

    /// How long a place stays on after a detection [default: 24h] or an arrival [default: for ever]
    #[arg(long, value_name = "SPAN", help_heading = "Fires and grids")]
    pub burn_time: Option<Span>,
    /// Leave out detections under this confidence: low, nominal, high, or 0 to 100
    #[arg(long, value_name = "LEVEL", help_heading = "Fires and grids")]
    pub confidence: Option<String>,
    /// Keep only detections in this box, in degrees
    #[arg(long, value_name = "WEST,SOUTH,EAST,NORTH", value_parser = four_numbers)]
    #[arg(allow_hyphen_values = true, help_heading = "Fires and grids")]
    pub bbox: Option<[f64; 4]>,
    /// The grid's coordinate system, where its file does not say: EPSG:32611 or a PROJ string
    #[arg(long, value_name = "SYSTEM", help_heading = "Fires and grids")]
    pub crs: Option<String>,

    /// Wildfire: fires at the first tick.
    #[arg(skip)]
    pub ignitions: Option<u32>,
    /// Wildfire: later strikes per tick.
    #[arg(skip)]
    pub lightning: Option<f64>,
    /// Wildfire: the chance per tick to cross a link into full fuel, in still air.
    #[arg(skip)]
    pub spread: Option<f64>,
    /// Wildfire: the wind towards east and north, each from -1 to 1.
    #[arg(skip)]
    pub wind: Option<[f64; 2]>,
    /// Wildfire: how much of the ground can burn, from 0 to 1.
    #[arg(skip)]
    pub fuel: Option<f64>,
    /// Wildfire: the width of a patch of fuel, in links.
    #[arg(skip)]
    pub patch_size: Option<f64>,
    /// Wildfire: how long full fuel burns.
    #[arg(skip)]
    pub burn_ticks: Option<u32>,
    /// Wildfire: how long burnt ground takes to grow back.
    #[arg(skip)]
    pub regrow_ticks: Option<u32>,
    /// Blobs: how many.
    #[arg(skip)]
    pub blobs: Option<u32>,
    /// Blobs: their mean radius, in links.
    #[arg(skip)]
    pub radius: Option<f64>,
    /// Blobs: their top speed, in links per tick.
    #[arg(skip)]
    pub speed: Option<f64>,
    /// Wildfire: fires lit and put out by hand.
    #[arg(skip)]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub interventions: Vec<Intervention>,
}

fn four_numbers(text: &str) -> Result<[f64; 4], &'static str> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
    numbers.and_then(|all| all.try_into().ok()).ok_or("give four numbers, such as -119.8,34.2,-118.9,34.7")
}

/// The generated fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum FieldKind {
    /// Fires that spread with the wind over patchy fuel, and burn out
    Wildfire,
    /// Round clouds that drift through each other
    Blobs,
    /// Each sensor flips by chance
    Noise,
}

/// The order of a date's parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum DateOrder {
    /// Day, month, year
    Dmy,
    /// Month, day, year
    Mdy,
    /// Year, month, day
    Ymd,
}

/// How several readings become one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Combine {
    /// Their mean
    Mean,
    /// The highest
    Max,
    /// The lowest
    Min,
    /// Their sum, as for rain
    Sum,
}

/// `[[field.interventions]]`: a fire lit or put out by hand.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Intervention {
    /// The first tick whose sample shows it.
    pub tick: u32,
    /// Where.
    pub sensor: SensorRef,
    /// What.
    pub action: Action,
}

/// What can be done to a wildfire.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Action {
    /// Light a fire at the sensor, whatever its fuel.
    Ignite,
    /// Put the sensor's fire out, and keep it from catching until it has regrown.
    Douse,
}

/// Where a field comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Wildfire,
    Blobs,
    Noise,
    Readings,
    Firms,
    Arrival,
    Frames,
    Drawn,
    Listed,
}

impl Source {
    pub fn is_generated(self) -> bool {
        matches!(self, Self::Wildfire | Self::Blobs | Self::Noise)
    }
}

impl FieldSpec {
    /// Frames drawn as text: a line per row of a hex grid, `#` for on and `.` for off.
    pub fn drawn(frames: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { drawn: Some(frames.into_iter().map(Into::into).collect()), ..Self::default() }
    }

    /// For each tick, the sensors that are on.
    pub fn listed(on: Vec<Vec<SensorId>>) -> Self {
        Self { on: Some(on), ..Self::default() }
    }

    /// The sources that are set, each with its key.
    pub(crate) fn sources(&self) -> impl Iterator<Item = (&'static str, Source)> {
        let generated = self.kind.map(|kind| match kind {
            FieldKind::Wildfire => ("field.kind", Source::Wildfire),
            FieldKind::Blobs => ("field.kind", Source::Blobs),
            FieldKind::Noise => ("field.kind", Source::Noise),
        });
        let given = [
            self.readings.is_some().then_some(("field.readings", Source::Readings)),
            self.firms.is_some().then_some(("field.firms", Source::Firms)),
            self.arrival.is_some().then_some(("field.arrival", Source::Arrival)),
            (!self.frames.is_empty()).then_some(("field.frames", Source::Frames)),
            self.drawn.is_some().then_some(("field.drawn", Source::Drawn)),
            self.on.is_some().then_some(("field.on", Source::Listed)),
        ];
        generated.into_iter().chain(given.into_iter().flatten())
    }

    pub(crate) fn named_source(&self) -> Option<Source> {
        self.sources().next().map(|(_, source)| source)
    }

    pub(crate) fn source(&self) -> Source {
        self.named_source().unwrap_or(Source::Wildfire)
    }
}

impl From<FieldKind> for FieldSpec {
    fn from(kind: FieldKind) -> Self {
        Self { kind: Some(kind), ..Self::default() }
    }
}
