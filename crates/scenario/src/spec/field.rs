use super::generated::{BlobOptions, NoiseOptions, WildfireOptions};
use super::keys::KeyGroup;
use super::switching::{BurnOptions, SwitchOptions};
use bettinet_input::stream::{STANDARD_INPUT, StreamOptions};
use bettinet_input::{CommonOptions, DetectionOptions, GridOptions, ReadingsOptions};
use bettinet_topology::SensorId;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// `[field]`: what the sensors sense. With no source named, it is a wildfire.
///
/// The keys of all its parts stand side by side in a file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(deny_unknown_fields)]
#[command(about = None, long_about = None)]
#[non_exhaustive]
pub struct FieldSpec {
    /// Where the values come from.
    #[serde(flatten)]
    #[command(flatten)]
    pub source: SourceKeys,
    /// How values become readings.
    #[serde(flatten)]
    #[command(flatten)]
    pub switch: SwitchOptions,
    /// For several kinds of recorded input.
    #[serde(flatten)]
    #[command(flatten)]
    pub common: CommonOptions,
    /// For a table of readings.
    #[serde(flatten)]
    #[command(flatten)]
    pub readings: ReadingsOptions,
    /// For a stream of readings.
    #[serde(flatten)]
    #[command(flatten)]
    pub stream: StreamOptions,
    /// For detections and arrival times.
    #[serde(flatten)]
    #[command(flatten)]
    pub burn: BurnOptions,
    /// For fire detections.
    #[serde(flatten)]
    #[command(flatten)]
    pub detections: DetectionOptions,
    /// For grids.
    #[serde(flatten)]
    #[command(flatten)]
    pub grid: GridOptions,
    /// For the generated wildfire.
    #[serde(flatten)]
    #[arg(skip)]
    pub wildfire: WildfireOptions,
    /// For generated blobs.
    #[serde(flatten)]
    #[arg(skip)]
    pub blobs: BlobOptions,
    /// For generated noise.
    #[serde(flatten)]
    #[command(flatten)]
    pub noise: NoiseOptions,
}

/// The keys that each pick a source of values.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(about = None, long_about = None)]
pub struct SourceKeys {
    /// A generated field [default: wildfire]
    #[arg(id = "field", long, value_name = "KIND", help_heading = "Field")]
    pub kind: Option<FieldKind>,
    /// Tables of readings, or a folder or archive of them: long (time,sensor,value) or wide (a column per sensor).
    /// `-` follows a table or JSON lines on standard input
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Field")]
    #[serde(with = "super::paths")]
    pub readings: Vec<PathBuf>,
    /// Follow the readings on a broker's topic: mqtt://HOST:PORT/TOPIC, or mqtts:// for TLS
    #[arg(long, value_name = "URL", help_heading = "Streams")]
    pub mqtt: Option<String>,
    /// NASA FIRMS fire detections (MODIS, VIIRS or Landsat) as CSV, or a folder or archive of them
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Field")]
    #[serde(with = "super::paths")]
    pub firms: Vec<PathBuf>,
    /// A grid of arrival times, as ESRI ASCII, GeoTIFF or NetCDF
    #[arg(long, value_name = "FILE", help_heading = "Field")]
    pub arrival: Option<PathBuf>,
    /// A grid for each tick, as ESRI ASCII, GeoTIFF or NetCDF, or a folder or archive of them
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Field")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub frames: Vec<PathBuf>,
    /// A picture for each tick, with `#` for on and `.` for off.
    #[arg(skip)]
    pub drawn: Option<Vec<String>>,
    /// For each tick, the ids of the sensors that are on.
    #[arg(skip)]
    pub on: Option<Vec<Vec<SensorId>>>,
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
        SourceKeys { drawn: Some(frames.into_iter().map(Into::into).collect()), ..SourceKeys::default() }
            .into()
    }

    /// For each tick, the sensors that are on.
    pub fn listed(on: Vec<Vec<SensorId>>) -> Self {
        SourceKeys { on: Some(on), ..SourceKeys::default() }.into()
    }

    /// Whether the readings are still coming, on standard input or from a broker.
    pub fn is_stream(&self) -> bool {
        self.source.mqtt.is_some() || self.source.readings.iter().any(|path| path == STANDARD_INPUT)
    }

    pub(crate) fn key_groups() -> Vec<KeyGroup> {
        vec![
            KeyGroup::of::<SourceKeys>(),
            KeyGroup::of::<SwitchOptions>(),
            KeyGroup::of::<CommonOptions>(),
            KeyGroup::of::<ReadingsOptions>(),
            KeyGroup::of::<StreamOptions>(),
            KeyGroup::of::<BurnOptions>(),
            KeyGroup::of::<DetectionOptions>(),
            KeyGroup::of::<GridOptions>(),
            KeyGroup::of::<WildfireOptions>(),
            KeyGroup::of::<BlobOptions>(),
            KeyGroup::of::<NoiseOptions>(),
        ]
    }

    /// The sources that are set, each with its key.
    pub(crate) fn sources(&self) -> impl Iterator<Item = (&'static str, Source)> {
        let generated = self.source.kind.map(|kind| match kind {
            FieldKind::Wildfire => ("field.kind", Source::Wildfire),
            FieldKind::Blobs => ("field.kind", Source::Blobs),
            FieldKind::Noise => ("field.kind", Source::Noise),
        });
        let given = [
            (!self.source.readings.is_empty()).then_some(("field.readings", Source::Readings)),
            self.source.mqtt.is_some().then_some(("field.mqtt", Source::Readings)),
            (!self.source.firms.is_empty()).then_some(("field.firms", Source::Firms)),
            self.source.arrival.is_some().then_some(("field.arrival", Source::Arrival)),
            (!self.source.frames.is_empty()).then_some(("field.frames", Source::Frames)),
            self.source.drawn.is_some().then_some(("field.drawn", Source::Drawn)),
            self.source.on.is_some().then_some(("field.on", Source::Listed)),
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
        SourceKeys { kind: Some(kind), ..SourceKeys::default() }.into()
    }
}

impl From<SourceKeys> for FieldSpec {
    fn from(source: SourceKeys) -> Self {
        Self { source, ..Self::default() }
    }
}
