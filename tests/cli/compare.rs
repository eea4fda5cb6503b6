use crate::support::bettinet;
use serde_json::{Value, json};
use std::fs;
use tempfile::tempdir;

#[test]
fn every_contender_runs_on_the_same_samples_at_each_size() {
    let folder = tempdir().unwrap();
    let table = bettinet(folder.path(), "compare --sizes 8x8,12x12 --seeds 2 --ticks 20 --json")
        .expect_status(0)
        .json();
    let rows = table["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 16);
    for size in rows.chunks(8) {
        let [census, paper, defer, notify, ring_only, central, every_reading, contour] = size else {
            unreachable!()
        };
        assert!(size.iter().all(|row| row["floor"] == census["floor"] && row["ticks"] == 40));
        assert!(size.iter().all(|row| row["sink"].is_string() && row["sink"] == contour["sink"]));
        for row in [census, paper, notify, ring_only, central, every_reading, contour] {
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
    let arguments = "compare --hex 20x20 --protocol paper,census --budget 4000";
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
        bettinet(folder.path(), "compare nine-events --protocol census,paper+ignore").expect_status(1).out;
    assert!(table.contains("mismatches"), "{table}");
}

/// The JSON of a comparison on the simulator that ends with this status.
fn compared(flags: &str, status: i32) -> Value {
    let folder = tempdir().unwrap();
    bettinet(folder.path(), &format!("compare --engine sim --json {flags}")).expect_status(status).json()
}

fn answer(table: &Value) -> &str {
    table["conclusions"][0]["answer"].as_str().unwrap()
}

#[test]
fn a_row_has_the_figures_of_the_same_run_with_a_base_station_only_if_one_is_needed() {
    let folder = tempdir().unwrap();
    let input = "--hex 8x8 --field blobs --ticks 6 --radio cc2420";
    for (contenders, sink) in
        [("census,paper", ""), ("census,contour", "--sink corner"), ("census --sink 9", "--sink 9")]
    {
        let row = &compared(&format!("{input} --protocol {contenders}"), 0)["rows"][0];
        let run = bettinet(folder.path(), &format!("run {input} --engine sim --json {sink}")).json();
        assert_eq!(row["sink"], run["sink"]["name"]);
        assert_eq!(row["messages"], run["messages"]);
        assert_eq!(row["transmissions"], run["transmissions"]);
        assert_eq!(row["lifetime_days"], run["radio"]["lifetime_days"]);
        if let Some(latency) = run["sink"]["mean_latency_ms"].as_f64() {
            assert!((row["latency_ms"].as_f64().unwrap() - latency).abs() < 1e-6);
        }
    }
}

#[test]
fn the_answer_names_the_cheapest_and_says_when_that_is_the_baseline() {
    let contenders = "--protocol census,central,contour --ticks 15";
    let blobs = compared(&format!("{contenders} --hex 40x40 --field blobs"), 0);
    assert_eq!(blobs["conclusions"][0]["best"]["transmissions"], json!(["contour"]));
    assert!(answer(&blobs).contains("contour is cheapest in transmissions"), "{}", answer(&blobs));
    let noise = compared(&format!("{contenders} --hex 8x8 --field noise"), 0);
    assert!(answer(&noise).contains("the baseline, which just sends the readings, wins"));
}

#[test]
fn a_contender_that_is_wrong_behind_cut_short_or_does_less_is_never_named() {
    for (flags, status, reason) in [
        ("nine-events --protocol paper,paper+ignore", 1, "gave wrong answers"),
        ("--hex 12x12 --ticks 20 --protocol paper,paper+defer", 0, "fell behind"),
        ("nine-events --protocol paper,paper+ring-only", 0, "hold no numbers"),
        ("--hex 20x20 --protocol census,paper --budget 4000", 0, "stopped at its budget"),
    ] {
        let table = compared(flags, status);
        let conclusion = &table["conclusions"][0];
        assert_eq!(conclusion["best"]["transmissions"], json!([table["rows"][0]["protocol"]]), "{flags}");
        assert!(conclusion["caveats"][0].as_str().unwrap().contains(reason), "{conclusion}");
        assert!(answer(&table).starts_with("Only "), "{conclusion}");
    }
    let cut_off = compared("--scatter 30 --longest-link 1 --ticks 3 --protocol central,contour", 1);
    assert_eq!(cut_off["conclusions"][0]["best"], json!({}));
    assert!(answer(&cut_off).starts_with("No design"));
}

#[test]
fn ties_and_slow_contenders_are_called_so() {
    let table = compared(
        "--hex 6x6 --field noise --ticks 4 --protocol census,central --radio cc2420 --period 0.1s",
        0,
    );
    assert!(answer(&table).contains("tie in battery life"), "{}", answer(&table));
    let caveats = table["conclusions"][0]["caveats"].to_string();
    assert!(caveats.contains("census cannot keep up with the period of 100 ms"), "{caveats}");
}

#[test]
fn a_lead_that_does_not_hold_with_every_seed_is_within_the_spread() {
    let folder = tempdir().unwrap();
    let sweep = "compare nine-events --protocol census,paper --seeds 2 --shard 1/1";
    let mut shard = bettinet(folder.path(), sweep).expect_status(0).json();
    // By seed, and then by contender.
    for (costs, words) in [
        ([100, 200, 300, 290], "census and paper are within the seeds' spread in transmissions"),
        ([100, 200, 300, 310], "census is cheapest in transmissions"),
        ([100, 101, 300, 301], "tie in transmissions"),
    ] {
        for (index, cost) in costs.into_iter().enumerate() {
            shard["runs"][index]["summary"]["transmissions"] = json!(cost);
        }
        fs::write(folder.path().join("shard.json"), shard.to_string()).unwrap();
        let table = bettinet(folder.path(), "compare --merge shard.json --json").expect_status(0).json();
        assert!(answer(&table).contains(words), "{}", answer(&table));
        assert_eq!(table["rows"][0]["transmissions_min"], 100.0);
        assert_eq!(table["rows"][0]["transmissions_max"], 300.0);
    }
}

#[test]
fn merged_shards_print_what_one_run_prints() {
    let folder = tempdir().unwrap();
    let sweep =
        "compare --sizes 4x4,5x5 --ticks 4 --seeds 2 --engine sim --radio cc2420 --protocol census,contour";
    for index in 1..=3 {
        let shard = bettinet(folder.path(), &format!("{sweep} --shard {index}/3")).expect_status(0).out;
        fs::write(folder.path().join(format!("{index}.json")), shard).unwrap();
    }
    for format in ["text", "csv", "json"] {
        let whole = bettinet(folder.path(), &format!("{sweep} --jobs 3 --format {format}")).expect_status(0);
        let merged =
            bettinet(folder.path(), &format!("compare --merge 3.json 1.json 2.json --format {format}"));
        assert_eq!(merged.expect_status(0).out, whole.out);
    }
}

#[test]
fn missing_repeated_foreign_and_cut_shards_are_refused() {
    let folder = tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let shard = |flags: &str| {
        let sweep = format!("compare field.toml --protocol census,central {flags}");
        bettinet(folder.path(), &sweep).expect_status(0)
    };
    write("readings.csv", "time,sensor,value\n1,0,9\n2,1,9\n");
    write("field.toml", "[network]\nhex = '2x2'\n[field]\nreadings = 'readings.csv'\nthreshold = 1");
    write("first", &shard("--shard 1/2").out);
    write("third", &shard("--shard 2/3").out);
    write("seed", &shard("--shard 2/2 --seed 5").out);
    let mut cut = shard("--shard 2/2").json();
    cut["runs"] = json!([]);
    write("cut", &cut.to_string());
    write("readings.csv", "time,sensor,value\n1,0,9\n2,2,9\n");
    write("data", &shard("--shard 2/2").out);
    for (others, problem) in [
        ("", "add 2/2"),
        ("first", "give each once"),
        ("third", "another number of shards"),
        ("seed", "other flags"),
        ("data", "other data"),
        ("cut", "run it again"),
        ("field.toml", "is not a whole shard"),
        ("--loss 0.1", "cannot be used with"),
    ] {
        let refusal = bettinet(folder.path(), &format!("compare --merge first {others}")).expect_status(2);
        assert!(refusal.err.contains(problem) && refusal.out.is_empty(), "{}", refusal.err);
    }
}

#[test]
fn the_page_keeps_names_as_text_and_replaces_only_its_own_kind() {
    let folder = tempdir().unwrap();
    let page = folder.path().join("page.html");
    fs::write(folder.path().join("sites.csv"), "id,x,y\n<script>,0,0\nb,1,0\nc,0,1\n").unwrap();
    fs::write(&page, "mine").unwrap();
    let compare =
        "compare --sensors sites.csv --field noise --ticks 5 --protocol central,contour --out page.html";
    assert!(bettinet(folder.path(), compare).expect_status(2).err.contains("--force"));
    assert_eq!(fs::read_to_string(&page).unwrap(), "mine");
    bettinet(folder.path(), &format!("{compare} --force")).expect_status(0);
    let table = bettinet(folder.path(), &format!("{compare} --json")).expect_status(0).json();
    let html = fs::read_to_string(&page).unwrap();
    assert!(html.contains(answer(&table)) && html.contains("sensor &lt;script&gt;"), "{html}");
    assert!(!html.contains("<script") && !html.contains("http"));
}

#[test]
fn a_deployed_comparison_leaves_paper_out_and_names_only_leads_that_hold_in_every_place() {
    let folder = tempdir().unwrap();
    let flags =
        "compare --hex 6x6 --ticks 6 --engine sim --radio cc2420 --deployed --sinks corner,centre --json";
    let table = bettinet(folder.path(), flags).expect_status(0).json();
    let rows = table["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 8);
    assert!(rows.iter().all(|row| row["deployed"] == true && row["protocol"] != "paper"));
    assert_ne!(rows[0]["sink"], rows[4]["sink"]);
    assert!(
        table["conclusions"][0]["caveats"][0]
            .as_str()
            .unwrap()
            .contains("census the base station gets the events, but no Betti")
    );
    let closing = table["in_every_place"][0].as_str().unwrap();
    assert!(closing.contains("central is best in transmissions"), "{closing}");
    assert!(closing.contains("no one design is best in"), "{closing}");
}

#[test]
fn under_deaths_designs_with_no_mismatch_are_ranked_with_their_share_of_exact_ticks() {
    let folder = tempdir().unwrap();
    let flags = "compare --hex 6x6 --ticks 12 --engine sim --protocol central,contour --death-rate 0.02 --deaths-until 3";
    let out = bettinet(folder.path(), flags).expect_status(0).out;
    assert!(out.contains("exact ticks") && out.contains("Of the designs with no mismatch"), "{out}");
    assert!(!out.contains("not ranked"), "{out}");
}
