use bettinet_topology::{Network, SensorId};
use serde::Deserialize;
use serde_json::Value;

/// Which entries a trace keeps.
pub struct TraceScope {
    /// All if empty.
    pub sensors: Vec<SensorId>,
    /// The first and the last; all if `None`.
    pub ticks: Option<[u32; 2]>,
    /// Kinds of message; all if empty.
    pub kinds: Vec<String>,
}

/// The keys of a stored scenario's `[output]` that narrow a trace.
#[derive(Default, Deserialize)]
#[serde(default)]
struct StoredScope {
    /// Each an id, or a name.
    trace_sensors: Vec<Value>,
    trace_ticks: Option<[u32; 2]>,
    trace_kinds: Vec<String>,
}

impl TraceScope {
    /// What the run of this stored scenario was told to trace.
    pub fn of_scenario(scenario: &Value, network: &Network) -> Self {
        let stored = StoredScope::deserialize(&scenario["output"]).unwrap_or_default();
        let find = |sensor: &Value| match sensor {
            Value::String(name) => network.find(name),
            id => SensorId::deserialize(id).ok().filter(|id| network.mesh.sensors().contains(id)),
        };
        Self {
            sensors: stored.trace_sensors.iter().filter_map(find).collect(),
            ticks: stored.trace_ticks,
            kinds: stored.trace_kinds,
        }
    }
}
