//! The cells of one band of a TIFF, as the file stores them.

use crate::error::{Error, Result};
use std::fmt::Display;
use tiff_reader::{Ifd, TiffFile};

const UNSIGNED: u16 = 1;
const SIGNED: u16 = 2;
const FLOAT: u16 = 3;

pub(super) fn unreadable(cause: impl Display) -> Error {
    Error::new(format!(
        "cannot be read as a GeoTIFF: {cause}; if GDAL opens it, save it again with `gdal_translate -ot Float32 -co NBITS=32 -co COMPRESS=DEFLATE IN OUT.tif`"
    ))
}

pub(super) fn is_single(image: &Ifd) -> bool {
    image.raster_layout().is_ok_and(|layout| layout.sample_format == FLOAT && layout.bits_per_sample == 32)
}

/// Row by row. A palette or WhiteIsZero only says how to show these numbers, and so changes nothing.
pub(super) fn read(file: &TiffFile, image: &Ifd, band: usize) -> Result<Vec<f64>> {
    fn widen<const SIZE: usize>(bytes: &[u8], convert: impl Fn([u8; SIZE]) -> f64) -> Vec<f64> {
        bytes.as_chunks().0.iter().map(|&sample| convert(sample)).collect()
    }
    let layout = image.raster_layout().map_err(unreadable)?;
    let bytes = &file.read_band_bytes_from_ifd(image, band).map_err(unreadable)?;
    let cells = match (layout.sample_format, layout.bytes_per_sample) {
        (UNSIGNED, 1) => widen(bytes, |sample| u8::from_ne_bytes(sample).into()),
        (UNSIGNED, 2) => widen(bytes, |sample| u16::from_ne_bytes(sample).into()),
        (UNSIGNED, 4) => widen(bytes, |sample| u32::from_ne_bytes(sample).into()),
        (UNSIGNED, 8) => widen(bytes, |sample| u64::from_ne_bytes(sample) as f64),
        (SIGNED, 1) => widen(bytes, |sample| i8::from_ne_bytes(sample).into()),
        (SIGNED, 2) => widen(bytes, |sample| i16::from_ne_bytes(sample).into()),
        (SIGNED, 4) => widen(bytes, |sample| i32::from_ne_bytes(sample).into()),
        (SIGNED, 8) => widen(bytes, |sample| i64::from_ne_bytes(sample) as f64),
        (FLOAT, 2) => widen(bytes, |sample| of_half(u16::from_ne_bytes(sample))),
        (FLOAT, 4) => widen(bytes, |sample| f32::from_ne_bytes(sample).into()),
        (FLOAT, 8) => widen(bytes, f64::from_ne_bytes),
        _ => Vec::new(),
    };
    if cells.len() != layout.width * layout.height {
        return Err(unreadable(format!("it has {} bits to a cell", layout.bits_per_sample)));
    }
    Ok(cells)
}

/// An IEEE 754 number of 16 bits.
fn of_half(bits: u16) -> f64 {
    let fraction = f64::from(bits & 0x3ff) / 1024.0;
    let size = match (bits >> 10) & 0x1f {
        0 => libm::ldexp(fraction, -14),
        31 => f64::NAN,
        exponent => libm::ldexp(1.0 + fraction, i32::from(exponent) - 15),
    };
    if bits >> 15 == 1 { -size } else { size }
}

/// Makes no data of the blocks that a sparse file leaves out.
pub(super) fn mask_absent_blocks(image: &Ifd, band: usize, cells: &mut [f64]) {
    let width = image.width() as usize;
    let sizes = image.tile_byte_counts().or(image.strip_byte_counts()).unwrap_or_default();
    if !sizes.contains(&0) {
        return;
    }
    let block_width = image.tile_width().unwrap_or(image.width()).max(1) as usize;
    let block_height = image.tile_height().unwrap_or(image.rows_per_strip()).max(1) as usize;
    let across = width.div_ceil(block_width);
    let down = (image.height() as usize).div_ceil(block_height);
    let first = if image.planar_configuration() == 2 { band * across * down } else { 0 };
    for (at, value) in cells.iter_mut().enumerate() {
        let block = first + at / width / block_height * across + at % width / block_width;
        if sizes.get(block) == Some(&0) {
            *value = f64::NAN;
        }
    }
}
