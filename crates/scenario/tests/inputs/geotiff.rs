use crate::support::{Folder, assert_survives_damage};
use std::io::Cursor;
use tiff::encoder::{Compression, TiffEncoder, colortype};
use tiff::tags::Tag;

const UTM_31: &[u16] = &[1024, 0, 1, 1, 3072, 0, 1, 32631];

/// 3 x 2 cells of 100 m, with the given GeoTIFF keys.
fn geotiff(compression: Compression, keys: &[u16], doubles: &[f64], metadata: &str) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let mut file = TiffEncoder::new(&mut bytes).unwrap().with_compression(compression);
    let mut image = file.new_image::<colortype::Gray32Float>(3, 2).unwrap();
    let tags = image.encoder();
    tags.write_tag(Tag::ModelPixelScaleTag, &[100.0, 100.0, 0.0][..]).unwrap();
    tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, 500_000.0, 200.0, 0.0][..]).unwrap();
    tags.write_tag(Tag::GeoKeyDirectoryTag, &[&[1, 1, 0, keys.len() as u16 / 4], keys].concat()[..]).unwrap();
    tags.write_tag(Tag::GeoDoubleParamsTag, &[doubles, &[0.0; 2]].concat()[..]).unwrap();
    tags.write_tag(Tag::GdalNodata, "3.4e38").unwrap();
    tags.write_tag(Tag::from_u16_exhaustive(42112), metadata).unwrap();
    image.write_data(&[0.1, 0.2, f32::NAN, 3.4e38, 0.0, 7.0]).unwrap();
    bytes.into_inner()
}

fn run(bytes: Vec<u8>) -> crate::support::Run {
    Folder::new().with("a.tif", bytes).run("--frames @a.tif --threshold 0.1")
}

#[test]
fn cells_are_read_as_the_decimals_that_they_stand_for() {
    for compression in [Compression::Uncompressed, Compression::Lzw, Compression::Deflate(Default::default())]
    {
        assert_eq!(run(geotiff(compression, UTM_31, &[], "")).story(), "1 5");
    }
    let scaled = r#"<Item name="SCALE" sample="0" role="scale">0.5</Item>"#;
    assert_eq!(run(geotiff(Compression::Lzw, UTM_31, &[], scaled)).story(), "5");
}

#[test]
fn keys_place_the_grid_by_code_or_by_parameters() {
    let spelled = [3072, 0, 1, 32767, 3075, 0, 1, 1, 3080, 34736, 1, 0, 3082, 34736, 1, 1, 3092, 34736, 1, 2];
    for keys in [UTM_31, &spelled] {
        let [longitude, latitude] =
            run(geotiff(Compression::Lzw, keys, &[3.0, 500_000.0, 0.9996], "")).network.coordinates[0];
        assert!(
            (longitude - 3.00045).abs() < 1e-5 && (latitude - 0.00136).abs() < 1e-5,
            "{longitude} {latitude}"
        );
    }
    let by_centres = run(geotiff(Compression::Lzw, &[1025, 0, 1, 2], &[], ""));
    assert_eq!(by_centres.network.positions[0], [500_000.0, 200.0]);
    by_centres.assert_note(&["--crs"]);
}

#[test]
fn a_sparse_file_is_refused() {
    let mut bytes = geotiff(Compression::Uncompressed, UTM_31, &[], "");
    let strip_size = [0x17, 1, 4, 0, 1, 0, 0, 0, 24, 0, 0, 0];
    let at = bytes.windows(12).position(|entry| entry == strip_size).unwrap();
    bytes[at + 8] = 0;
    Folder::new().with("a.tif", bytes).refuses("--arrival @a.tif", &["sparse"]);
}

#[test]
fn a_picture_is_refused() {
    for (is_placed, cause) in [(true, "3 bands"), (false, "no place")] {
        let mut bytes = Cursor::new(Vec::new());
        let mut file = TiffEncoder::new(&mut bytes).unwrap();
        let mut image = file.new_image::<colortype::RGB8>(1, 1).unwrap();
        if is_placed {
            image.encoder().write_tag(Tag::ModelPixelScaleTag, &[1.0; 3][..]).unwrap();
            image.encoder().write_tag(Tag::ModelTiepointTag, &[0.0; 6][..]).unwrap();
        }
        image.write_data(&[1, 2, 3]).unwrap();
        Folder::new().with("a.tif", bytes.into_inner()).refuses("--arrival @a.tif", &["a.tif", cause]);
    }
}

#[test]
fn a_damaged_geotiff_never_panics() {
    assert_survives_damage(
        &geotiff(Compression::Lzw, UTM_31, &[], ""),
        "--frames @damaged --threshold 1 --hex 3x2",
    );
}
