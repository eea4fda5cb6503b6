//! Files of JSON objects.

use crate::support::{Folder, assert_survives, mutations, reading, with_readings};

const UPLINKS: &str = r#"{"ids": {"device_id": "a"}, "received_at": "2024-03-01T00:00:00Z", "up": {"pm2.5": 9, "rssi": [-80]}}

{"ids": {"device_id": "b"}, "received_at": "2024-03-01T00:00:01Z", "up": {"rssi": [-70]}}
{"ids": {"device_id": "b"}, "received_at": "2024-03-01T01:00:01Z", "up": {"pm2.5": 6.125}}
"#;

#[test]
fn each_path_is_a_column_in_lines_and_in_an_array() {
    let array = format!("[{}]", UPLINKS.replace("\n\n", "\n").trim().replace('\n', ","));
    for text in [UPLINKS, &UPLINKS.replace('\n', "\r\n"), &array] {
        let folder = with_readings(text);
        folder.refuses(&reading("--step 1h"), &["`up.pm2.5`, `up.rssi[0]`", "--value-column"]);
        assert_eq!(folder.run(&reading("--step 1h --value-column up.pm2.5")).story(), "a | a b");
    }
}

#[test]
fn a_broken_line_is_named() {
    with_readings(UPLINKS.replace(": 9", ": NaN"))
        .refuses(&reading(""), &["r.csv:1", "no whole JSON object"]);
    with_readings(format!("{UPLINKS}{{\"ids\": "))
        .refuses(&reading(""), &["r.csv:5", "no whole JSON object"]);
}

#[test]
fn objects_may_list_sensors() {
    let sensors = r#"[{"id": "a", "lat": 34.5, "lon": -118.25}, {"id": "b", "lat": 35, "lon": -119}]"#;
    let network = Folder::new().with("s.json", sensors).run("--sensors @s.json").network;
    assert_eq!((network.names, network.coordinates[1]), (vec!["b".into(), "a".into()], [-118.25, 34.5]));
}

#[test]
fn damaged_lines_never_panic() {
    let lines = UPLINKS.replace("\"a\"", "0").replace("\"b\"", "1");
    let flags = "--hex 2x2 --readings @damaged --threshold 5 --value-column up.pm2.5";
    assert_survives(mutations(lines.as_bytes(), 300), flags);
}
