use crate::support::{Folder, assert_survives_damage};

const VIIRS: &str = "latitude,longitude,bright_ti4,scan,track,acq_date,acq_time,confidence\n\
                     34.40,-119.10,300,0.4,0.4,2017-12-13,6,nominal\n\
                     34.50,-119.20,300,0.4,0.4,2017-12-13,1206,low\n\
                     34.40,-119.30,300,0.4,0.4,2017-12-14,2359,high\n";

fn regions(text: &str, flags: &str) -> Vec<i64> {
    let run = Folder::new().with("f.csv", text).run(&format!("--firms @f.csv {flags}"));
    (0..run.on.len()).map(|tick| run.betti(tick)[0]).collect()
}

#[test]
fn a_detection_lights_the_sensor_nearest_to_it() {
    let run = Folder::new().with("f.csv", VIIRS).run("--firms @f.csv --spacing 750m --step 12h");
    assert_eq!(run.times[..2], ["2017-12-13T00:00:00Z", "2017-12-13T12:00:00Z"]);
    assert!(!run.notes.concat().contains("no dates"));
    let distance = |id: &u32| {
        let [longitude, latitude] = run.network.coordinates[*id as usize];
        ((longitude + 119.1) * 34.4f64.to_radians().cos()).hypot(latitude - 34.4)
    };
    let nearest = run.network.mesh.sensors().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    assert_eq!(run.on[0], nearest.into_iter().collect());
}

#[test]
fn a_fine_deployment_feels_the_whole_pixel() {
    let run =
        Folder::new().with("f.csv", VIIRS).run("--firms @f.csv --spacing 50m --bbox -119.15,34,-119,35");
    // A circle through the corners of a 400 m pixel holds 116 sensors at this spacing.
    assert!((105..128).contains(&run.on[0].len()), "{}", run.on[0].len());
}

#[test]
fn flags_choose_the_detections_and_how_long_they_burn() {
    assert_eq!(regions(VIIRS, ""), [1, 2, 1, 1]);
    assert_eq!(regions(VIIRS, "--burn-time 1h"), [1, 1, 0, 1]);
    assert_eq!(regions(VIIRS, "--step 1d --burn-time 2d --hex 30x20"), [2, 3]);
    assert_eq!(regions(VIIRS, "--confidence nominal --scatter 400"), [1, 1, 0, 1]);
    assert_eq!(regions(VIIRS, "--bbox -119.25,34,-119,35"), [1, 2]);
}

#[test]
fn modis_saved_by_a_spreadsheet_reads_alike() {
    let modis = "LATITUDE;LONGITUDE;ACQ_DATE;ACQ_TIME;INSTRUMENT;CONFIDENCE\r\n34,4;-119,1;12/13/2017;00:06;MODIS;55\r\n\
                 34,5;-119,2;12/13/2017;12:06;MODIS;29\r\n34,4;-119,3;12/14/2017;23:59;MODIS;100\r\n";
    assert_eq!(regions(&VIIRS.replace("1206", "\"1,206\""), ""), regions(VIIRS, ""));
    assert_eq!(regions(modis, ""), regions(VIIRS, ""));
    assert_eq!(regions(modis, "--confidence n"), [1, 1, 0, 1]);
    assert_eq!(regions(modis, "--confidence 60"), [1]);
}

#[test]
fn fires_across_180_degrees_get_a_small_deployment() {
    let text = "latitude,longitude,acq_date,acq_time\n66,179.95,2020-07-01,5\n66,-179.95,2020-07-01,5\n66,0,2020-07-01,5";
    let run = Folder::new().with("f.csv", text).run("--firms @f.csv --bbox 179,60,-179,70");
    assert_eq!(run.betti(0), [2, 0]);
    assert!(run.network.mesh.len() < 100);
}

#[test]
fn own_sensors_feel_only_the_fires_near_them() {
    let folder =
        Folder::new().with("f.csv", VIIRS).with("s.csv", "id,lat,lon\na,34.401,-119.1\nb,34.42,-119.1");
    let run = folder.run("--firms @f.csv --sensors @s.csv");
    assert_eq!(run.story(), "a | a |  | ");
    run.assert_note(&["from every sensor: 2"]);
    folder.with("s.csv", "id,x,y\na,1,2").refuses("--firms @f.csv --sensors @s.csv", &["s.csv", "planar"]);
}

#[test]
fn what_cannot_run_is_refused() {
    let refuses = |text: &str, flags, words| {
        Folder::new().with("f.csv", text).refuses(&format!("--firms @f.csv {flags}"), words)
    };
    refuses(
        &VIIRS.replace("34.50,-119.20", "45,-70"),
        "--spacing 375m",
        &["over the limit", "--spacing", "--bbox"],
    );
    refuses(VIIRS, "--bbox 0,0,1,1", &["3 lie outside"]);
    refuses(VIIRS, "--bbox 34,-119,35,-118", &["west, south, east and north"]);
    refuses(VIIRS, "--confidence sure", &["`sure`", "nominal"]);
    refuses(&VIIRS.replace("1206", "1275"), "", &["f.csv:3", "`1275`"]);
    refuses("id,latitude,longitude\na,1,2", "", &["acq_date", "--readings"]);
}

#[test]
fn several_files_may_mix_instruments() {
    let modis =
        "latitude,longitude,brightness,acq_date,acq_time,bright_t31\n34.6,-119.0,300,2017-12-13,30,280\n";
    let folder = Folder::new().with("viirs.csv", VIIRS).with("modis.csv", modis);
    let run = folder.run("--firms @viirs.csv @modis.csv");
    run.assert_note(&["3 VIIRS and 1 MODIS"]);
    assert_eq!(run.betti(0), [2, 0]);
    assert_eq!(folder.run("--firms @").on, run.on);
}

#[test]
fn static_sources_are_noted_and_can_be_left_out() {
    let text =
        "latitude,longitude,acq_date,acq_time,type\n34.4,-119.1,2017-12-13,6,0\n34.5,-119.2,2017-12-13,6,2";
    Folder::new().with("f.csv", text).run("--firms @f.csv").assert_note(&["--only type=0", "on land (1)"]);
    assert_eq!(regions(text, ""), [2]);
    assert_eq!(regions(text, "--only type=0"), [1]);
}

#[test]
fn landsat_pixels_are_30_metres() {
    let text = "latitude,longitude,path,row,scan,track,acq_date,acq_time,confidence\n34.1,-118.6,41,36,3542,2840,2025-01-08,1825,M\n34.102,-118.6,41,36,3,9,2025-01-08,1825,H";
    assert_eq!(regions(text, ""), [2]);
    assert_eq!(regions(text, "--confidence high"), [1]);
}

#[test]
fn a_damaged_file_never_panics() {
    assert_survives_damage(VIIRS.as_bytes(), "--firms @damaged --hex 4x4 --step 500w");
}
