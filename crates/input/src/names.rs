//! Matches the names in readings to sensors.

use bettinet_topology::SensorId;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// The names by which readings may call sensors.
pub(crate) enum Names {
    /// Each of this many sensors is named by its id.
    Ids(usize),
    Given {
        exact: FxHashMap<String, SensorId>,
        /// `None` where two sensors share a loose spelling.
        loose: FxHashMap<String, Option<SensorId>>,
    },
}

impl Names {
    pub fn given(names: impl IntoIterator<Item = (String, SensorId)>) -> Self {
        let exact: FxHashMap<_, _> = names.into_iter().collect();
        let mut loose = FxHashMap::default();
        for (name, &sensor) in &exact {
            let known = loose.entry(loosely(name)).or_insert(Some(sensor));
            *known = known.filter(|&other| other == sensor);
        }
        Self::Given { exact, loose }
    }

    pub fn find(&self, name: &str) -> Option<SensorId> {
        match self {
            Self::Ids(sensors) => loosely(name).parse().ok().filter(|&id| (id as usize) < *sensors),
            Self::Given { exact, loose } => {
                exact.get(name).copied().or_else(|| *loose.get(&loosely(name))?)
            }
        }
    }
}

/// Without what programs change: letter case, how an accent is stored, leading zeros, and a closing `.0`.
fn loosely(name: &str) -> String {
    let whole = name.split_once(['.', ',']).filter(|(_, zeros)| zeros.bytes().all(|digit| digit == b'0'));
    let number = whole.map_or(name, |(whole, _)| whole).parse::<u128>();
    number.map_or_else(|_| name.to_lowercase().nfc().collect(), |number| number.to_string())
}
