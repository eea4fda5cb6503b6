//! What lies beside a grid: GDAL's `.aux.xml`, a `.prj` file, and a world file.

use super::extent::Extent;
use super::raster::{Grid, StatedCrs};
use crate::error::{Error, Result};
use crate::file::InputFile;
use crate::xml;

/// What an `.aux.xml` file says of a grid and one of its bands. As in GDAL, it overrules the grid's file.
#[derive(Default)]
pub(super) struct Auxiliary {
    pub no_data: Option<f64>,
    /// The x of the corner and its steps by column and row, then the same for y.
    pub transform: Option<[f64; 6]>,
    scale: Option<f64>,
    offset: Option<f64>,
    crs: Option<String>,
}

impl Auxiliary {
    /// `band` counts from 0.
    pub fn beside(file: &InputFile, band: usize) -> Result<Self> {
        let Some(sidecar) = file.sidecar("aux.xml") else { return Ok(Self::default()) };
        let text = sidecar.read_text()?;
        let document = xml::parse(&text).map_err(|error| sidecar.error(error))?;
        let root = document.root_element();
        let number = (band + 1).to_string();
        let band = root
            .children()
            .find(|node| node.has_tag_name("PAMRasterBand") && node.attribute("band") == Some(&number));
        let unreadable = |tag: &str| sidecar.error(format!("its `{tag}` cannot be read; correct it"));
        let of_band = |tag: &str| {
            let text = band.and_then(|band| xml::child(band, tag)?.text());
            text.map(|text| text.trim().parse().map_err(|_| unreadable(tag))).transpose()
        };
        let of_root = |tag: &str| xml::child(root, tag)?.text();
        let transform =
            of_root("GeoTransform").map(|text| six_numbers(text).ok_or_else(|| unreadable("GeoTransform")));
        Ok(Self {
            no_data: of_band("NoDataValue")?,
            transform: transform.transpose()?,
            scale: of_band("Scale")?,
            offset: of_band("Offset")?,
            crs: of_root("SRS").map(String::from),
        })
    }

    /// Gives a grid its scale and system. The system of a `.prj` file counts only if nothing else names one.
    pub fn complete(self, grid: &mut Grid, file: &InputFile) -> Result<()> {
        if self.scale.is_some() || self.offset.is_some() {
            grid.scale = self.scale.unwrap_or(1.0);
            grid.offset = self.offset.unwrap_or(0.0);
        }
        if let Some(crs) = self.crs {
            grid.stated_crs = StatedCrs::Given(crs);
        } else if grid.stated_crs == StatedCrs::Nothing
            && let Some(sidecar) = file.sidecar("prj")
        {
            grid.stated_crs = StatedCrs::Given(sidecar.read_text()?);
        }
        Ok(())
    }
}

fn six_numbers(text: &str) -> Option<[f64; 6]> {
    let words =
        text.split(|letter: char| letter == ',' || letter.is_whitespace()).filter(|word| !word.is_empty());
    words.map(|word| word.parse().ok()).collect::<Option<Vec<f64>>>()?.try_into().ok()
}

/// The transform in a `.tfw` file, which places the centre of the first cell.
pub(super) fn world_file(file: &InputFile) -> Result<Option<[f64; 6]>> {
    let Some(sidecar) = ["tfw", "tifw", "wld"].iter().find_map(|ending| file.sidecar(ending)) else {
        return Ok(None);
    };
    let numbers = six_numbers(&sidecar.read_text()?.replace(',', "."));
    let [dx, skew_y, skew_x, dy, x, y] =
        numbers.ok_or_else(|| sidecar.error("does not hold six numbers; correct it"))?;
    Ok(Some([x - dx / 2.0, dx, skew_x, y - dy / 2.0, skew_y, dy]))
}

pub(super) fn extent_of(size: [u32; 2], transform: [f64; 6]) -> Result<Extent> {
    match transform {
        [x, dx, 0.0, y, 0.0, dy] => Ok(Extent { size, corner: [x, y], cell: [dx, dy] }),
        _ => Err(rotated()),
    }
}

pub(super) fn rotated() -> Error {
    Error::new("is rotated or placed by control points; straighten it with `gdalwarp -dstalpha IN OUT.tif`")
}
