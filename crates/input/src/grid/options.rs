use serde::{Deserialize, Serialize};

/// What a grid's file may leave unsaid.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(about = None, long_about = None)]
pub struct GridOptions {
    /// The grid's coordinate system, where its file does not say: EPSG:32611 or a PROJ string
    #[arg(long, value_name = "SYSTEM", help_heading = "Fires and grids")]
    pub crs: Option<String>,
}
