//! Tells a file's format from its first bytes.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    /// Anything without a known signature.
    Text,
    Tiff,
    NetCdf,
    /// An archive, or a workbook.
    Zip,
    Gzip,
    /// Known but not read: what it is, and the way out.
    Unread(&'static str, &'static str),
}

/// Enough for every signature.
pub(super) const HEAD_BYTES: u64 = 512;

const UNPACK: &str = "unpack it first";
const TO_CSV: &str = "export the table as CSV";
const TO_GEOTIFF: &str = "convert it with `gdal_translate IN OUT.tif`";
const TO_GEOJSON: &str = "convert its points with `ogr2ogr -t_srs EPSG:4326 OUT.geojson IN`";

/// Where each signature starts, and its bytes.
const SIGNATURES: &[(usize, &[u8], Format)] = &[
    (0, b"II*\0", Format::Tiff),
    (0, b"II+\0", Format::Tiff),
    (0, b"MM\0*", Format::Tiff),
    (0, b"MM\0+", Format::Tiff),
    (0, b"CDF\x01", Format::NetCdf),
    (0, b"CDF\x02", Format::NetCdf),
    (0, b"CDF\x05", Format::NetCdf),
    (0, b"\x89HDF\r\n", Format::NetCdf),
    (0, b"PK\x03\x04", Format::Zip),
    (0, b"PK\x05\x06", Format::Zip),
    (0, b"\x1f\x8b", Format::Gzip),
    (0, b"\xd0\xcf\x11\xe0", Format::Unread("an old or locked Excel workbook", "save it as .xlsx or CSV")),
    (30, b"mimetypeapplication/vnd.oasis", Format::Unread("an OpenDocument file", "save it as .xlsx or CSV")),
    (257, b"ustar", Format::Unread("a tar archive", UNPACK)),
    (4, b"1AY&SY", Format::Unread("compressed with bzip2", UNPACK)),
    (0, b"\xfd7zXZ", Format::Unread("compressed with xz", UNPACK)),
    (0, b"\x28\xb5\x2f\xfd", Format::Unread("compressed with Zstandard", UNPACK)),
    (0, b"7z\xbc\xaf", Format::Unread("a 7z archive", UNPACK)),
    (0, b"Rar!\x1a", Format::Unread("a RAR archive", UNPACK)),
    (0, b"PAR1\x15", Format::Unread("a Parquet file", TO_CSV)),
    (0, b"ARROW1\0", Format::Unread("an Arrow or Feather file", TO_CSV)),
    (0, b"MATLAB ", Format::Unread("a MATLAB file", TO_CSV)),
    (0, b"X\n\0\0", Format::Unread("an R data file", TO_CSV)),
    (0, b"RDX3\n", Format::Unread("an R data file", TO_CSV)),
    (0, b"\x93NUMPY", Format::Unread("a NumPy array", "save it as CSV, or as NetCDF with its coordinates")),
    (0, b"%PDF-", Format::Unread("a PDF document", "download the data itself")),
    (0, b"SQLite format 3", Format::Unread("an SQLite database", TO_CSV)),
    (68, b"GPKG", Format::Unread("a GeoPackage", TO_GEOJSON)),
    (0, b"\0\0\x27\x0a", Format::Unread("a shapefile", TO_GEOJSON)),
    (0, b"GRIB", Format::Unread("a GRIB file", TO_GEOTIFF)),
    (
        0,
        b"\x0e\x03\x13\x01",
        Format::Unread("an HDF4 file", "convert one of its grids with `gdal_translate`"),
    ),
    (0, b"EHFA_HEADER", Format::Unread("an Erdas Imagine grid", TO_GEOTIFF)),
    (0, b"DSAA", Format::Unread("a Surfer grid", TO_GEOTIFF)),
    (0, b"DSBB", Format::Unread("a Surfer grid", TO_GEOTIFF)),
    (0, b"north: ", Format::Unread("a GRASS ASCII grid", TO_GEOTIFF)),
    (0, b"<VRTDataset", Format::Unread("a GDAL virtual grid", TO_GEOTIFF)),
    (0, b"\x89PNG", Format::Unread("a PNG picture", TO_GEOTIFF)),
    (0, b"\xff\xd8\xff", Format::Unread("a JPEG picture", TO_GEOTIFF)),
    (4, b"jP  \r\n", Format::Unread("a JPEG 2000 picture", TO_GEOTIFF)),
    (
        0,
        b"version https://git-lfs",
        Format::Unread("a Git LFS pointer", "fetch the data with `git lfs pull`"),
    ),
];

impl Format {
    pub fn of(head: &[u8]) -> Self {
        // A later signature may be a special case of an earlier one.
        let found = SIGNATURES.iter().rfind(|(at, bytes, _)| {
            // A table's first cell may be a word such as GRIBBLE.
            let is_word = bytes.iter().all(u8::is_ascii_alphabetic)
                && *at == 0
                && head.get(bytes.len()).is_some_and(|&next| next > b' ');
            head.get(*at..).is_some_and(|rest| rest.starts_with(bytes)) && !is_word
        });
        found.map_or(Self::Text, |&(.., format)| format)
    }

    /// Why a file of this format cannot be used where it was given.
    pub fn refusal(self) -> String {
        match self {
            Self::Text => "is not in a format that is read here".into(),
            Self::Tiff => "is a TIFF; give a grid to `--frames` or `--arrival`".into(),
            Self::NetCdf => {
                "is a NetCDF file; give its grids to `--frames`, or export its stations as CSV".into()
            }
            Self::Zip => "is a workbook, or an archive inside another; unpack or export the data".into(),
            Self::Gzip => "is compressed twice; unpack it first".into(),
            Self::Unread(what, advice) => format!("is {what}, which is not read; {advice}"),
        }
    }
}
