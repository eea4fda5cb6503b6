//! JSON as network servers send it.

use super::{follow, follow_in, pipe};
use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

const FLAGS: &str = "--sensors sites.csv --threshold 55.5 --step 5min --engine sim";

fn folder_with(names: [&str; 3]) -> TempDir {
    let folder = tempdir().unwrap();
    let [a, b, c] = names;
    // Ids follow the positions, which here number a, b and c from 0.
    let sites = format!("id,latitude,longitude\n{a},39.7,-121.8\n{c},39.1,-121.6\n{b},39.5,-122.1\n");
    std::fs::write(folder.path().join("sites.csv"), sites).unwrap();
    folder
}

/// An uplink of The Things Stack v3.
fn things_stack(minute: u32, device: u32, value: f64) -> Value {
    json!({
        "end_device_ids": {
            "device_id": format!("node-{device}"),
            "application_ids": {"application_id": "smoke"},
            "dev_eui": format!("70B3D57ED000000{device}"),
            "dev_addr": "260B1234"
        },
        "correlation_ids": ["gs:uplink:01HK0000000000000000000000"],
        "received_at": format!("2024-01-01T08:{minute:02}:07.123456789Z"),
        "uplink_message": {
            "f_port": 1,
            "f_cnt": 42,
            "frm_payload": "AQID",
            "decoded_payload": {"battery": 3.6, "pm25": value},
            "rx_metadata": [{"gateway_ids": {"gateway_id": "roof"}, "timestamp": 2_463_457_000_u32, "rssi": -97}],
            "settings": {"data_rate": {"lora": {"bandwidth": 125_000, "spreading_factor": 7}}, "frequency": "868100000"},
            "received_at": format!("2024-01-01T08:{minute:02}:06.9Z"),
            "consumed_airtime": "0.056576s"
        }
    })
}

/// An `up` event of ChirpStack v4.
fn chirpstack(minute: u32, device: u32, value: f64) -> Value {
    json!({
        "deduplicationId": "00000000-0000-4000-8000-000000000001",
        "time": format!("2024-01-01T08:{minute:02}:07.123456789+00:00"),
        "deviceInfo": {
            "tenantName": "County",
            "applicationName": "smoke",
            "deviceName": format!("node-{device}"),
            "devEui": format!("70b3d57ed000000{device}"),
            "tags": {}
        },
        "devAddr": "00189440",
        "dr": 5,
        "fCnt": 42,
        "fPort": 1,
        "data": "AQID",
        "object": {"battery": 3.6, "pm25": value},
        "rxInfo": [{"gatewayId": "0016c001f1500000", "rssi": -97, "snr": 7.5}],
        "txInfo": {"frequency": 868_100_000, "modulation": {"lora": {"spreadingFactor": 7}}}
    })
}

fn uplinks(uplink: fn(u32, u32, f64) -> Value) -> String {
    let readings = [(0, 0, 80.5), (1, 1, 12.0), (5, 1, 61.0), (6, 2, 55.5)];
    readings.map(|(minute, device, value)| format!("{}\n", uplink(minute, device, value))).concat()
}

#[test]
fn an_uplink_needs_only_the_path_of_its_value_which_a_note_offers() {
    for (input, path) in
        [(uplinks(things_stack), "uplink_message.decoded_payload.pm25"), (uplinks(chirpstack), "object.pm25")]
    {
        for names in
            [["node-0", "node-1", "node-2"], ["70B3D57ED0000000", "70B3D57ED0000001", "70B3D57ED0000002"]]
        {
            let folder = folder_with(names);
            let followed = follow_in(folder.path(), &format!("{FLAGS} --value-column {path}"), &input);
            assert_eq!(followed.turned_on, json!([[0], [1]]));
            assert_eq!(followed.counts, json!({"used": 4}));
            let notes = pipe(folder.path(), FLAGS, &input).expect_status(2).err;
            assert!(notes.contains(path) && notes.contains("--value-column"), "{notes}");
        }
    }
}

#[test]
fn the_column_flags_name_paths_and_the_record_runs_without_them() {
    let folder = folder_with(["node-0", "node-1", "node-2"]);
    let paths = "--id-column end_device_ids.device_id --time-column uplink_message.received_at \
                 --value-column uplink_message.decoded_payload.pm25";
    let followed = follow_in(folder.path(), &format!("{FLAGS} {paths}"), &uplinks(things_stack));
    assert_eq!(followed.turned_on, json!([[0], [1]]));
    let replayed = crate::support::bettinet(folder.path(), "run r/scenario.toml --jsonl").expect_status(0);
    assert_eq!(replayed.out, std::fs::read_to_string(folder.path().join("r/ticks.jsonl")).unwrap());
}

#[test]
fn two_quantities_are_never_averaged() {
    let line = |parameter, value| {
        format!("{}\n", json!({"time": 1, "sensor": 0, "parameter": parameter, "value": value}))
    };
    let input = line("pm25", 9) + &line("ozone", 0);
    let mixed = follow("--step 1", &input);
    assert_eq!((mixed.turned_on, mixed.counts), (json!([[0]]), json!({"used": 1, "malformed": 1})));
    let chosen = follow("--step 1 --only parameter=ozone", &input);
    assert_eq!((chosen.turned_on, chosen.counts), (json!([[]]), json!({"used": 1})));
}

#[test]
fn an_object_without_a_time_can_be_timed_on_arrival() {
    let followed = follow("--step 1d --time-column @arrival", "{\"sensor\": 3, \"value\": 9}\n");
    assert_eq!(followed.turned_on, json!([[3]]));
}

#[test]
fn a_later_header_may_move_or_rename_the_columns() {
    let wide = "time,0,1\n1,9,0\n2,9,0\n1,time,0\n9,3,0\n";
    assert_eq!(super::follow("--step 1", wide).turned_on, json!([[0], [], [1]]));
    let long = "time,sensor,t_501\n1,0,9\n2,1,9\ntime,sensor,t_502\n3,2,9\ntime,t_501,sensor\n4,9,3\n";
    assert_eq!(super::follow("--step 1", long).turned_on, json!([[0], [1], [2], [3]]));
}
