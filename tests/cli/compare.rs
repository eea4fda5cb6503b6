use crate::support::bettinet;
use tempfile::tempdir;

#[test]
fn every_contender_runs_on_the_same_samples_at_each_size() {
    let folder = tempdir().unwrap();
    let table = bettinet(folder.path(), "compare --sizes 8x8,12x12 --seeds 2 --ticks 20 --json")
        .expect_status(0)
        .json();
    let rows = table["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 10);
    for size in rows.chunks(5) {
        let [census, paper, defer, notify, ring_only] = size else { unreachable!() };
        assert!(size.iter().all(|row| row["floor"] == census["floor"] && row["ticks"] == 40));
        for row in [census, paper, notify, ring_only] {
            assert_eq!(row["ticks_correct"], 40);
            assert_eq!(row["longest_lag"], 0);
        }
        assert!(defer["longest_lag"].as_u64() > Some(0));
        let cost = [ring_only, notify, paper].map(|row| row["messages"].as_u64());
        assert!(cost.is_sorted() && census["messages"].as_u64() < cost[1], "{cost:?}");
    }
}

#[test]
fn a_contender_over_its_budget_is_shown_as_such_and_the_others_finish() {
    let folder = tempdir().unwrap();
    let arguments = "compare --hex 20x20 --protocols paper,census --budget 4000";
    let text = bettinet(folder.path(), arguments).expect_status(0).out;
    let lines: Vec<_> = text.lines().collect();
    assert!(lines[1].contains("over budget") && lines[2].contains("60/60"), "{text}");
    let csv = bettinet(folder.path(), &format!("{arguments} --format csv")).expect_status(0).out;
    assert!(
        csv.starts_with("protocol,sensors,runs,over_budget,") && csv.contains("\npaper,400,1,1,"),
        "{csv}"
    );
}

#[test]
fn a_contender_with_a_mismatch_exits_1() {
    let folder = tempdir().unwrap();
    let table =
        bettinet(folder.path(), "compare nine-events --protocols census,paper+ignore").expect_status(1).out;
    assert!(table.contains("mismatches"), "{table}");
}
