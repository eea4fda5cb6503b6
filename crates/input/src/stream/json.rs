//! Takes a reading out of a JSON object, by paths.

use super::cells::{CellReader, Time};
use super::columns::Columns;
use super::reading::{Cause, Reading, Rejection};
use super::topics::TOPIC;
use crate::notes::{excerpt, list};
use crate::options::DecimalMark;
use crate::table::{number, titles};
use bettinet_topology::SensorId;
use serde_json::Value;
use std::time::SystemTime;

/// As `--time-column`, it times each reading as it arrives.
pub(super) const ARRIVAL: &str = "@arrival";

/// Where things are looked for without a flag. The longer paths are The Things Stack's and ChirpStack's.
const SENSOR_PATHS: [&str; 9] = [
    "sensor",
    "sensor_id",
    "device_id",
    "id",
    "end_device_ids.device_id",
    "end_device_ids.dev_eui",
    "deviceInfo.deviceName",
    "deviceInfo.devEui",
    "station",
];
const TIME_PATHS: [&str; 4] = ["time", "timestamp", "datetime", "received_at"];
const VALUE_PATH: &str = "value";

/// How a JSON object came.
pub(super) struct Delivery {
    pub arrival: SystemTime,
    /// The sensor that its topic names, if it has a topic.
    pub of_topic: Option<Result<SensorId, Rejection>>,
}

/// `None` if `--only` leaves it out.
pub(super) fn read(
    text: &str,
    delivery: Delivery,
    columns: &Columns,
    cells: &mut CellReader,
) -> Result<Option<Reading>, Rejection> {
    let object: Value = serde_json::from_str(text)
        .map_err(|error| Rejection::malformed(format!("`{}` is not JSON: {error}", excerpt(text))))?;
    if !columns.admits(|path| text_at(&object, path)) {
        return Ok(None);
    }
    let sensor = sensor(&object, delivery.of_topic, columns, cells)?;
    let time = time(&object, delivery.arrival, columns, cells)?;
    let path = columns.value.as_deref().unwrap_or(VALUE_PATH);
    let value = text_at(&object, path).ok_or_else(|| lacks(&object, "value", path, "--value-column"))?;
    let reading = cells.reading(sensor, time, &value, Some(DecimalMark::Point))?;
    let is_used = |key: &str| {
        key.eq_ignore_ascii_case(path) || columns.is_chosen(key) || columns.id.as_deref() == Some(key)
    };
    for key in object.as_object().into_iter().flat_map(|fields| fields.keys()).filter(|key| !is_used(key)) {
        if let Some(qualifier) = cells.qualifier_of(key, path) {
            cells.check_qualifier(
                qualifier,
                key,
                &text_at(&object, key).unwrap_or_default(),
                Some(sensor),
            )?;
        }
    }
    Ok(Some(reading))
}

fn sensor(
    object: &Value,
    of_topic: Option<Result<SensorId, Rejection>>,
    columns: &Columns,
    cells: &CellReader,
) -> Result<SensorId, Rejection> {
    let lacks_name = |path| lacks(object, "sensor", path, "--id-column");
    let of_payload = match columns.id.as_deref() {
        Some(TOPIC) => None,
        Some(path) => return cells.sensor(&joined(object, path, "+").ok_or_else(|| lacks_name(path))?),
        None => sensor_at_usual_path(object, columns, cells),
    };
    match (of_payload, of_topic) {
        // An `id` may as well number a part of the device, or the message.
        (Some(("id", named)), Some(Ok(other))) if named.as_ref().ok() != Some(&other) => Err(Rejection {
            cause: named.map_or(Cause::Unknown, |_| Cause::Malformed),
            problem: format!(
                "its `id` is not the sensor that its topic names; add `--id-column {TOPIC}`, or `--readings-id-column id`"
            ),
        }),
        (Some((_, named)), _) | (None, Some(named)) => named,
        (None, None) => Err(lacks_name(SENSOR_PATHS[0])),
    }
}

/// The sensor that the object names, and the path of that name.
fn sensor_at_usual_path<'a>(
    object: &Value,
    columns: &'a Columns,
    cells: &CellReader,
) -> Option<(&'a str, Result<SensorId, Rejection>)> {
    let mut first_unknown = None;
    for path in columns.shared_id.iter().map(String::as_str).chain(SENSOR_PATHS) {
        let Some(name) = joined(object, path, "+") else { continue };
        let sensor = cells.sensor(&name);
        // An `id` beside an unknown `sensor` numbers the messages. Only an uplink has a second name to try.
        if sensor.is_ok() || !path.contains('.') {
            return Some((path, sensor));
        }
        first_unknown.get_or_insert((path, sensor));
    }
    first_unknown
}

fn time(
    object: &Value,
    arrival: SystemTime,
    columns: &Columns,
    cells: &mut CellReader,
) -> Result<Time, Rejection> {
    let path = match columns.time.as_deref() {
        Some(ARRIVAL) => return Ok(cells.arrival(arrival)),
        Some(path) => path,
        None => TIME_PATHS.into_iter().find(|path| text_at(object, path).is_some()).unwrap_or(TIME_PATHS[0]),
    };
    let Some(text) = joined(object, path, " ") else {
        let lack = lacks(object, "time", path, "--time-column").problem;
        return Err(Rejection::malformed(format!("{lack}, or give that `{ARRIVAL}`")));
    };
    cells.time(&text, &titles::words(path))
}

fn lacks(object: &Value, what: &str, path: &str, flag: &str) -> Rejection {
    let mut paths = Vec::new();
    gather_paths(object, "", &mut paths);
    // A decoded payload lies among dozens of fields about the radio.
    paths.sort_by_key(|found| !(found.contains("decoded_payload.") || found.starts_with("object.")));
    let found = list(paths.iter().map(|path| excerpt(path)), 8).unwrap_or("none".into());
    Rejection::malformed(format!(
        "it has no {what} at `{path}`; name one of its paths ({found}) with `{flag}`"
    ))
}

fn gather_paths(value: &Value, path: &str, paths: &mut Vec<String>) {
    match value {
        Value::Object(fields) => {
            for (key, inner) in fields {
                gather_paths(inner, &format!("{path}.{}", excerpt(key)), paths);
            }
        }
        Value::Array(items) if !items.is_empty() => gather_paths(&items[0], &format!("{path}[0]"), paths),
        _ => paths.push(path.trim_start_matches('.').into()),
    }
}

/// For a path that may join several with `+`.
fn joined(object: &Value, path: &str, mark: &str) -> Option<String> {
    if !path.contains('+') {
        return text_at(object, path);
    }
    let parts: Option<Vec<_>> = path.split('+').map(|part| text_at(object, part.trim())).collect();
    parts.map(|parts| parts.join(mark))
}

/// What is at `a.b[0]`, `$.a.b.0` or `/a/b/0`, as a cell would hold it.
fn text_at(object: &Value, path: &str) -> Option<String> {
    let found = if path.starts_with('/') {
        object.pointer(path)
    } else {
        find(object, path).or_else(|| {
            let plain = path.trim_start_matches(['$', '.']).replace('[', ".").replace(']', "");
            find(object, &plain)
        })
    };
    match found? {
        Value::Null => Some(String::new()),
        Value::String(text) => Some(text.trim().into()),
        Value::Number(number) if number.is_f64() => number.as_f64().map(number::spell),
        whole @ (Value::Number(_) | Value::Bool(_)) => Some(whole.to_string()),
        Value::Array(_) | Value::Object(_) => None,
    }
}

/// A key may hold a point itself, as `pm2.5` does.
fn find<'a>(value: &'a Value, path: &str) -> Option<&'a Value> {
    let child = |key: &str| match value {
        Value::Array(items) => items.get(key.parse::<usize>().ok()?),
        Value::Object(fields) => fields.get(key).or_else(|| {
            fields.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, inner)| inner)
        }),
        _ => None,
    };
    child(path)
        .or_else(|| path.match_indices('.').find_map(|(at, _)| find(child(&path[..at])?, &path[at + 1..])))
}

#[cfg(test)]
mod tests {
    use super::text_at;

    #[test]
    fn a_path_has_several_spellings_and_its_keys_may_hold_points() {
        let object = serde_json::json!({"air": [{"pm2.5": 12.5}]});
        for path in ["air[0].pm2.5", "air.0.pm2.5", "$.air[0].pm2.5", "/air/0/pm2.5"] {
            assert_eq!(text_at(&object, path).as_deref(), Some("12.5"), "{path}");
        }
        assert_eq!(text_at(&object, "air[1].pm2.5"), None);
        assert_eq!(text_at(&object, "air"), None);
    }
}
