//! A key that takes one path or a list of them.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::path::PathBuf;

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a path in quotes, or a list of them")]
enum Spelling {
    One(PathBuf),
    Several(Vec<PathBuf>),
}

pub(super) fn serialize<S: Serializer>(paths: &[PathBuf], to: S) -> Result<S::Ok, S::Error> {
    match paths {
        [] => to.serialize_none(),
        [one] => one.serialize(to),
        several => several.serialize(to),
    }
}

pub(super) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<PathBuf>, D::Error> {
    Ok(match Option::deserialize(from)? {
        None => Vec::new(),
        Some(Spelling::One(path)) => vec![path],
        Some(Spelling::Several(paths)) => paths,
    })
}
