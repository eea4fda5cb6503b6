use super::extent::Extent;

/// One value for each cell of a raster.
pub struct Grid {
    pub extent: Extent,
    /// Row by row; NaN where there is no data.
    pub(super) cells: Vec<f64>,
    /// The coordinate system, if the file names one: an EPSG code, a PROJ string or WKT.
    pub crs: Option<String>,
}

impl Grid {
    pub fn value(&self, cell: u32) -> Option<f64> {
        self.cells.get(cell as usize).copied().filter(|value| value.is_finite())
    }
}
