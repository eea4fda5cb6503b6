//! The points of a GeoJSON file, as a table with a column for each property.

use super::rows::{Origin, Rows, Sheet};
use super::{number, titles};
use crate::crs::Crs;
use crate::error::{Error, Result};
use crate::limits;
use crate::notes::note_count;
use serde_json::Value;
use std::collections::BTreeSet;

pub(super) fn points(text: &str, name: &str, notes: &mut Vec<String>) -> Result<Sheet> {
    let fault = |problem: String| Error::at(name, problem);
    let in_file = |error: Error| Error::at(name, error);
    limits::check(text.len() as f64, limits::DOCUMENT_BYTES, "bytes of JSON", "save the points as CSV")
        .map_err(in_file)?;
    let advice =
        "save the data as CSV, as an object on each line, or as a GeoJSON FeatureCollection of points";
    let document: Value = serde_json::from_str(text).map_err(|cause| {
        fault(format!("cannot be read as one JSON value: {cause}; correct it, or {advice}"))
    })?;
    let features = match document["features"].as_array() {
        Some(features) => &features[..],
        None if document["type"] == "Feature" => std::slice::from_ref(&document),
        None => return Err(fault(format!("is JSON but not GeoJSON; {advice}"))),
    };
    let crs = stated_crs(&document).map_err(fault)?;
    let points: Vec<_> =
        (1..).zip(features).filter_map(|(at, feature)| Some((at, feature, point_of(feature)?))).collect();
    if points.is_empty() {
        return Err(fault("holds no feature that is a point; give a Point for each sensor".into()));
    }
    note_count(
        notes,
        format!("{name}: features left out because they are not points"),
        features.len() - points.len(),
    );

    let properties = points.iter().filter_map(|(_, feature, _)| feature["properties"].as_object());
    let mut keys: BTreeSet<&str> = properties.flat_map(|all| all.keys().map(String::as_str)).collect();
    // The geometry places a point, whatever its properties say.
    keys.retain(|key| !titles::is_place_title(key));
    let has_ids = !keys.contains("id") && points.iter().any(|(_, feature, _)| !feature["id"].is_null());
    let mut header = vec!["longitude".to_string(), "latitude".into()];
    header.extend(has_ids.then(|| "id".into()));
    header.extend(keys.iter().map(|key| key.to_string()));
    let cells = points.len() as f64 * header.len() as f64;
    limits::check(cells, limits::WORKBOOK_CELLS, "cells", "keep fewer properties").map_err(in_file)?;

    let origin = Origin::numbered(name, "feature");
    let mut rows = Rows::new(b',');
    for (at, feature, point) in points {
        let place = in_degrees(point, crs.as_ref()).ok_or_else(|| {
            let problem = "is not at a longitude and a latitude, in that order; correct it, or convert the file with \
                           `ogr2ogr -s_srs ITS_SYSTEM -t_srs EPSG:4326`";
            Error::at(origin.place(at), problem)
        })?;
        let mut cells = place.map(number::spell).to_vec();
        cells.extend(has_ids.then(|| text_of(&feature["id"])));
        cells.extend(keys.iter().map(|key| text_of(&feature["properties"][key])));
        rows.push(at, cells.iter().map(String::as_str));
    }
    Ok(Sheet { width: header.len(), header, rows, origins: vec![origin] })
}

/// Files from before RFC 7946, and those of QGIS, may name a system other than degrees.
pub(crate) fn stated_crs(document: &Value) -> Result<Option<Crs>, String> {
    let Some(name) = document["crs"]["properties"]["name"].as_str() else { return Ok(None) };
    match name.rsplit([':', '/']).next().unwrap_or_default() {
        "CRS84" | "4326" => Ok(None),
        code => Crs::parse(code).map(Some).map_err(|_| {
            format!("has the unknown system `{name}`; convert it with `ogr2ogr -t_srs EPSG:4326`")
        }),
    }
}

fn point_of(feature: &Value) -> Option<&Value> {
    let coordinates = &feature["geometry"]["coordinates"];
    match feature["geometry"]["type"].as_str()? {
        "Point" => Some(coordinates),
        "MultiPoint" if coordinates[1].is_null() => Some(&coordinates[0]),
        _ => None,
    }
}

pub(crate) fn in_degrees(point: &Value, crs: Option<&Crs>) -> Option<[f64; 2]> {
    let number = |value: &Value| value.as_f64().or_else(|| value.as_str()?.parse().ok());
    let place = [number(&point[0])?, number(&point[1])?];
    match crs {
        Some(crs) => crs.to_degrees(place),
        None => (place[0].abs() <= 360.0 && place[1].abs() <= 90.0).then_some(place),
    }
}

pub(super) fn text_of(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(value) if value.is_f64() => value.as_f64().map(number::spell).unwrap_or_default(),
        Value::Number(_) | Value::Bool(_) => value.to_string(),
        Value::Null | Value::Array(_) | Value::Object(_) => String::new(),
    }
}
