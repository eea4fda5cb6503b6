//! What is wrong with a reading is counted and noted, and costs no other reading.

use super::{GRID, follow, json_line, pipe, table};
use serde_json::json;
use tempfile::tempdir;

const HOURS: [(&str, u32); 4] =
    [("2024-01-01T00:00Z", 0), ("2024-01-01T01:00Z", 1), ("2024-01-01T02:00Z", 2), ("2024-01-01T03:00Z", 3)];

#[test]
fn a_reading_is_late_once_the_times_have_passed_its_tick_by_the_lateness() {
    let input = table(&[("0", 0), ("14", 1), ("9", 2), ("15", 3), ("8", 4)]);
    let prompt = follow("--step 10", &input);
    assert_eq!(prompt.turned_on, json!([[0], [1, 3]]));
    assert_eq!(prompt.counts, json!({"used": 3, "late": 2}));
    assert!(
        prompt.notes.contains("sensor 2 at 9 came after its tick") && prompt.notes.contains("--lateness")
    );
    assert_eq!(follow("--step 10 --lateness 5", &input).turned_on, json!([[0, 2], [1, 3]]));
    assert_eq!(follow("--step 10 --lateness 6", &input).turned_on, json!([[0, 2, 4], [1, 3]]));
}

#[test]
fn a_repeat_is_not_summed_twice_and_is_never_late() {
    let [first, later] = [json_line(1, 0, 3), json_line(2, 1, 9)];
    let followed = follow("--step 1 --combine sum", &[&*first, &first, &later, &first].concat());
    assert_eq!(followed.turned_on, json!([[], [1]]));
    assert_eq!(followed.counts, json!({"used": 2, "repeated": 2}));
}

#[test]
fn a_bad_line_costs_only_itself_wherever_it_stands() {
    let huge = format!("1,3,{}\n", "9".repeat(300_000));
    let rows = ["time,sensor,value\n", "1,0,9\n", "1,1,9\n", "2,2,9\n"].map(String::from).to_vec();
    let objects = vec![json_line(1, 0, 9), json_line(1, 1, 9), json_line(2, 2, 9)];
    for (good, bad, cause) in [
        (&rows, "1,3,high\n", "malformed"),
        (&rows, "1,3\n", "malformed"),
        (&rows, "1,3,9,9\n", "malformed"),
        (&rows, "soon,3,9\n", "malformed"),
        (&rows, "1,\"3,9\n", "malformed"),
        (&rows, "1,attic,9\n", "unknown"),
        (&rows, &huge, "oversized"),
        (&objects, "{\"time\": 1, \"sensor\": 3, \"val\n", "malformed"),
        (&objects, "{\"time\": 1, \"sensor\": 3}\n", "malformed"),
        (&objects, "{\"sensor\": 3, \"value\": 9}\n", "malformed"),
        (&objects, "[1, 3, 9]\n", "malformed"),
        (&objects, &json_line(1, 3, json!([9])), "malformed"),
        (&objects, &json_line(1e300, 3, 9), "malformed"),
        (&objects, &json_line(1, 16, 9), "unknown"),
        (&objects, &huge, "oversized"),
    ] {
        for place in good.len() - 3..=good.len() {
            let input = format!("{}{bad}{}", good[..place].concat(), good[place..].concat());
            let followed = follow("--step 1", &input);
            let case = format!("{input:.200}\n{}", followed.notes);
            assert_eq!(followed.turned_on, json!([[0, 1], [2]]), "{case}");
            assert_eq!(followed.counts, json!({"used": 3, cause: 1}), "{case}");
            assert!(followed.notes.contains(&format!("standard input:{}", place + 1)), "{case}");
        }
    }
}

#[test]
fn readings_dated_years_ahead_neither_skip_ticks_nor_make_any() {
    for strays in [
        &[("2099-01-01T00:00Z", 7)][..],
        &[("2026-01-01T00:00Z", 7)],
        &[("2099-01-01T00:00Z", 7), ("2099-01-01T00:00Z", 8)],
        &[("2099-01-01T00:00Z", 7), ("2099-01-01T01:00Z", 7)],
        &[("2099-01-01T00:00Z", 7), ("2071-01-01T00:00Z", 8)],
    ] {
        for place in 0..=HOURS.len() {
            let input = table(&[&HOURS[..place], strays, &HOURS[place..]].concat());
            let followed = follow("--step 1h", &input);
            assert_eq!(followed.turned_on, json!([[0], [1], [2], [3]]), "{input}");
            assert_eq!(followed.counts, json!({"used": 4, "ahead": strays.len()}), "{input}");
        }
    }
}

#[test]
fn even_many_sensors_cannot_move_the_time_years_past_today() {
    let strays = [5, 6, 7, 8].map(|sensor| ("2199-01-01", sensor));
    let input = table(&[&[("2024-01-01", 0), ("2024-01-02", 1)], &strays[..], &[("2024-01-03", 2)]].concat());
    let followed = follow("--step 1d", &input);
    assert_eq!(followed.turned_on, json!([[0], [1], [2]]));
    assert_eq!(followed.counts, json!({"used": 3, "ahead": 4}));
}

#[test]
fn a_clock_that_was_never_set_does_not_start_the_stream() {
    let followed = follow("--step 1h", &table(&[&[("1970-01-01T00:00Z", 7)], &HOURS[..]].concat()));
    assert_eq!(followed.turned_on, json!([[0], [1], [2], [3]]));
    assert_eq!(followed.counts, json!({"used": 4, "late": 1}));
}

#[test]
fn a_long_gap_that_three_sensors_confirm_has_all_its_ticks() {
    let after = [5, 6, 7].map(|sensor| ("2024-02-01T00:00Z", sensor));
    let followed = follow("--step 1h", &table(&[&HOURS[..], &after].concat()));
    assert_eq!(followed.turned_on.as_array().unwrap().len(), 31 * 24 + 1);
    assert_eq!(followed.turned_on[31 * 24], json!([5, 6, 7]));
    assert_eq!(followed.counts, json!({"used": 7}));
}

#[test]
fn what_was_left_out_stands_beside_the_verdict() {
    let folder = tempdir().unwrap();
    let input = table(&[("1", 0), ("2", 1), ("1", 2), ("2", 99)]);
    let verdict = "2 of 2 ticks verified, no mismatch; 2 readings of the stream left out";
    let run = |flags| pipe(folder.path(), &format!("{GRID} --step 1 {flags}"), &input).expect_status(0);
    let plain = run("").out;
    assert!(plain.contains(verdict) && plain.contains("1 late, 1 of unknown sensors"), "{plain}");
    assert_eq!(run("--json").json()["result"], verdict);
    assert!(run("--jsonl").err.contains(verdict));
}

#[test]
fn a_stream_without_a_usable_reading_is_never_verified() {
    let folder = tempdir().unwrap();
    let only_gaps = json_line(1, 0, ()) + &json_line(2, 0, ());
    for input in ["", "time,sensor,value\n", "hello\n", &json_line(1, "attic", 9), &only_gaps] {
        let run = |flags| pipe(folder.path(), &format!("{GRID} --step 1 {flags}"), input).expect_status(2);
        let plain = run("");
        assert!(!plain.out.contains("verified") && plain.err.contains("error"), "{plain:?}");
        assert_eq!(run("--json").json()["status"], "unverified", "{input}");
    }
}

#[test]
fn input_that_could_only_be_guessed_at_is_refused_with_its_cause() {
    let folder = tempdir().unwrap();
    for (input, cause) in [
        (table(&[("25000.5", 0), ("25001.5", 1)]), "give a bare number"),
        (table(&[("02/01/2024", 0), ("03/01/2024", 1)]), "--date-order"),
        (format!("[\n{}]\n", json_line(1, 0, 9)), "one object on each line"),
    ] {
        let notes = pipe(folder.path(), &format!("{GRID} --step 1h"), &input).expect_status(2).err;
        assert!(notes.contains(cause), "{notes}");
    }
}

#[test]
fn units_and_flags_are_known_by_the_words_of_their_titles() {
    let readings = [(0, "ug/m3", 1), (1, "mg/m3", 1), (2, "ug/m3", -1)];
    let rows = readings.map(|(sensor, unit, flag)| format!("1,{sensor},9,{unit},{flag}\n")).concat();
    let objects = readings.map(|(sensor, unit, flag)| {
        format!(
            "{}\n",
            json!({"time": 1, "sensor": sensor, "value": 9, "UnitOfMeasurement": unit, "Validity": flag})
        )
    });
    for input in [format!("time,sensor,value,UnitOfMeasurement,Validity\n{rows}"), objects.concat()] {
        let followed = follow("--step 1", &input);
        assert_eq!(
            (followed.turned_on, followed.counts),
            (json!([[0, 2]]), json!({"used": 2, "malformed": 1}))
        );
        assert!(followed.notes.contains("`Validity` varies"), "{}", followed.notes);
    }
}
