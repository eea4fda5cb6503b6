use crate::support::{Folder, assert_survives, assert_survives_damage, mutations};
use std::collections::BTreeMap;

const UTM_31: &[u16] = &[1024, 0, 1, 1, 3072, 0, 1, 32631];

/// A TIFF of 3 x 2 cells of 100 m in one strip. Each tag has its type, its count and its bytes.
#[derive(Clone)]
struct Tiff(BTreeMap<u16, (u16, usize, Vec<u8>)>, Vec<u8>);

impl Tiff {
    fn new(keys: &[u16], doubles: &[f64]) -> Self {
        let cells = [0.1, 0.2, f32::NAN, 3.4e38, 0.0, 7.0].map(f32::to_le_bytes).concat();
        let mut tiff = Self(BTreeMap::new(), cells);
        for (tag, value) in [(256, 3), (257, 2), (258, 32), (262, 1), (273, 8), (278, 2), (279, 24), (339, 3)]
        {
            tiff = tiff.shorts(tag, &[value]);
        }
        tiff.doubles(33550, &[100.0, 100.0, 0.0])
            .doubles(33922, &[0.0, 0.0, 0.0, 500_000.0, 200.0, 0.0])
            .shorts(34735, &[&[1, 1, 0, keys.len() as u16 / 4], keys].concat())
            .doubles(34736, &[doubles, &[0.0]].concat())
            .text(42113, "3.4e38")
    }

    fn shorts(mut self, tag: u16, values: &[u16]) -> Self {
        self.0.insert(tag, (3, values.len(), values.iter().flat_map(|value| value.to_le_bytes()).collect()));
        self
    }

    fn doubles(mut self, tag: u16, values: &[f64]) -> Self {
        self.0.insert(tag, (12, values.len(), values.iter().flat_map(|value| value.to_le_bytes()).collect()));
        self
    }

    fn text(mut self, tag: u16, text: &str) -> Self {
        self.0.insert(tag, (2, text.len() + 1, format!("{text}\0").into()));
        self
    }

    fn bytes(self) -> Vec<u8> {
        let Self(tags, cells) = self;
        let mut body = [&[0; 8], &cells[..]].concat();
        let mut directory = (tags.len() as u16).to_le_bytes().to_vec();
        for (tag, (kind, count, mut value)) in tags {
            if value.len() > 4 {
                let offset = (body.len() as u32).to_le_bytes().to_vec();
                body.extend(std::mem::replace(&mut value, offset));
            }
            value.resize(4, 0);
            directory.extend(
                [&tag.to_le_bytes()[..], &kind.to_le_bytes(), &(count as u32).to_le_bytes(), &value].concat(),
            );
        }
        let head = [*b"II*\0", (body.len() as u32).to_le_bytes()].concat();
        body[..8].copy_from_slice(&head);
        [body, directory, vec![0; 4]].concat()
    }
}

fn run(tiff: Tiff) -> crate::support::Run {
    Folder::new().with("a.tif", tiff.bytes()).run("--frames @a.tif --threshold 0.1")
}

#[test]
fn cells_are_read_as_the_decimals_that_they_stand_for() {
    assert_eq!(run(Tiff::new(UTM_31, &[])).story(), "1 5");
    let scaled = r#"<Item name="SCALE" sample="0" role="scale">0.5</Item>"#;
    assert_eq!(run(Tiff::new(UTM_31, &[]).text(42112, scaled)).story(), "5");
}

#[test]
fn keys_place_the_grid_by_code_or_by_parameters() {
    let spelled = [3072, 0, 1, 32767, 3075, 0, 1, 1, 3080, 34736, 1, 0, 3082, 34736, 1, 1, 3092, 34736, 1, 2];
    for keys in [UTM_31, &spelled] {
        let [longitude, latitude] = run(Tiff::new(keys, &[3.0, 500_000.0, 0.9996])).network.coordinates[0];
        assert!(
            (longitude - 3.00045).abs() < 1e-5 && (latitude - 0.00136).abs() < 1e-5,
            "{longitude} {latitude}"
        );
    }
    let by_centres = run(Tiff::new(&[1025, 0, 1, 2], &[]));
    assert_eq!(by_centres.network.positions[0], [500_000.0, 200.0]);
    by_centres.assert_note(&["--crs"]);
}

#[test]
fn white_is_zero_changes_no_value() {
    assert_eq!(run(Tiff::new(UTM_31, &[]).shorts(262, &[0])).story(), "1 5");
}

#[test]
fn a_block_that_is_left_out_has_no_data() {
    let sparse = Tiff::new(UTM_31, &[]).shorts(278, &[1]).shorts(273, &[8, 0]).shorts(279, &[12, 0]);
    let run = Folder::new().with("a.tif", sparse.bytes()).run("--frames @a.tif --threshold 1 --below");
    assert_eq!(run.story(), "0 1");
}

#[test]
fn one_of_several_bands_must_be_picked() {
    let mut tiff = Tiff::new(UTM_31, &[])
        .shorts(277, &[2])
        .shorts(338, &[0])
        .shorts(258, &[8, 8])
        .shorts(339, &[1, 1])
        .shorts(279, &[12]);
    tiff.1 = vec![9, 0, 0, 9, 0, 9, 0, 0, 0, 0, 0, 0];
    let folder = Folder::new().with("a.tif", tiff.bytes());
    folder.refuses("--frames @a.tif --threshold 1", &["a.tif", "2 bands", "--band 1"]);
    folder.refuses("--frames @a.tif --threshold 1 --band 3", &["from 1 to 2"]);
    assert_eq!(folder.run("--frames @a.tif --threshold 1 --band 1").story(), "0");
    assert_eq!(folder.run("--frames @a.tif --threshold 1 --band 2").story(), "1 2");
}

#[test]
fn an_auxiliary_file_overrules_the_tiff() {
    let band = r#"<PAMDataset><PAMRasterBand band="1"><NoDataValue>7</NoDataValue><Offset>-0.15</Offset></PAMRasterBand></PAMDataset>"#;
    let folder = Folder::new()
        .with("a.tif", Tiff::new(UTM_31, &[]).text(42113, "0").bytes())
        .with("a.tif.aux.xml", band);
    assert_eq!(folder.run("--frames @a.tif --threshold 0 --missing 3.4e38").story(), "1");
    folder
        .with("a.tif.aux.xml", "<PAMDataset>")
        .refuses("--frames @a.tif --threshold 0", &["a.tif.aux.xml", "damaged"]);
}

#[test]
fn angles_in_grads_stop_until_the_system_is_named() {
    let folder = Folder::new().with("a.tif", Tiff::new(&[2054, 0, 1, 9105, 3075, 0, 1, 9], &[]).bytes());
    folder.refuses("--frames @a.tif --threshold 1", &["not in degrees", "--crs"]);
    assert_eq!(folder.run("--frames @a.tif --threshold 1 --crs 32631").story(), "5");
}

#[test]
fn frames_in_two_systems_are_refused() {
    let zone_32 = Tiff::new(&[1024, 0, 1, 1, 3072, 0, 1, 32632], &[]);
    let folder = Folder::new().with("1.tif", Tiff::new(UTM_31, &[]).bytes()).with("2.tif", zone_32.bytes());
    folder.refuses("--frames @ --threshold 1", &["2.tif", "another coordinate system"]);
    assert_eq!(folder.run("--frames @ --threshold 1 --crs 32631").story(), "5 | 5");
}

#[test]
fn a_header_that_claims_too_many_cells_is_refused() {
    let huge = Tiff::new(UTM_31, &[]).shorts(256, &[60_000]).shorts(257, &[60_000]);
    Folder::new().with("a.tif", huge.bytes()).refuses("--arrival @a.tif", &["3,600,000,000 cells"]);
}

#[test]
fn a_damaged_geotiff_never_panics() {
    let flags = "--frames @damaged --threshold 1 --hex 3x2";
    let sound = Tiff::new(UTM_31, &[]).bytes();
    assert_survives_damage(&sound, flags);
    assert_survives(mutations(&sound, 500), flags);
}
