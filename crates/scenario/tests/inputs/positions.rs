use crate::support::{Folder, Run};

fn file(text: &str) -> Folder {
    Folder::new().with("s.csv", text)
}

fn place(run: &Run, name: &str) -> [f64; 2] {
    run.network.coordinates[run.network.find(name).unwrap() as usize]
}

#[test]
fn degrees_are_found_under_any_usual_title_and_spelling() {
    for (text, flags) in [
        ("id,latitude,longitude\na,34.125,-118.5\nb,35.125,-119.125", ""),
        ("index,LNG,LAT,stationID\n0,241.5,34.125,a\n1,241,35,b", ""),
        ("S_ID;Ort;Geo_Breite;Geo_Laenge;\na;Ulm;34,125;-118,500;\nb;Hof;35,125;-119,125;", ""),
        ("name\tLatitude (deg)\tLongitude (deg)\na\t34°07'30\"N\t118°30'W\nb\t35°N\t119°W", ""),
        ("a 34.125 -118.5\nb 35.125 -119.125", ""),
        ("9,a,+034.125,-118.500,7\n9,b,+035.125,-119.125,7", "--id-column 2 --y-column 3 --x-column 4"),
        ("id,x,y\na,-118.5,34.125\nb,-119,35", "--coordinates degrees"),
    ] {
        assert_eq!(
            place(&file(text).run(&format!("--sensors @s.csv {flags}")), "a"),
            [-118.5, 34.125],
            "{text}"
        );
    }
}

#[test]
fn planar_positions_stay_as_they_are() {
    for text in [
        "moteid x_location y_location\n1  21.5 23\n 2 24.5   20",
        "1,21.5,23\n2,24.5,20",
        "x,y\n21.5,23\n24.5,20",
    ] {
        let network = file(text).run("--sensors @s.csv").network;
        assert_eq!(network.positions, [[21.5, 23.0], [24.5, 20.0]]);
        assert!(network.coordinates.is_empty());
    }
}

#[test]
fn doubtful_positions_are_refused() {
    for (text, words) in [
        ("a,48.137,11.575\nb,52.521,13.405", ["could be the latitude", "--y-column 2"]),
        ("id,lat,lon\na,-118.5,34\nb,-119,35", ["s.csv:2", "swap"]),
        ("id,lat,lon\na,34,1\nb,north,2\nc,35,3", ["s.csv:3", "`north` in `lat`"]),
        ("id,p,q\na,1,2", ["`p`, `q`", "--x-column"]),
        ("id,lat_a,lat_b,lon\na,1,2,3", ["`lat_a`, `lat_b`", "--y-column"]),
        ("id,lat,lon\na,0,0\nb,0,1\nc,0,180", ["s.csv", "whole globe"]),
    ] {
        file(text).refuses("--sensors @s.csv", &words);
    }
}

#[test]
fn sensors_at_one_position_become_one() {
    let run = file("id,lat,lon\nb,10,180\na,10,-180\nc,11,179").run("--sensors @s.csv");
    assert_eq!(run.network.names, ["c", "a"]);
    run.assert_note(&["one position", "a = b"]);
}

#[test]
fn a_repeated_name_is_numbered_unless_readings_need_it() {
    let folder = file("id,x,y\na,0,0\na,0,1\nb,1,0\nc,,").with("r.csv", "time,a,b\n1,2,3");
    let run = folder.run("--sensors @s.csv");
    assert_eq!(run.network.names, ["a", "a (2)", "b"]);
    run.assert_note(&["lack of a position: c"]);
    folder.refuses("--sensors @s.csv --readings @r.csv --threshold 1", &["s.csv:2", "line 3"]);
}

#[test]
fn what_is_no_table_is_named_as_such() {
    Folder::new().refuses("--sensors @absent.csv", &["absent.csv", "cannot be read"]);
    for (text, cause) in [
        ("", "no rows"),
        ("PK\x03\x04", "workbook"),
        ("{\"type\": 1}", "JSON"),
        ("\x7fELF\0\0", "not a text"),
    ] {
        file(text).refuses("--sensors @s.csv", &["s.csv", cause]);
    }
    file(&"1,".repeat(9 << 20)).refuses("--sensors @s.csv", &["s.csv:1", "bytes in a line"]);
}
