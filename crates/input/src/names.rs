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
            let joined =
                ["", "-", "_"].iter().filter(|_| name.contains('+')).map(|mark| name.replace('+', mark));
            for spelling in joined.chain([name.clone()]) {
                let known = loose.entry(loosely(&spelling)).or_insert(Some(sensor));
                *known = known.filter(|&other| other == sensor);
            }
        }
        Self::Given { exact, loose }
    }

    pub fn find(&self, name: &str) -> Option<SensorId> {
        match self {
            Self::Ids(sensors) => loosely(name).parse().ok().filter(|&id| (id as usize) < *sensors),
            Self::Given { exact, loose } => {
                let find = |name: &str| exact.get(name).copied().or_else(|| *loose.get(&loosely(name))?);
                // Another file may hold the parts of `A+B` in one cell.
                find(name).or_else(|| {
                    name.contains('+')
                        .then(|| ["", "-", "_"].iter().find_map(|mark| find(&name.replace('+', mark))))?
                })
            }
        }
    }
}

/// Without what programs change: letter case, how an accent is stored, leading zeros, a closing `.0`,
/// and an exponent.
fn loosely(name: &str) -> String {
    if name.contains('.')
        && name.contains(['e', 'E'])
        && let Ok(number) = name.parse::<f64>()
        && number.fract() == 0.0
        && number.abs() < 1e15
    {
        return number.to_string();
    }
    if name.contains('+') && !name.starts_with('+') {
        return name.split('+').map(loosely).collect::<Vec<_>>().join("+");
    }
    let whole = name.split_once(['.', ',']).filter(|(_, zeros)| zeros.bytes().all(|digit| digit == b'0'));
    let number = whole.map_or(name, |(whole, _)| whole).parse::<u128>();
    number.map_or_else(|_| name.to_lowercase().nfc().collect(), |number| number.to_string())
}
