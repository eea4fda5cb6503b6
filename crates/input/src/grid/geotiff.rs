//! GeoTIFFs of one band.

use super::{extent::Extent, geokeys::GeoKeys, raster::Grid};
use crate::error::{Error, Result};
use crate::table::number::as_written;
use std::io::Cursor;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::{TiffError, tags::Tag};

type File<'a> = Decoder<Cursor<&'a [u8]>>;

const GDAL_METADATA: u16 = 42112;

fn unreadable(cause: TiffError) -> Error {
    Error::new(format!(
        "cannot be read as a GeoTIFF: {cause}; save it again with `gdal_translate -co COMPRESS=DEFLATE`"
    ))
}

pub(super) fn parse(bytes: &[u8]) -> Result<Grid> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = 8 * crate::limits::CELLS as usize;
    limits.intermediate_buffer_size = limits.decoding_buffer_size;
    let mut file = Decoder::new(Cursor::new(bytes)).map_err(unreadable)?.with_limits(limits);
    let directory = file.find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag).map_err(unreadable)?;
    let keys = GeoKeys::new(&directory.unwrap_or_default(), &numbers(&mut file, Tag::GeoDoubleParamsTag)?);
    let extent = extent(&mut file, &keys)?;
    let count = extent.cells()?;
    let bands = file.find_tag_unsigned::<u16>(Tag::SamplesPerPixel).map_err(unreadable)?.unwrap_or(1);
    if bands != 1 {
        return Err(Error::new(format!("has {bands} bands; take one out with `gdal_translate -b 1`")));
    }
    for sizes in [Tag::TileByteCounts, Tag::StripByteCounts] {
        // The decoder would take the file's header for the cells of a block that was left out.
        if file
            .find_tag_unsigned_vec::<u64>(sizes)
            .map_err(unreadable)?
            .is_some_and(|sizes| sizes.contains(&0))
        {
            return Err(Error::new(
                "is a sparse GeoTIFF; fill it in by saving it again with `gdal_translate`",
            ));
        }
    }
    let no_data = words(&mut file, Tag::GdalNodata).trim().parse::<f64>().ok();
    let metadata = words(&mut file, Tag::from_u16_exhaustive(GDAL_METADATA));
    let mut cells = values(file.read_image().map_err(unreadable)?, no_data);
    if cells.len() != count {
        return Err(Error::new(
            "packs several cells in a byte; save it again with `gdal_translate -co NBITS=8`",
        ));
    }
    let item = |role: &str| {
        metadata.split_once(&format!("role=\"{role}\">"))?.1.split('<').next()?.parse::<f64>().ok()
    };
    let scale = item("scale").unwrap_or(1.0);
    let offset = item("offset").unwrap_or(0.0);
    if (scale, offset) != (1.0, 0.0) {
        for value in &mut cells {
            *value = as_written(*value * scale + offset);
        }
    }
    Ok(Grid { extent, cells, crs: keys.crs() })
}

fn numbers(file: &mut File, tag: Tag) -> Result<Vec<f64>> {
    let found = file.find_tag(tag).and_then(|value| value.map(|value| value.into_f64_vec()).transpose());
    found.map(Option::unwrap_or_default).map_err(unreadable)
}

fn words(file: &mut File, tag: Tag) -> String {
    file.get_tag_ascii_string(tag).unwrap_or_default()
}

fn extent(file: &mut File, keys: &GeoKeys) -> Result<Extent> {
    let size = file.dimensions().map_err(unreadable)?.into();
    let scale = numbers(file, Tag::ModelPixelScaleTag)?;
    let tie = numbers(file, Tag::ModelTiepointTag)?;
    let (corner, cell) = match (&scale[..], &tie[..], &numbers(file, Tag::ModelTransformationTag)?[..]) {
        (&[dx, dy, ..], &[column, row, _, x, y, ..], _) => ([x - column * dx, y + row * dy], [dx, -dy]),
        (_, _, &[dx, 0.0, _, x, 0.0, dy, _, y, ..]) => ([x, y], [dx, dy]),
        ([], [], []) => {
            return Err(Error::new(
                "is a TIFF with no place or cell size in it; add them with `gdal_translate`, which reads a world file or takes `-a_ullr`",
            ));
        }
        _ => return Err(Error::new("is rotated or placed by control points; straighten it with `gdalwarp`")),
    };
    let extent = Extent { size, corner, cell };
    Ok(if keys.ties_centres() { Extent { corner: extent.point([-0.5; 2]), ..extent } } else { extent })
}

fn values(image: DecodingResult, no_data: Option<f64>) -> Vec<f64> {
    fn widen<T>(cells: Vec<T>, no_data: Option<f64>, convert: impl Fn(T) -> f64) -> Vec<f64> {
        cells
            .into_iter()
            .map(convert)
            .map(|value| if Some(value) == no_data { f64::NAN } else { value })
            .collect()
    }
    match image {
        DecodingResult::U8(cells) => widen(cells, no_data, f64::from),
        DecodingResult::I8(cells) => widen(cells, no_data, f64::from),
        DecodingResult::U16(cells) => widen(cells, no_data, f64::from),
        DecodingResult::I16(cells) => widen(cells, no_data, f64::from),
        DecodingResult::U32(cells) => widen(cells, no_data, f64::from),
        DecodingResult::I32(cells) => widen(cells, no_data, f64::from),
        DecodingResult::U64(cells) => widen(cells, no_data, |value| value as f64),
        DecodingResult::I64(cells) => widen(cells, no_data, |value| value as f64),
        DecodingResult::F16(cells) => widen(cells, no_data, f64::from),
        DecodingResult::F32(cells) => widen(cells, no_data.map(|mark| decimal(mark as f32)), decimal),
        DecodingResult::F64(cells) => widen(cells, no_data, f64::from),
    }
}

/// The decimal that a single stands for; plainly widened, 0.1 would be above a threshold of 0.1.
fn decimal(value: f32) -> f64 {
    if value.fract() == 0.0 || !value.is_finite() {
        value.into()
    } else {
        value.to_string().parse().unwrap_or(value.into())
    }
}
