use crate::support::{bettinet, read_json, read_ticks};
use serde_json::{Value, json};
use std::{collections::HashMap, fs, path::Path};

type Ring = Vec<[f64; 2]>;

fn rows(path: impl AsRef<Path>) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

fn features(path: impl AsRef<Path>) -> Vec<Value> {
    read_json(path)["features"].as_array().unwrap().clone()
}

fn polygons(feature: &Value) -> Vec<Vec<Ring>> {
    serde_json::from_value(feature["geometry"]["coordinates"].clone()).unwrap()
}

/// Positive if the ring runs anticlockwise.
fn area(ring: &Ring) -> f64 {
    ring.windows(2).map(|side| (side[0][0] - side[1][0]) * (side[0][1] + side[1][1]) / 2.0).sum()
}

/// Six hot sensors round a cold one, a tenth of a degree apart.
fn export_ring(folder: &Path, longitude: f64, names: [&str; 7]) -> String {
    let places = [[0, 0], [2, 0], [1, 2], [-1, 2], [-2, 0], [-1, -2], [1, -2]];
    let lines = names.iter().zip(places).map(|(name, [east, north])| {
        let wrapped = (longitude + 0.05 * f64::from(east) + 180.0).rem_euclid(360.0) - 180.0;
        format!("2024-05-01,{name},{},{wrapped},{}\n", 10.0 + 0.05 * f64::from(north), u8::from(east != 0))
    });
    fs::write(
        folder.join("ring.csv"),
        "time,id,latitude,longitude,value\n".to_owned() + &String::from_iter(lines),
    )
    .unwrap();
    bettinet(folder, "run --readings ring.csv --threshold 0.5 --out r").expect_status(0);
    bettinet(folder, "export r").expect_status(0).err
}

const PLAIN_NAMES: [&str; 7] = ["a", "b", "c", "d", "e", "f", "g"];

#[test]
fn the_tables_hold_what_the_record_holds() {
    let folder = tempfile::tempdir().unwrap();
    let summary = bettinet(folder.path(), "run nine-events --json --out r").expect_status(0).json();
    bettinet(folder.path(), "export r").expect_status(0);
    let ticks = read_ticks(folder.path().join("r"));
    let export = folder.path().join("r/export");
    let table = rows(export.join("ticks.csv"));
    assert_eq!(table.len(), ticks.len());
    for (row, tick) in table.iter().zip(&ticks) {
        assert_eq!(format!("[{},{}]", row["b0"], row["b1"]), tick["betti"].to_string());
        assert_eq!(row["messages_announce"], tick["messages"]["by_kind"]["announce"].to_string());
    }
    let all = |key: &str| Vec::from_iter(ticks.iter().flat_map(|tick| tick[key].as_array().unwrap().clone()));
    let events = rows(export.join("events.csv"));
    let listed = events
        .iter()
        .map(|row| format!("{} {} [{},{}]", row["sensor"], row["type"], row["d_b0"], row["d_b1"]));
    assert!(
        listed
            .eq(all("events").iter().map(|it| format!("{} {} {}", it["sensor"], it["type"], it["d_betti"])))
    );
    assert_eq!(
        features(export.join("events.geojson")).len(),
        events.iter().filter(|row| row["type"] != "9").count()
    );
    let regions = rows(export.join("regions.csv"));
    assert!(
        regions.iter().map(|row| json!(row["region"])).eq(all("regions").iter().map(|it| it["id"].clone()))
    );
    assert!(regions.iter().any(|row| row["parents"].contains(' ')), "a merge has two parents");
    let sent = rows(export.join("sensors.csv")).iter().map(|row| row["sent"].parse::<u64>().unwrap()).max();
    assert_eq!(sent, summary["busiest"]["messages"].as_u64());
}

#[test]
fn every_outline_has_an_area_and_the_holes_that_the_sensors_counted() {
    let folder = tempfile::tempdir().unwrap();
    for flags in ["", "--protocol paper --event-regions defer"] {
        let run = format!("run --hex 9x9 --field noise --ticks 25 --engine sim {flags} --force --out r");
        bettinet(folder.path(), &run).expect_status(0);
        assert!(bettinet(folder.path(), "export r").expect_status(0).err.contains("no place on Earth"));
        let ticks = read_ticks(folder.path().join("r"));
        let outlines = features(folder.path().join("r/export/regions.geojson"));
        assert_eq!(
            outlines.len() as u64,
            ticks.iter().map(|tick| tick["betti"][0].as_u64().unwrap()).sum::<u64>()
        );
        let mut holes = 0;
        let mut lone = 0;
        for outline in &outlines {
            let tick = &ticks[outline["properties"]["tick"].as_u64().unwrap() as usize - 1];
            let held = tick["regions"]
                .as_array()
                .unwrap()
                .iter()
                .find(|it| it["id"] == outline["properties"]["region"]);
            let [n, m, f] = ["n", "m", "f"].map(|key| held.unwrap()[key].as_i64().unwrap());
            let [rings] = &polygons(outline)[..] else { panic!("{outline}") };
            assert_eq!(rings.len() as i64 - 1, 1 - n + m - f, "{outline}");
            assert!(area(&rings[0]) > 0.1 && rings[1..].iter().all(|hole| area(hole) < 0.0), "{outline}");
            holes = holes + rings.len() - 1;
            lone += usize::from(n == 1);
        }
        assert!(holes > 0 && lone > 0);
    }
}

#[test]
fn a_ring_on_earth_is_in_degrees_and_is_cut_at_180() {
    let [inland, across] = [20.0, 180.0].map(|longitude| {
        let folder = tempfile::tempdir().unwrap();
        let notes = export_ring(folder.path(), longitude, PLAIN_NAMES);
        assert_eq!(notes.contains("180 degrees"), longitude == 180.0);
        let layer = read_json(folder.path().join("r/export/regions.geojson"));
        let outline = &layer["features"][0];
        assert_eq!(
            (&outline["properties"]["time"], &outline["properties"]["holes"]),
            (&json!("2024-05-01"), &json!(1))
        );
        assert!(layer.get("crs").is_none());
        polygons(outline)
    });
    assert_eq!((inland.len(), inland[0].len(), across.len()), (1, 2, 2));
    assert!(inland.concat().concat().iter().all(|[x, y]| (x - 20.0).abs() < 0.2 && (y - 10.0).abs() < 0.2));
    assert!(across.concat().concat().iter().all(|[x, _]| (179.8..=180.0).contains(&x.abs())));
    let [whole, cut] = [inland, across].map(|parts| parts.concat().iter().map(area).sum::<f64>());
    assert!((whole / cut - 1.0).abs() < 1e-3, "{whole} and {cut}");
}

#[test]
fn a_name_cannot_become_a_formula() {
    let folder = tempfile::tempdir().unwrap();
    export_ring(folder.path(), 20.0, ["a", "=1+1", "+b", "-c", "@d", "Köln", "-5"]);
    for file in ["events.csv", "sensors.csv"] {
        let table = rows(folder.path().join("r/export").join(file));
        let mut names =
            Vec::from_iter(table.iter().map(|row| &row["sensor_name"]).filter(|name| *name != "a"));
        names.sort();
        assert_eq!(names, ["'+b", "'-c", "'=1+1", "'@d", "-5", "Köln"]);
    }
}

#[test]
fn files_in_a_folder_of_the_users_are_replaced_only_by_force() {
    let folder = tempfile::tempdir().unwrap();
    bettinet(folder.path(), "run nine-events --out r").expect_status(0);
    fs::write(folder.path().join("sensors.csv"), "mine").unwrap();
    assert!(bettinet(folder.path(), "export r --out .").expect_status(2).err.contains("--force"));
    assert_eq!(fs::read_to_string(folder.path().join("sensors.csv")).unwrap(), "mine");
    bettinet(folder.path(), "export r --out . --force --tick 3-4").expect_status(0);
    let ticks = rows(folder.path().join("ticks.csv"));
    assert_eq!(Vec::from_iter(ticks.iter().map(|row| [&row["tick"], &row["b1"]]))[0], ["3", "1"]);
    assert_eq!(ticks.len(), 2);
}

#[test]
fn links_that_cross_on_the_map_neither_open_nor_close_a_hole() {
    let folder = tempfile::tempdir().unwrap();
    // A wheel whose hub lies outside its rim.
    let scenario = "[network]\n\
        positions = [[5.0, 0.3], [2.0, 0.0], [0.0, 2.0], [-2.0, 0.0], [0.0, -2.0]]\n\
        links = [[0, 1], [0, 2], [0, 3], [0, 4], [1, 2], [2, 3], [3, 4], [4, 1]]\n\
        [field]\non = [[0, 1, 2, 3, 4], [1, 2, 3, 4]]";
    fs::write(folder.path().join("folded.toml"), scenario).unwrap();
    bettinet(folder.path(), "run folded.toml --out r").expect_status(0);
    let notes = bettinet(folder.path(), "export r").expect_status(0).err;
    let outlines = features(folder.path().join("r/export/regions.geojson"));
    let rings = Vec::from_iter(outlines.iter().map(|outline| polygons(outline).concat().len()));
    assert_eq!(rings, [1, 2], "{notes}");
}

#[test]
fn regions_that_no_sensor_holds_come_from_the_ground_truth_and_say_so() {
    let folder = tempfile::tempdir().unwrap();
    let shapes = |protocol: &str, source: &str| {
        let run =
            format!("run --hex 8x8 --field noise --ticks 5 --sink 0 --protocol {protocol} --out {protocol}");
        bettinet(folder.path(), &run).expect_status(0);
        let notes = bettinet(folder.path(), &format!("export {protocol}")).expect_status(0).err;
        assert_eq!(notes.contains("from the ground truth"), source == "ground truth", "{notes}");
        let export = folder.path().join(protocol).join("export");
        for event in rows(export.join("events.csv")) {
            assert_eq!(event["known_at_sink"], if event["type"] == "9" { "" } else { "true" });
        }
        assert!(rows(export.join("ticks.csv")).iter().all(|tick| tick["sink"] == "0"));
        for feature in features(export.join("regions.geojson")) {
            assert_eq!(feature["properties"]["source"], source);
            assert!(feature["properties"]["region"].is_string());
        }
        let mut shapes = Vec::new();
        for region in rows(export.join("regions.csv")) {
            assert_eq!(region["source"], source);
            let parents = region["parents"].split_whitespace().count();
            shapes.push((["tick", "n", "m", "f"].map(|column| region[column].clone()), parents));
        }
        shapes.sort();
        shapes
    };
    let held = shapes("census", "sensors");
    assert!(held.len() > 10);
    assert_eq!(shapes("contour", "ground truth"), held);
    assert_eq!(shapes("central", "ground truth"), held);
}

#[test]
fn the_sensor_table_has_each_radios_figures_only_on_a_shared_radio() {
    let folder = tempfile::tempdir().unwrap();
    let run = "run --hex 5x5 --field noise --ticks 2 --engine sim";
    bettinet(folder.path(), &format!("{run} --radio cc2420 --mac lpl --out radio")).expect_status(0);
    bettinet(folder.path(), &format!("{run} --out plain")).expect_status(0);
    bettinet(folder.path(), "export radio").expect_status(0);
    bettinet(folder.path(), "export plain").expect_status(0);

    let sensors = rows(folder.path().join("radio/export/sensors.csv"));
    let loads = fs::read_to_string(folder.path().join("radio/radio.jsonl")).unwrap();
    assert_eq!(sensors.len(), 25);
    for (row, line) in sensors.iter().zip(loads.lines()) {
        let load: HashMap<String, f64> = serde_json::from_str(line).unwrap();
        for (field, value) in load {
            let column = if field == "sensor" { field } else { format!("radio_{field}") };
            assert_eq!(row[&column].parse(), Ok(value), "{column}");
        }
    }
    assert!(!rows(folder.path().join("plain/export/sensors.csv"))[0].contains_key("radio_duty_cycle"));
}
