use crate::spec::{DEFAULT_HEX, FieldKind, FieldSpec, NetworkSpec};
use bettinet_emulator::settings::{
    ClockSettings, EngineSettings, FaultSettings, OutputSettings, ProtocolSettings, RadioSettings, SensorRef,
    Settings,
};
use bettinet_input::{Error, Result, stream::STANDARD_INPUT};
use serde::{Deserialize, Serialize};

/// The newest scenario format that this release reads.
pub(crate) const FORMAT: u32 = 1;
pub(crate) const DEFAULT_TICKS: u32 = 60;

/// All that a run needs, as a scenario file holds it. The default is the built-in wildfire.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Scenario {
    /// The version of the file format.
    #[serde(default = "one")]
    pub format: u32,
    /// What the scenario shows, in a line.
    pub description: Option<String>,
    /// Seeds the layout, the field, the simulator and the faults.
    #[serde(default = "one")]
    pub seed: u64,
    /// How many ticks to run. If left out: 60 of a generated field, all of any other.
    pub ticks: Option<u32>,
    /// The base station: a sensor, `corner` or `centre`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sink: Option<SensorRef>,
    /// Where the sensors are.
    #[serde(default, skip_serializing_if = "is_default")]
    pub network: NetworkSpec,
    /// What they sense.
    #[serde(default, skip_serializing_if = "is_default")]
    pub field: FieldSpec,
    /// Which protocol they run.
    #[serde(default)]
    pub protocol: ProtocolSettings,
    /// What carries their messages.
    #[serde(default)]
    pub engine: EngineSettings,
    /// What goes wrong.
    #[serde(default, skip_serializing_if = "is_default")]
    pub faults: FaultSettings,
    /// Their timers.
    #[serde(default, skip_serializing_if = "is_default")]
    pub clocks: ClockSettings,
    /// What a frame costs.
    #[serde(default, skip_serializing_if = "is_default")]
    pub radio: RadioSettings,
    /// What a record holds.
    #[serde(default, skip_serializing_if = "is_default")]
    pub output: OutputSettings,
}

fn one<T: From<u8>>() -> T {
    1.into()
}

fn is_default<T: Default + PartialEq>(section: &T) -> bool {
    *section == T::default()
}

impl Default for Scenario {
    fn default() -> Self {
        Self {
            description: Some("Fires spread with the wind over patchy fuel, merge and burn out".into()),
            ticks: Some(DEFAULT_TICKS),
            ..Self::new(NetworkSpec::hex(DEFAULT_HEX.width, DEFAULT_HEX.height), FieldKind::Wildfire.into())
        }
    }
}

impl Scenario {
    /// This network and field, with seed 1 and default settings.
    pub fn new(network: NetworkSpec, field: FieldSpec) -> Self {
        Self {
            format: FORMAT,
            description: None,
            seed: one(),
            ticks: None,
            sink: None,
            network,
            field,
            protocol: ProtocolSettings::default(),
            engine: EngineSettings::default(),
            faults: FaultSettings::default(),
            clocks: ClockSettings::default(),
            radio: RadioSettings::default(),
            output: OutputSettings::default(),
        }
    }

    /// The text of a scenario file that loads as this scenario. Fails on a path that is not Unicode.
    pub fn to_toml(&self) -> Result<String> {
        toml::to_string(self).map_err(|cause| Error::new(format!("the scenario cannot be saved: {cause}")))
    }

    /// The seed, and the sections that shape the emulation.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.seed = self.seed;
        settings.protocol = self.protocol.clone();
        settings.sink = self.sink.clone();
        settings.engine = self.engine.clone();
        settings.faults = self.faults.clone();
        settings.clocks = self.clocks.clone();
        settings.radio = self.radio.clone();
        settings
    }

    /// Takes each relative path of a data file as relative to `folder`.
    pub fn anchor_paths(&mut self, folder: &std::path::Path) {
        for path in self.data_paths() {
            *path = folder.join(&*path);
        }
    }

    /// The paths of all its data files.
    pub fn data_paths(&mut self) -> impl Iterator<Item = &mut std::path::PathBuf> {
        let source = &mut self.field.source;
        let stream = &mut self.field.stream;
        let single = [
            &mut self.network.layout.sensors,
            &mut source.arrival,
            &mut stream.mqtt_ca,
            &mut stream.mqtt_password_file,
        ];
        let lists = [&mut source.readings, &mut source.firms, &mut source.frames];
        let paths = single.into_iter().flatten().chain(lists.into_iter().flatten());
        paths.filter(|path| *path != STANDARD_INPUT)
    }
}
