use serde::{Deserialize, Serialize};

/// Which grids of a file are read, and what the file may leave unsaid.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(about = None, long_about = None)]
pub struct GridOptions {
    /// The grid's coordinate system, where its file does not say: EPSG:32611 or a PROJ string
    #[arg(long, value_name = "SYSTEM", help_heading = "Fires and grids")]
    pub crs: Option<String>,
    /// The variable of a NetCDF file, where it has several
    #[arg(long, value_name = "NAME", help_heading = "Fires and grids")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variable: Option<String>,
    /// The band of a GeoTIFF or the level of a NetCDF variable, from 1, where there are several
    #[arg(long, value_name = "N", help_heading = "Fires and grids")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub band: Option<u32>,
    /// The dimension of a NetCDF variable to play as ticks, where it is not marked as time
    #[arg(long, value_name = "NAME", help_heading = "Fires and grids")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_axis: Option<String>,
    /// Run the frames in the order in which they are given, whatever their names and times say
    #[arg(long, help_heading = "Fires and grids")]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub keep_order: bool,
}
