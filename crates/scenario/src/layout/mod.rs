//! Places sensors and links them.

mod cover;
mod generate;
mod nearby;
mod triangulate;

pub(crate) use cover::cover;
pub use generate::scatter;
pub(crate) use generate::{generate, in_links, link_sites};
pub(crate) use nearby::Nearby;
pub use triangulate::triangulate;
