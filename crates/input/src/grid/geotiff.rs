//! One band of a GeoTIFF, with the values and the mask that GDAL gives it.

use super::sidecars::{self, Auxiliary};
use super::tiff_bands::{self, unreadable};
use super::{extent::Extent, geokeys::GeoKeys, raster::Grid};
use crate::error::{Error, Result, contain_panic};
use crate::file::{Format, InputFile};
use crate::xml;
use tiff_reader::{Ifd, TiffFile};

const SUBFILE_TYPE: u16 = 254;
const EXTRA_SAMPLES: u16 = 338;
const PIXEL_SCALE: u16 = 33550;
const TIE_POINTS: u16 = 33922;
const TRANSFORMATION: u16 = 34264;
const GEO_KEYS: u16 = 34735;
const GEO_DOUBLES: u16 = 34736;
const GDAL_METADATA: u16 = 42112;
const GDAL_NO_DATA: u16 = 42113;
/// The subfile type of a mask at full size.
const MASK: u32 = 4;

/// `band` counts from 1.
pub(super) fn read(
    file: &InputFile,
    bytes: Vec<u8>,
    band: Option<u32>,
    notes: &mut Vec<String>,
) -> Result<Grid> {
    let decode = || {
        let tiff = TiffFile::from_bytes(bytes).map_err(unreadable)?;
        let image = tiff.ifd(0).map_err(unreadable)?;
        let pages = tiff.ifds().iter().filter(|other| subfile_type(other) & 5 == 0).count();
        if pages > 1 {
            notes.push(format!("{}: only the first of its {pages} pages is read", file.name));
        }
        read_band(file, &tiff, image, band)
    };
    contain_panic(decode, unreadable).map_err(|error| error.within(&file.name))
}

fn read_band(file: &InputFile, tiff: &TiffFile, image: &Ifd, band: Option<u32>) -> Result<Grid> {
    let bands = usize::from(image.samples_per_pixel());
    let extra = image.tag(EXTRA_SAMPLES).and_then(|tag| tag.value.as_u16_slice()).unwrap_or_default();
    let alpha = (matches!(bands, 2 | 4) && matches!(extra.last(), Some(1 | 2))).then(|| bands - 1);
    let auxiliary = Auxiliary::beside(file, band.unwrap_or(1).saturating_sub(1) as usize)?;
    let keys = image.tag(GEO_KEYS).and_then(|tag| tag.value.as_u16_slice()).unwrap_or_default();
    let keys = GeoKeys::new(keys, &numbers(image, GEO_DOUBLES));
    let extent = match auxiliary.transform {
        Some(transform) => sidecars::extent_of([image.width(), image.height()], transform)?,
        None => extent(file, image, &keys)?,
    };
    extent.cells()?;
    let band = pick_band(band, bands, alpha.is_some())?;

    let mut grid = Grid::new(extent, tiff_bands::read(tiff, image, band)?);
    grid.is_single = tiff_bands::is_single(image);
    grid.stated_crs = keys.crs();
    if let Some(mark) = auxiliary.no_data.or_else(|| words(image, GDAL_NO_DATA).trim().parse().ok()) {
        grid.mask_value(mark);
        tiff_bands::mask_absent_blocks(image, band, &mut grid.cells);
    }
    let mask = read_mask(file, tiff, image, band)?;
    let opacity = alpha.filter(|&alpha| alpha != band).map(|alpha| tiff_bands::read(tiff, image, alpha));
    for (value, shown) in grid.cells.iter_mut().zip(mask.or(opacity.transpose()?).unwrap_or_default()) {
        if shown == 0.0 {
            *value = f64::NAN;
        }
    }
    read_packing(words(image, GDAL_METADATA), band, &mut grid)?;
    auxiliary.complete(&mut grid, file)?;
    Ok(grid)
}

/// Counted from 0.
fn pick_band(wanted: Option<u32>, bands: usize, has_alpha: bool) -> Result<usize> {
    match wanted.map(|band| band as usize) {
        Some(band) if (1..=bands).contains(&band) => Ok(band - 1),
        Some(band) => {
            Err(Error::new(format!("has no band {band}; give `--band` a number from 1 to {bands}")))
        }
        None if bands == 1 + usize::from(has_alpha) => Ok(0),
        None => Err(Error::new(format!("has {bands} bands; pick one, as in `--band 1`"))),
    }
}

/// From the file itself or from a `.msk` file beside it, with 0 for no data.
fn read_mask(file: &InputFile, tiff: &TiffFile, image: &Ifd, band: usize) -> Result<Option<Vec<f64>>> {
    let fits = |mask: &&Ifd| mask.width() == image.width() && mask.height() == image.height();
    let read = |tiff: &TiffFile, mask: &Ifd| {
        tiff_bands::read(tiff, mask, if mask.samples_per_pixel() > 1 { band } else { 0 })
    };
    if let Some(mask) = tiff.ifds().iter().filter(fits).find(|other| subfile_type(other) == MASK) {
        return read(tiff, mask).map(Some);
    }
    let Some(sidecar) = file.sidecar("msk") else { return Ok(None) };
    let in_sidecar = |error| sidecar.error(error);
    let outer =
        TiffFile::from_bytes(sidecar.read(&[Format::Tiff])?.1).map_err(unreadable).map_err(in_sidecar)?;
    let mask = outer
        .ifds()
        .first()
        .filter(fits)
        .ok_or_else(|| sidecar.error("has another size than its grid; remove it"))?;
    read(&outer, mask).map(Some).map_err(in_sidecar)
}

fn read_packing(metadata: &str, band: usize, grid: &mut Grid) -> Result<()> {
    if !metadata.contains("role=\"scale\"") && !metadata.contains("role=\"offset\"") {
        return Ok(());
    }
    let document = xml::parse(metadata).map_err(unreadable)?;
    let sample = band.to_string();
    for item in document.descendants().filter(|item| item.attribute("sample") == Some(&sample)) {
        let number = || {
            item.text()
                .and_then(|text| text.trim().parse().ok())
                .ok_or_else(|| unreadable("its scale is no number"))
        };
        match item.attribute("role") {
            Some("scale") => grid.scale = number()?,
            Some("offset") => grid.offset = number()?,
            _ => {}
        }
    }
    Ok(())
}

fn subfile_type(image: &Ifd) -> u32 {
    image.tag(SUBFILE_TYPE).and_then(|tag| tag.value.as_u32()).unwrap_or(0)
}

fn numbers(image: &Ifd, tag: u16) -> Vec<f64> {
    image.tag(tag).and_then(|tag| tag.value.as_f64_vec()).unwrap_or_default()
}

fn words(image: &Ifd, tag: u16) -> &str {
    image.tag(tag).and_then(|tag| tag.value.as_str()).unwrap_or_default().trim_end_matches('\0')
}

fn extent(file: &InputFile, image: &Ifd, keys: &GeoKeys) -> Result<Extent> {
    let size = [image.width(), image.height()];
    let [scale, tie, matrix] = [PIXEL_SCALE, TIE_POINTS, TRANSFORMATION].map(|tag| numbers(image, tag));
    let transform = match (&scale[..], &tie[..], &matrix[..]) {
        (&[dx, dy, ..], &[column, row, _, x, y, ..], _) => [x - column * dx, dx, 0.0, y + row * dy, 0.0, -dy],
        (_, _, &[dx, skew_x, _, x, skew_y, dy, _, y, ..]) => [x, dx, skew_x, y, skew_y, dy],
        ([], [], []) => {
            let unplaced = "is a TIFF with no place or cell size; add them with `gdal_translate -a_ullr LEFT TOP RIGHT BOTTOM IN OUT.tif`";
            return sidecars::extent_of(
                size,
                sidecars::world_file(file)?.ok_or_else(|| Error::new(unplaced))?,
            );
        }
        _ => return Err(sidecars::rotated()),
    };
    let extent = sidecars::extent_of(size, transform)?;
    Ok(if keys.ties_centres() { Extent { corner: extent.point([-0.5; 2]), ..extent } } else { extent })
}
