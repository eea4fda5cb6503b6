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
    folder.refuses("--sensors @s.csv --readings @r.csv --threshold 1", &["s.csv:2", "s.csv:3"]);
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

#[test]
fn west_and_south_may_stand_in_the_title_or_in_a_column() {
    for text in [
        "id,Lat (°S),Lon (°W)\na,34.125,118.5",
        "id,latitude_south,degrees_west_longitude\na,34.125,118.5",
        "id,Lat (°S),Lon (°W)\na,-34.125,-118.5",
        "id,lat,ns,lon,ew\na,34.125,S,118.5,W",
        "id,lat (N/S),lon (+E -W)\na,-34.125,-118.5\nb,1,1",
    ] {
        assert_eq!(place(&file(text).run("--sensors @s.csv"), "a"), [-118.5, -34.125], "{text}");
    }
}

#[test]
fn a_height_is_never_taken_for_y_or_dropped_in_silence() {
    for text in ["80.5,50,1\n65,76,2", "10,50,1\n30,76,1\n70,20,1"] {
        file(text).refuses("--sensors @s.csv", &["x,y,z", "--x-column 1 --y-column 2"]);
        assert_eq!(
            file(text).run("--sensors @s.csv --x-column 1 --y-column 2").network.positions[0][1],
            76.0
        );
    }
    let floors = file("id,x,y,z\na,0,0,1\nb,0,0,4\nc,1,0,1");
    floors.refuses("--sensors @s.csv", &["s.csv:3", "--only 'z=1'"]);
    assert_eq!(floors.run("--sensors @s.csv --only z=1").network.names, ["a", "c"]);
    file("id,x,y,z\na,0,0,1\nb,1,0,4").run("--sensors @s.csv").assert_note(&["heights in `z`"]);
}

#[test]
fn a_list_of_fixed_width_may_have_spaces_and_blanks_in_its_cells() {
    let list = "\
ID           LAT       LON     ELEV ST NAME
------      -------  -------- ----- -- ----
US01         34.125  -118.500  10.1 CA LOS ANGELES 3 NE
US02         35.125  -119.125       CA TAFT
MX03         32.500  -117.000 120.0    TIJUANA, CENTRO
";
    let run = file(list).run("--sensors @s.csv");
    assert_eq!(run.network.names, ["US02", "US01", "MX03"]);
    assert_eq!(place(&run, "US01"), [-118.5, 34.125]);
    assert_eq!(file(list).run("--sensors @s.csv --only ST=CA").network.names, ["US02", "US01"]);
    file("a 1 2\nb 3\nc 5 6\nd 7 8").refuses("--sensors @s.csv", &["s.csv:2", "fewer than 3"]);
}

#[test]
fn a_box_crops_sensors_wherever_they_are_listed() {
    let folder = file("id,lat,lon\na,10,179\nb,10,-179\nc,10,170")
        .with("r.csv", "id,x,y,time,value\na,500,500,1,9\nb,900,500,1,9");
    assert_eq!(folder.run("--sensors @s.csv --bbox 175,0,-175,20").network.names, ["a", "b"]);
    assert_eq!(folder.run("--readings @r.csv --threshold 1 --bbox 0,0,600,600").story(), "a");
    folder.refuses("--sensors @s.csv --bbox 0,0,1,1", &["no sensor lies in `--bbox`", "-179,10,179,10"]);
    folder.refuses("--hex 3x3 --bbox 0,0,1,1", &["`--bbox` needs"]);
}

fn place_of_first(table: &str, flags: &str) -> [f64; 2] {
    let network = file(table).run(&format!("--sensors @s.csv {flags}")).network;
    let first = network.names.iter().position(|name| name == "a").unwrap();
    network
        .coordinates
        .get(first)
        .unwrap_or(&network.positions[first])
        .map(|along| (along * 1e6).round() / 1e6)
}

#[test]
fn one_column_may_hold_both_coordinates() {
    for table in [
        "name,Coordinates\na,\"41.6, -120.25\"\nb,\"42, -121.5\"",
        "name;Coordinates;height\na;(-120.25,41.6);600\nb;(-121.5,42.1);610",
        "WKT,name\nPOINT (-120.25 41.6),a\nPOINT (-121 42),b",
        "name,geom\na,SRID=4326;POINT Z(-120.25 41.6 600)\nb,SRID=4326;POINT Z(-121 42 0)",
        "name\twhere\na\t41°36'N, 120°15'W\nb\t42°0'N, 121°0'W",
    ] {
        assert_eq!(place_of_first(table, ""), [-120.25, 41.6], "{table}");
    }
    assert_eq!(
        place_of_first("name,WKT\na,POINT (500100.125 4100)\nb,POINT (500000 4000)", ""),
        [500_100.125, 4100.0]
    );
    let readings = "time,name,where,value\n1,a,\"41.6, -120.25\",9\n1,b,\"42.1, -121.5\",0";
    assert_eq!(Folder::new().with("r.csv", readings).run("--readings @r.csv --threshold 5").story(), "a");
}

#[test]
fn a_pair_that_fits_either_order_needs_a_title_or_flags() {
    let table = "name,where\na,\"47.5, 13.25\"\nb,\"48.1, 12.5\"";
    Folder::new()
        .with("s.csv", table)
        .refuses("--sensors @s.csv", &["`--x-column 'where.2' --y-column 'where.1'`"]);
    assert_eq!(place_of_first(table, "--x-column where.2 --y-column where.1"), [13.25, 47.5]);
    assert_eq!(place_of_first(&table.replace("where", "LatLng"), ""), [13.25, 47.5]);
    assert_eq!(place_of_first(&table.replace("where", "lon_lat"), ""), [47.5, 13.25]);
}

#[test]
fn minutes_and_seconds_may_have_columns_of_their_own() {
    for table in [
        "id,Latitude,Minutes,Longitude,Minutes\na,-47,30,-0,27\nb,48,0,12,28",
        "id,lat_deg,lat_min,lat_sec,NS,lon_deg,lon_min,lon_sec,EW\na,47,29,60,S,0,26,60,W\nb,48,0,0,N,12,28,0,E",
        "id,lat_deg,lon_deg,lat_min,lon_min\na,-47,-0,30.0,27.0\nb,48,12,0,28",
    ] {
        assert_eq!(place_of_first(table, ""), [-0.45, -47.5], "{table}");
    }
    assert_eq!(place_of_first("id,lat,lon,minute\na,47,13,30\nb,48,12,0", ""), [13.0, 47.0]);
    file("id,min,lat,min,x,lon\na,30,47,27,0,13").refuses("--sensors @s.csv", &["`min`", "either axis"]);
    let beyond = file("id,lat,min,lon,min\na,47,75,13,0");
    beyond.refuses("--sensors @s.csv", &["s.csv:2", "`75`", "0 to 60"]);
}
