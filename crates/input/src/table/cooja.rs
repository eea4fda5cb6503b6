//! The motes of a Cooja simulation (`.csc`), as a table of ids and positions in metres.

use super::number;
use super::rows::{Origin, Rows, Sheet};
use crate::error::{Error, Result};
use crate::xml;
use roxmltree::Node;

pub(super) fn motes(text: &str, name: &str) -> Result<Sheet> {
    if !text.contains("<simconf") {
        return Err(Error::at(name, other_xml(text)));
    }
    let document = xml::parse(text).map_err(|error| Error::at(name, error))?;
    // Plugins refer to motes with elements of the same name, which hold only a number.
    let is_mote = |node: &Node| node.has_tag_name("mote") && xml::child(*node, "interface_config").is_some();
    let origin = Origin::numbered(name, "mote");
    let mut rows = Rows::new(b',');
    for (at, mote) in (1..).zip(document.descendants().filter(is_mote)) {
        let mut cells = vec![setting(mote, "id").map_or(at.to_string(), String::from)];
        for axis in ["x", "y", "z"] {
            let along =
                setting(mote, axis).or((axis == "z").then_some("0")).and_then(|text| text.parse().ok());
            let unplaced =
                || Error::at(origin.place(at), format!("has no number for {axis}; place it in Cooja"));
            cells.push(number::spell(along.ok_or_else(unplaced)?));
        }
        rows.push(at, cells.iter().map(String::as_str));
    }
    if rows.len() == 0 {
        return Err(Error::at(name, "is a Cooja simulation with no motes; add some in Cooja"));
    }
    let header = ["id", "x", "y", "z"].map(String::from).to_vec();
    Ok(Sheet { width: header.len(), header, rows, origins: vec![origin] })
}

/// Older files have `<x>1</x>`, and newer ones `<pos x="1"/>`.
fn setting<'a>(mote: Node<'a, '_>, key: &str) -> Option<&'a str> {
    let mut interfaces = mote.children().filter(|node| node.has_tag_name("interface_config"));
    let value = interfaces.find_map(|interface| match xml::child(interface, key) {
        Some(element) => element.text(),
        None => xml::child(interface, "pos")?.attribute(key),
    });
    value.map(str::trim)
}

fn other_xml(text: &str) -> &'static str {
    let start = text.chars().take(1000).collect::<String>().to_lowercase();
    if start.contains("<kml") || start.contains("<gpx") {
        "is a KML or GPX file, which is not read; convert its points with `ogr2ogr OUT.geojson IN`"
    } else if start.contains("<html") || start.contains("<!doctype html") {
        "is a web page, perhaps one that asks you to log in; download the data itself"
    } else {
        "is XML, but no Cooja simulation; save the data as CSV"
    }
}
