//! Refuses keys that would do nothing, and values out of range.

use crate::scenario::Scenario;
use crate::spec::Source::{self, Arrival, Blobs, Drawn, Firms, Frames, Listed, Noise, Readings, Wildfire};
use crate::spec::keys::keys_of;
use bettinet_emulator::BadSetting;
use bettinet_input::{limits, stream::TOPIC};

type Checked = Result<(), BadSetting>;

/// The keys that only some sources use.
const USED_BY: [(&[&str], &[Source]); 17] = [
    (&["field.threshold"], &[Wildfire, Blobs, Readings, Frames]),
    (&["field.below", "field.hysteresis", "field.max_gap"], &[Readings, Frames]),
    (&["field.step"], &[Readings, Firms, Arrival]),
    (&["field.missing"], &[Readings, Arrival, Frames]),
    (
        &["field.id_column", "field.time_column", "field.value_column", "field.combine", "field.merge_over"],
        &[Readings],
    ),
    (&["field.date_order"], &[Readings, Firms, Frames]),
    (&["field.keep_order", "field.time_axis"], &[Frames]),
    (&["field.burn_time"], &[Firms, Arrival]),
    (&["field.confidence"], &[Firms]),
    (&["field.crs", "field.variable", "field.band"], &[Arrival, Frames]),
    (&["field.ignitions", "field.lightning", "field.spread", "field.wind", "field.fuel"], &[Wildfire]),
    (&["field.patch_size", "field.burn_ticks", "field.regrow_ticks", "field.interventions"], &[Wildfire]),
    (&["field.blobs", "field.radius", "field.speed"], &[Blobs]),
    (&["field.flip"], &[Noise]),
    (&["network.spacing"], &[Wildfire, Blobs, Noise, Firms, Arrival, Frames]),
    (&["network.positions"], &[Wildfire, Blobs, Noise, Readings, Arrival, Frames, Drawn, Listed]),
    (&["network.scatter"], &[Wildfire, Blobs, Noise, Readings, Firms, Arrival, Frames, Listed]),
];

const BROKER_KEYS: [&str; 7] = [
    "field.use_retained",
    "field.silence",
    "field.publish",
    "field.mqtt_user",
    "field.mqtt_password_file",
    "field.mqtt_ca",
    "field.mqtt_client_id",
];

fn describe(source: Source) -> &'static str {
    match source {
        Wildfire => "a wildfire",
        Blobs => "blobs",
        Noise => "noise",
        Readings => "`--readings`",
        Firms => "`--firms`",
        Arrival => "`--arrival`",
        Frames => "`--frames`",
        Drawn => "drawn frames",
        Listed => "listed frames",
    }
}

fn bad(key: &'static str, problem: impl Into<String>) -> Checked {
    Err(BadSetting { key, problem: problem.into() })
}

fn within(key: &'static str, value: Option<impl Into<f64>>, low: f64, high: f64) -> Checked {
    match value.map(Into::into) {
        Some(value) if !(low..=high).contains(&value) => {
            bad(key, format!("is {value}; give a value from {low} to {high}"))
        }
        _ => Ok(()),
    }
}

fn at_most_one(mut keys: impl Iterator<Item = &'static str>, what: &str) -> Checked {
    match (keys.next(), keys.next()) {
        (Some(first), Some(second)) => bad(second, format!("and `{first}` each pick {what}; keep one")),
        _ => Ok(()),
    }
}

impl Scenario {
    pub(crate) fn check_keys_apply(&self) -> Checked {
        let Self { network, field, .. } = self;
        let network_keys = keys_of(network);
        let field_keys = keys_of(field);
        let layout = &network.layout;
        let first_set = |keys: &[&'static str]| {
            keys.iter().copied().find(|key| match key.split_once('.') {
                Some(("network", name)) => network_keys.contains_key(name),
                other => other.is_some_and(|(_, name)| field_keys.contains_key(name)),
            })
        };
        let source = field.source();
        for (keys, users) in USED_BY.iter().filter(|(_, users)| !users.contains(&source)) {
            if let Some(key) = first_set(keys) {
                let users = users.iter().map(|&user| describe(user)).collect::<Vec<_>>().join(" or ");
                return bad(key, format!("does nothing with {}; drop it, or use {users}", describe(source)));
            }
        }
        let has_table = layout.sensors.is_some() || source == Readings;
        let has_position_table = layout.sensors.is_some() || (source == Readings && layout.key().is_none());
        let is_on_grid = matches!(source, Arrival | Frames) && layout.positions.is_empty();
        let has_positions = !layout.positions.is_empty();
        let is_triangulated =
            has_position_table || layout.scatter.is_some() || (has_positions && layout.links.is_none());
        let needs: [(&[&str], bool, &str); 10] = [
            (&["field.lateness"], field.is_stream(), "`--readings -` or `--mqtt`"),
            (&BROKER_KEYS, field.source.mqtt.is_some(), "`--mqtt`"),
            (&["field.merge_over"], !field.is_stream(), "readings from a file"),
            (&["field.only"], has_table || source == Firms, "`--sensors`, `--readings` or `--firms`"),
            (
                &["field.bbox"],
                has_position_table || source == Firms || is_on_grid,
                "sensors from a table, detections or a grid",
            ),
            (&["network.id_column"], has_table, "`--sensors` or `--readings`"),
            (&["network.decimal"], has_table || source == Firms, "`--sensors`, `--readings` or `--firms`"),
            (
                &["network.x_column", "network.y_column", "network.coordinates"],
                has_position_table,
                "a table of positions",
            ),
            (
                &["network.longest_link"],
                is_triangulated,
                "a triangulated layout, such as `--sensors` or `--scatter`",
            ),
            (&["network.links"], has_positions, "`network.positions`"),
        ];
        let unmet = needs
            .iter()
            .filter(|(_, met, _)| !met)
            .find_map(|(keys, _, need)| Some((first_set(keys)?, need)));
        unmet.map_or(Ok(()), |(key, need)| bad(key, format!("needs {need}; drop it, or add that")))
    }

    pub(crate) fn check_values(&self) -> Checked {
        let Self { network, field, .. } = self;
        let layout = &network.layout;
        at_most_one(layout.keys_under(field.source()), "a layout")?;
        at_most_one(field.sources().map(|(key, _)| key), "a field")?;
        if field.is_stream() && field.source.readings.len() > 1 {
            return bad("field.readings", "has `-` beside files; give standard input alone");
        }
        // The URL is not repeated, since it may hold a password.
        if field.source.readings.iter().any(|path| path.starts_with("mqtt:") || path.starts_with("mqtts:")) {
            return bad("field.readings", "takes files; give a broker with `--mqtt`");
        }
        let id_columns = [&network.table.id_column, &field.readings.id_column];
        if field.source.mqtt.is_none() && id_columns.into_iter().flatten().any(|name| name.0 == TOPIC) {
            return bad("network.id_column", format!("is `{TOPIC}`, which needs `--mqtt`; name a column"));
        }
        // A stream, and so its record, may be of any length.
        let most_ticks = if field.source() == Readings { u32::MAX.into() } else { limits::TICKS };
        within("ticks", self.ticks, 1.0, most_ticks as f64)?;
        within("network.scatter", layout.scatter, 1.0, limits::SENSORS as f64)?;
        if let Some(size) = layout.hex {
            let sensors = f64::from(size.width) * f64::from(size.height);
            limits::check(sensors, limits::SENSORS, "sensors", "give a smaller grid")
                .or_else(|error| bad("network.hex", format!("is {size}, and {error}")))?;
        }
        for &number in layout.positions.as_flattened() {
            within("network.positions", Some(number), -1e15, 1e15)?;
        }
        if field.switch.threshold.is_some_and(|threshold| !threshold.is_finite()) {
            return bad("field.threshold", "is not a finite number; give one");
        }
        if field.named_source().is_some_and(Source::is_generated) {
            within("field.threshold", field.switch.threshold, 0.0, 1.0)?;
        }
        within("field.hysteresis", field.switch.hysteresis, 0.0, 1e15)?;
        within("field.flip", field.noise.flip, 0.0, 1.0)?;
        within("field.ignitions", field.wildfire.ignitions, 0.0, limits::SENSORS as f64)?;
        within("field.lightning", field.wildfire.lightning, 0.0, 100_000.0)?;
        within("field.spread", field.wildfire.spread, 0.0, 1.0)?;
        for part in field.wildfire.wind.into_iter().flatten() {
            within("field.wind", Some(part), -1.0, 1.0)?;
        }
        within("field.fuel", field.wildfire.fuel, 0.0, 1.0)?;
        within("field.patch_size", field.wildfire.patch_size, 1.0, 10_000.0)?;
        within("field.burn_ticks", field.wildfire.burn_ticks, 1.0, limits::TICKS as f64)?;
        within("field.regrow_ticks", field.wildfire.regrow_ticks, 0.0, limits::TICKS as f64)?;
        within("field.blobs", field.blobs.blobs, 1.0, 100_000.0)?;
        within("field.radius", field.blobs.radius, 0.5, 1000.0)?;
        within("field.speed", field.blobs.speed, 0.0, 1000.0)?;
        for intervention in &field.wildfire.interventions {
            within("field.interventions.tick", Some(intervention.tick), 1.0, limits::TICKS as f64)?;
        }
        match field.common.bbox {
            Some(bbox) if !(bbox.iter().all(|edge| edge.is_finite()) && bbox[1] < bbox[3]) => {
                bad("field.bbox", "is not a box; give west, south, east and north, in that order")
            }
            _ => Ok(()),
        }
    }
}
