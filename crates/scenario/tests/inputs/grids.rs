use crate::support::{Folder, assert_survives_damage, encodings};

const HEADER: &str = "ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 0\ncellsize 100\nNODATA_value -1\n";

fn grid(cells: &str) -> String {
    format!("{HEADER}{cells}\n")
}

fn arrival() -> String {
    grid("0 60 60.5\n-1 -1 170")
}

#[test]
fn a_tick_shows_the_arrivals_up_to_its_time() {
    let folder = Folder::new().with("a.asc", arrival());
    let run = folder.run("--arrival @a.asc --step 60");
    assert_eq!(run.story(), "0 | 0 1 | 0 1 2 | 0 1 2 5");
    assert_eq!(run.times, ["0", "60", "120", "180"]);
    assert_eq!(run.network.positions[0], [500_050.0, 150.0]);
    assert_eq!(folder.run("--arrival @a.asc --step 60 --burn-time 120").story(), "0 | 0 1 | 1 2 | 2 5");
    assert_eq!(folder.run("--arrival @a.asc --step 60 --missing 0").story(), "1 | 1 2 | 1 2 5");
    assert_eq!(folder.run("--arrival @a.asc").times[..2], ["0", "2"]);
}

#[test]
fn any_spelling_of_a_grid_reads_alike() {
    let text = arrival();
    let spellings = [
        text.to_uppercase().replace(' ', " \t"),
        text.replace('.', ","),
        text.replace("xllcorner 500000", "xllcenter 500050").replace("cellsize 100", "dx 100\ndy 100"),
        text.replace("NODATA_value -1\n", "").replace("-1", "-9999"),
        text.replace("-1", "nan").replace("60 ", "60\n\n"),
    ];
    let read = |bytes| {
        let run = Folder::new().with("a.asc", bytes).run("--arrival @a.asc");
        (run.on, run.network)
    };
    for bytes in encodings(&text).into_iter().chain(spellings.map(String::into_bytes)) {
        assert_eq!(read(bytes), read(text.clone().into()));
    }
}

#[test]
fn other_deployments_sample_the_grid() {
    let folder = Folder::new()
        .with("a.asc", arrival())
        .with("s.csv", "id,x,y\nlate,500290,10\nearly,500010,190\nfar,0,0");
    let run = folder.run("--arrival @a.asc --step 100 --sensors @s.csv");
    assert_eq!(run.story(), "early | early | early late");
    run.assert_note(&["outside the grid", "far"]);
    for layout in ["--hex 30x20", "--spacing 10", "--scatter 600"] {
        let run = folder.run(&format!("--arrival @a.asc --step 100 {layout}"));
        let burnt = run.on[2].len() as f64 / run.network.mesh.len() as f64;
        assert!((burnt - 4.0 / 6.0).abs() < 0.05, "{layout}: {burnt}");
    }
}

#[test]
fn a_coordinate_system_places_the_grid_on_earth() {
    // Zone 31 has its false easting of 500 km at 3 degrees east, where 100 m is 0.0009 degrees.
    let wkt = r#"PROJCS["WGS_1984_UTM_Zone_31N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,
        298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],
        PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",3.0],
        PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]"#;
    let folder = Folder::new()
        .with("a.asc", arrival())
        .with("s.csv", "id,lat,lon\nlate,0.0004,3.0022\nearly,0.0014,3.0004");
    let flags = "--arrival @a.asc --step 100 --sensors @s.csv";
    folder.refuses(flags, &["in degrees", "--crs"]);
    folder.refuses(&format!("{flags} --crs EPSG:1"), &["EPSG:1"]);
    folder.refuses(&format!("{flags} --crs EPSG:32611"), &["no sensor lies on the grid"]);
    assert_eq!(folder.run(&format!("{flags} --crs EPSG:32631")).story(), "early | early | early late");
    let [longitude, latitude] = folder.with("a.prj", wkt).run("--arrival @a.asc").network.coordinates[0];
    assert!(
        (longitude - 3.00045).abs() < 1e-5 && (latitude - 0.00136).abs() < 1e-5,
        "{longitude} {latitude}"
    );
}

#[test]
fn a_grid_in_degrees_is_measured_in_metres_and_may_cross_180() {
    let text = "ncols 2\nnrows 1\nxllcorner 179\nyllcorner 59.5\ncellsize 1\n1 2";
    let network = Folder::new().with("a.asc", text).run("--arrival @a.asc --crs 4326").network;
    assert!((network.coordinates[1][0] + 179.5).abs() < 1e-9);
    assert!((network.positions[1][0] - network.positions[0][0] - 55_600.0).abs() < 100.0);
}

#[test]
fn frames_follow_the_dates_or_numbers_in_their_names_and_hold_through_no_data() {
    let frames = |[first, second]: [&str; 2]| {
        Folder::new().with(first, grid("9 9 0 0 0 0")).with(second, grid("-1 0 9 0 0 0"))
    };
    let dated = frames(["z_20221018-0950.asc", "a_2022-10-18T10.asc"]).run("--frames @ --threshold 5");
    assert_eq!(dated.story(), "0 1 | 0 2");
    assert_eq!(dated.times, ["2022-10-18T09:50:00", "2022-10-18T10:00:00"]);
    assert_eq!(
        frames(["f2.asc", "f10.asc"]).run("--frames @f10.asc @f2.asc --threshold 5").story(),
        "0 1 | 0 2"
    );
    assert_eq!(
        frames(["wet", "dry"]).run("--frames @wet @dry --threshold 5 --max-gap 0.5").story(),
        "0 1 | 2"
    );
}

#[test]
fn a_box_crops_a_grid_in_its_own_units_or_in_degrees() {
    let folder = Folder::new().with("a.asc", arrival());
    for bbox in ["--bbox 500100,0,500300,200", "--crs 32631 --bbox 3.001,-1,4,1"] {
        let run = folder.run(&format!("--arrival @a.asc --step 100 {bbox}"));
        assert_eq!(run.story(), "0 1 | 0 1 3", "{bbox}");
    }
    folder.refuses("--arrival @a.asc --crs 32631 --bbox 10,10,11,11", &["no cell", "3.00,0.00"]);
}

#[test]
fn spacing_is_on_the_ground_and_a_stretch_is_noted() {
    // At 60 degrees north, a metre of this map's x is half a metre.
    let text = "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 6670000\ncellsize 20000\n1";
    let folder = Folder::new().with("a.asc", text).with("a.prj", "+proj=eqc +datum=WGS84");
    let run = folder.run("--arrival @a.asc --spacing 1km");
    let [first, second] = [0, 1].map(|sensor| run.network.coordinates[sensor]);
    let metres = (second[0] - first[0]) * 111_195.0 * first[1].to_radians().cos();
    assert!((metres - 1000.0).abs() < 10.0, "{metres}");
    assert!(!run.notes.concat().contains("stretches"));
    let sheared = folder.with("a.prj", "+proj=sinu +R=6371007 +x_0=5000000");
    sheared.run("--arrival @a.asc --spacing 1km").assert_note(&["stretches", "on the ground"]);
}

#[test]
fn a_datum_and_a_meridian_are_applied_or_noted() {
    let folder = Folder::new().with("a.asc", "ncols 1\nnrows 1\nxllcenter 0\nyllcenter 50\ncellsize 1\n1");
    // 50 grads are 45 degrees, and Paris lies 2.337 degrees east of Greenwich.
    let [longitude, latitude] = folder.run("--arrival @a.asc --crs EPSG:4807").network.coordinates[0];
    assert!((longitude - 2.3365).abs() < 1e-3 && (latitude - 45.0).abs() < 1e-3, "{longitude} {latitude}");
    folder
        .with("a.prj", "+proj=longlat +ellps=bessel")
        .run("--arrival @a.asc")
        .assert_note(&["datum is unknown"]);
}

#[test]
fn a_faulty_grid_is_refused() {
    for (text, words) in [
        (grid("1 2 3 4 5"), ["5 values", "3 x 2"]),
        (grid("1 2 3\n4 5 6\n7"), ["a.asc:9", "more values"]),
        (grid("1 2 3\n4 x 6"), ["a.asc:8", "`x`"]),
        (grid("-1 -1 -1 -1 -1 -1"), ["a.asc", "no sensor"]),
        (arrival().replace("ncols 3\nnrows 2", "ncols 90000\nnrows 90000"), ["8,100,000,000 cells", "crop"]),
        (arrival().replace("cellsize", "celsize"), ["a.asc:5", "did you mean `cellsize`"]),
        (arrival().replace("cellsize 100", "cellsize 0"), ["a.asc", "cell size"]),
        (arrival().replace("nrows 2\n", ""), ["a.asc", "`nrows`"]),
        (arrival().replace("170", "1e15"), ["ticks are over the limit", "--missing"]),
    ] {
        Folder::new().with("a.asc", text).refuses("--arrival @a.asc --step 60", &words);
    }
    let folder = Folder::new().with("a.asc", arrival()).with("b.asc", arrival().replace("500000", "500100"));
    folder.refuses("--frames @ --threshold 1", &["b.asc", "other cells"]);
    folder.refuses("--arrival @a.asc --step 1h", &["bare number"]);
}

#[test]
fn a_damaged_grid_never_panics() {
    assert_survives_damage(arrival().as_bytes(), "--arrival @damaged --crs 32631 --spacing 90");
}
