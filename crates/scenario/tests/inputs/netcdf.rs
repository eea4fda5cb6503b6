//! NetCDF series. `tests/readers/check_netcdf.py` wrote these two files, and holds many more against netCDF4.

use crate::support::{Folder, assert_survives, gzip, mutations};

const FILES: [&[u8]; 2] =
    [include_bytes!("../fixtures/classic.nc"), include_bytes!("../fixtures/version-4.nc")];

#[test]
fn packed_values_run_north_first_at_their_times() {
    for bytes in FILES.map(Vec::from).into_iter().chain([gzip(FILES[0])]) {
        let run = Folder::new().with("a.nc", bytes).run("--frames @a.nc --threshold 50");
        assert_eq!(run.story(), "1 2 3 | 0 1 2 3 4 5 | 1 2 3 4 5");
        assert_eq!(run.times, ["2024-02-28T12:00:00Z", "2024-02-28T18:00:00Z", "2024-02-29T06:00:00Z"]);
        assert_eq!(run.network.coordinates[0], [10.0, 51.0]);
    }
}

#[test]
fn what_does_not_fit_the_file_is_refused() {
    let folder = Folder::new().with("a.nc", FILES[0]);
    folder.refuses("--frames @a.nc --threshold 1 --variable snow", &["no variable `snow`", "rain"]);
    folder.refuses("--frames @a.nc --threshold 1 --band 2", &["one level"]);
    folder.refuses("--arrival @a.nc", &["3 grids", "--frames"]);
}

#[test]
fn a_header_that_claims_too_many_frames_is_refused() {
    let mut bytes = FILES[0].to_vec();
    bytes[4..8].copy_from_slice(&2_000_000u32.to_be_bytes());
    Folder::new().with("a.nc", bytes).refuses("--frames @a.nc --threshold 1", &["a.nc", "2000000 records"]);
}

#[test]
fn a_damaged_file_never_panics() {
    for sound in FILES {
        assert_survives(mutations(sound, 400), "--frames @damaged --threshold 1");
    }
}
