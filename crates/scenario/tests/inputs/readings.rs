//! What recorded values mean.

use crate::support::{Folder, Run};

const FLAGS: &str = "--sensors @s.csv --readings @r.csv --threshold 5";

fn files(readings: &str) -> Folder {
    Folder::new().with("s.csv", "id,x,y\na,0,0\nb,1,0\nc,2,0\ntwin,2,0").with("r.csv", readings)
}

fn run(readings: &str, flags: &str) -> Run {
    files(readings).run(&format!("{FLAGS} {flags}"))
}

#[test]
fn on_is_strictly_above_or_below_and_hysteresis_delays_turning_off() {
    let readings = "t,a\n1,5\n2,5.1\n3,4.5\n4,4\n5,5.5\n10,6";
    assert_eq!(run(readings, "").story(), " | a |  |  | a | a");
    assert_eq!(run(readings, "--below").story(), " |  | a | a |  | ");
    assert_eq!(run(readings, "--hysteresis 1").story(), " | a | a |  | a | a");
    assert_eq!(run(readings, "--below --hysteresis 1").story(), " |  | a | a | a | ");
    assert_eq!(run(readings, "--ticks 2").times, ["1", "2"]);
}

#[test]
fn a_missing_value_never_splits_a_region() {
    let silence: String = (2..9).map(|time| format!("{time},9,NA,9\n")).collect();
    let run = run(&format!("t,a,b,c\n1,9,9,9\n{silence}"), "");
    assert!((0..8).all(|tick| run.betti(tick) == [1, 0]));
    run.assert_note(&["gaps", "1, of 7 ticks"]);
    run.assert_note(&["held on", "b (7 ticks)"]);
}

#[test]
fn max_gap_turns_a_silent_sensor_off() {
    let readings = "time,a\n10:00,9\n11:00,\n12:00,\n15:00,\n16:00,9";
    assert_eq!(run(readings, "--max-gap 1").story(), "a | a |  |  | a");
    assert_eq!(run(readings, "--max-gap 2h").story(), "a | a | a |  | a");
    run(readings, "").assert_note(&["no dates"]);
    run(readings, "--max-gap 2h").assert_note(&["turned off", ": 1"]);
    files("t,a\n1,9").refuses(&format!("{FLAGS} --max-gap 2h"), &["number of ticks"]);
}

#[test]
fn repeats_and_sensors_at_one_position_are_combined() {
    let readings = "time,sensor,value\n1,a,2\n1,a,7\n1,c,3\n1,twin,9";
    for (flags, story) in [("", "c"), ("--combine max", "a c"), ("--combine min", ""), ("--combine sum", "c")]
    {
        assert_eq!(run(readings, flags).story(), story, "{flags}");
    }
    run(readings, "").assert_note(&["repeated", "mean: 2"]);
}

#[test]
fn rounding_does_not_lift_a_mean_over_the_threshold() {
    let run = files("time,sensor,value\n1,a,0.1\n1,a,0.1\n1,a,0.1")
        .run("--sensors @s.csv --readings @r.csv --threshold 0.1");
    run.assert_note(&["no sensor is ever on"]);
}

#[test]
fn a_step_bins_times_and_keeps_empty_ticks() {
    let readings = "time,a\n2024-03-01T10:07Z,3\n2024-03-01T11:59+01:00,3\n2024-03-01T12:00Z,1";
    let summed = run(readings, "--step 1h --combine sum");
    assert_eq!(summed.times, ["10", "11", "12"].map(|hour| format!("2024-03-01T{hour}:00:00Z")));
    assert_eq!(summed.story(), "a | a | ");
    assert_eq!(run(readings, "--step 1h").story(), " |  | ");
    assert_eq!(run(readings, "--step 1w").times, ["2024-02-26T00:00:00Z"]);
    assert_eq!(run("t,a\n0.1,9\n0.3,1", "--step 0.1").story(), "a | a | ");
    files(readings).refuses(&format!("{FLAGS} --step 60"), &["add a unit"]);
    files(readings)
        .refuses(&format!("{FLAGS} --step 0.001s"), &["ticks are over the limit", "longer `--step`"]);
}

#[test]
fn sensors_in_only_one_file_are_reported() {
    let run = run("time,sensor,value\n1,a,9\n1,c,9\n1,stranger,9", "");
    run.assert_note(&["readings but no position", "stranger"]);
    run.assert_note(&["position but no reading", ": b"]);
    files("time,sensor,value\n1,x1,9").refuses(FLAGS, &["r.csv", "a, b, c", "--id-column"]);
}

#[test]
fn readings_may_carry_their_positions() {
    let text = ",id,name,date,rainfall,longitude,latitude,seconds\n0,71,A,2021-09-07,9,-79.4,43.6,0\n\
                1,72,B,2021-09-07,0,-79.3,43.7,0\n2,71,A,2021-09-08,0,-79.4,43.6,9\n3,71,A,2021-09-09,9,-79.401,43.6,18";
    let run = files(text).run("--readings @r.csv --threshold 5");
    assert_eq!(run.story(), "71 |  | 71");
    assert_eq!(run.network.coordinates, [[-79.3, 43.7], [-79.4, 43.6]]);
    run.assert_note(&["values from `rainfall`"]);
    run.assert_note(&["several positions", "71"]);
}

#[test]
fn readings_may_name_the_sensors_of_a_hex_grid() {
    for text in
        ["1,3,9\n1,0,2\n2,3,0\n2,0,7", "tick,0,3\n1,2,9\n2,7,0", "value,node,tick\n9,3,1\n0,3,2\n7,0,2"]
    {
        assert_eq!(files(text).run("--hex 4x4 --readings @r.csv --threshold 5").story(), "3 | 0", "{text}");
    }
}

#[test]
fn readings_may_use_another_column_of_the_positions() {
    let folder = files("t,Ulm,Hof\n1,9,2").with("s.csv", "id,town,x,y\n1,Ulm,0,0\n2,Hof,1,0");
    assert_eq!(folder.run(FLAGS).story(), "Ulm");
    let folder = folder.with("r.csv", "t,from,to,value\n1,Ulm,Hof,9");
    folder.refuses(&format!("{FLAGS} --id-column town"), &["`from`, `to`", "--readings-id-column"]);
    assert_eq!(folder.run(&format!("{FLAGS} --id-column town --readings-id-column to")).story(), "Hof");
}

#[test]
fn several_quantities_in_one_table_are_never_mixed() {
    let readings = "time,sensor,parameter,value\n1,a,o3,40\n1,a,pm25,2\n1,b,pm25,9";
    files(readings).refuses(FLAGS, &["o3, pm25", "--only 'parameter=o3'"]);
    files(readings).refuses(&format!("{FLAGS} --only parameter=co"), &["no row", "o3, pm25"]);
    assert_eq!(run(readings, "--only parameter=PM25").story(), "b");
    assert_eq!(run(readings, "--only parameter=pm25 --only parameter=o3 --only sensor=a").story(), "a");
}

#[test]
fn what_is_lacking_is_asked_for() {
    files("t,a\n1,2\n2,8").refuses("--sensors @s.csv --readings @r.csv", &["--threshold", "from 2 to 8"]);
    files("t,a\n1,2").refuses("--readings @r.csv --threshold 1", &["no positions", "--sensors"]);
}

/// The flags that a stream's record has in its scenario.
const RECORDED: &str = "--hex 2x2 --readings @stream-readings.csv --threshold 5 --missing none --combine mean \
                        --time-column time --readings-id-column sensor --value-column value";

#[test]
fn a_streams_record_may_have_more_ticks_than_a_table() {
    let silence: String = (1..1_000_001).map(|time| format!("{time},0,\n")).collect();
    let folder =
        Folder::new().with("stream-readings.csv", format!("time,sensor,value\n{silence}1000001,3,9\n"));
    let mut field = folder.build(&format!("{RECORDED} --step 1")).unwrap().field;
    assert_eq!(field.ticks_hint(), Some(1_000_001));
    let last = std::iter::from_fn(|| field.next_sample().unwrap()).last().unwrap();
    assert_eq!((last.time.as_deref(), &last.flips[..]), (Some("1000001"), &[3][..]));
}

#[test]
fn a_streams_record_is_a_table_once_it_or_its_options_are_changed() {
    let record = |rows| Folder::new().with("stream-readings.csv", format!("time,sensor,value\n{rows}"));
    let story = |rows, flags| record(rows).run(&format!("{RECORDED} {flags}")).story();
    assert_eq!(story("1,0,9\n0,1,9\n2,2,9\n", "--step 2"), "0 1 | 0 1 2");
    assert_eq!(story("1,0,9\n0,1,9\n2,2,9\n", "--step 1"), "1 | 0 1 | 0 1 2");
    assert_eq!(story("0,0,9\n1,1,9\n1,2,9\n", "--step 1 --only sensor=2"), "2");
    assert_eq!(story("0,0,9\n1,1,NA\n2,2,9\n", "--step 1"), "0 | 0 | 0 2");
}
