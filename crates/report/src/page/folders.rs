//! A report is passed around, and should not tell where its author keeps files.

use serde_json::Value;
use std::{collections::BTreeSet, path::Path};

/// Takes the folders of the paths under `scenario` out of every text.
pub fn without_folders(mut about: Value) -> Value {
    fn texts(value: &mut Value) -> Vec<&mut String> {
        match value {
            Value::String(text) => vec![text],
            Value::Array(items) => items.iter_mut().flat_map(texts).collect(),
            Value::Object(keys) => keys.values_mut().flat_map(texts).collect(),
            _ => Vec::new(),
        }
    }
    let paths = texts(&mut about["scenario"]).into_iter().map(|text| Path::new(text.as_str()));
    let folders = paths.filter(|path| path.is_absolute()).filter_map(Path::parent);
    let folders = folders.filter(|folder| folder.parent().is_some()).map(|folder| folder.join(""));
    // A folder sorts after those that hold it, and must go before them.
    for folder in BTreeSet::from_iter(folders).into_iter().rev() {
        for text in texts(&mut about) {
            *text = text.replace(&*folder.to_string_lossy(), "");
        }
    }
    about
}
