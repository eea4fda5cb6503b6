//! The lines and points of a GeoJSON file, to draw on a map.

use crate::crs::Crs;
use crate::error::{Error, Result};
use crate::table::geojson::{in_degrees, stated_crs};
use crate::{file::read_text, limits};
use serde_json::Value;
use std::path::Path;

const ADVICE: &str = "convert it with `ogr2ogr -f GeoJSON -t_srs EPSG:4326 NEW.geojson FILE`";

/// In degrees of longitude and latitude, or else as written.
#[derive(Debug, Default, PartialEq)]
pub struct Shapes {
    /// A polygon gives one for each of its rings.
    pub lines: Vec<Vec<[f64; 2]>>,
    /// Each with the `name` of its feature, which may be empty.
    pub points: Vec<([f64; 2], String)>,
}

struct Reader {
    is_on_earth: bool,
    crs: Option<Crs>,
    shapes: Shapes,
}

impl Shapes {
    /// Takes any GeoJSON object, or several in a row. For a map that is not on Earth, x and y stay as they are.
    pub fn read(path: &Path, is_on_earth: bool) -> Result<Self> {
        Self::parse(&read_text(path)?, is_on_earth).map_err(|problem| Error::at(path.display(), problem))
    }

    fn parse(text: &str, is_on_earth: bool) -> Result<Self, String> {
        let simplify = "simplify or crop it, as with `ogr2ogr -simplify 0.001`";
        limits::check(text.len() as f64, limits::DOCUMENT_BYTES, "bytes of JSON", simplify)
            .map_err(|error| error.to_string())?;
        let mut reader = Reader { is_on_earth, crs: None, shapes: Self::default() };
        // RFC 8142 puts this character before each object.
        let text = text.replace('\u{1e}', " ");
        for document in serde_json::Deserializer::from_str(&text).into_iter::<Value>() {
            let document =
                document.map_err(|cause| format!("is not GeoJSON: {cause}; correct it, or {ADVICE}"))?;
            reader.crs = if is_on_earth { stated_crs(&document)? } else { None };
            reader.add(&document, "")?;
        }
        if reader.shapes == Self::default() {
            return Err("holds no line, polygon or point; give a file that has some".into());
        }
        Ok(reader.shapes)
    }
}

impl Reader {
    fn add(&mut self, object: &Value, name: &str) -> Result<(), String> {
        let coordinates = &object["coordinates"];
        match object["type"].as_str().unwrap_or_default() {
            "FeatureCollection" => {
                for (number, feature) in (1..).zip(list(&object["features"])?) {
                    self.add(feature, "").map_err(|problem| format!("feature {number} {problem}"))?;
                }
            }
            "Feature" if object["geometry"].is_null() => {}
            "Feature" => {
                let mut properties = object["properties"].as_object().into_iter().flatten();
                let name = properties.find(|(key, _)| key.eq_ignore_ascii_case("name"));
                self.add(&object["geometry"], name.and_then(|(_, name)| name.as_str()).unwrap_or_default())?;
            }
            "GeometryCollection" => {
                list(&object["geometries"])?.iter().try_for_each(|it| self.add(it, name))?
            }
            "Point" => self.add_points(std::slice::from_ref(coordinates), name)?,
            "MultiPoint" => self.add_points(list(coordinates)?, name)?,
            "LineString" => self.add_lines(coordinates, 0)?,
            "MultiLineString" | "Polygon" => self.add_lines(coordinates, 1)?,
            "MultiPolygon" => self.add_lines(coordinates, 2)?,
            "" => return Err(format!("has no `type`, so it is not GeoJSON; {ADVICE}")),
            other => return Err(format!("has the type `{other}`, which is not GeoJSON; {ADVICE}")),
        }
        Ok(())
    }

    fn add_points(&mut self, points: &[Value], name: &str) -> Result<(), String> {
        // An empty point is written with no coordinates.
        for point in points.iter().filter(|point| point.as_array().is_none_or(|it| !it.is_empty())) {
            self.shapes.points.push((self.position(point)?, name.into()));
        }
        Ok(())
    }

    /// `depth` is how many lists stand round each line.
    fn add_lines(&mut self, coordinates: &Value, depth: u32) -> Result<(), String> {
        let items = list(coordinates)?;
        if depth > 0 {
            return items.iter().try_for_each(|item| self.add_lines(item, depth - 1));
        }
        let line: Vec<_> = items.iter().map(|point| self.position(point)).collect::<Result<_, _>>()?;
        self.shapes.lines.extend((line.len() > 1).then_some(line));
        Ok(())
    }

    fn position(&self, point: &Value) -> Result<[f64; 2], String> {
        let shown = || crate::notes::excerpt(&point.to_string()).to_string();
        if !self.is_on_earth {
            let position = point[0].as_f64().zip(point[1].as_f64()).map(<[f64; 2]>::from);
            return position.ok_or_else(|| format!("has `{}` in place of an x and a y; correct it", shown()));
        }
        in_degrees(point, self.crs.as_ref()).ok_or_else(|| {
            format!(
                "has `{}`, which is not a longitude and a latitude, in that order; correct it, or convert the \
                 file with `ogr2ogr -s_srs ITS_SYSTEM -t_srs EPSG:4326`",
                shown()
            )
        })
    }
}

fn list(value: &Value) -> Result<&[Value], String> {
    let problem = || format!("lacks a list that its `type` needs; correct it, or {ADVICE}");
    value.as_array().map(Vec::as_slice).ok_or_else(problem)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_type_of_geometry_gives_its_lines_and_points() {
        let text = r#"{"type": "FeatureCollection", "features": [
            {"type": "Feature", "properties": null, "geometry": null},
            {"type": "Feature", "properties": {"NAME": "Ojai"}, "geometry": {"type": "GeometryCollection",
             "geometries": [{"type": "Point", "coordinates": [-119.2, 34.4, 227]},
                            {"type": "MultiPolygon", "coordinates": [[[[0, 0], [1, 0], [0, 0]], []]]}]}}]}
            {"type": "LineString", "coordinates": [[5, 6], [7, 8]]}"#;
        let lines = vec![vec![[0.0, 0.0], [1.0, 0.0], [0.0, 0.0]], vec![[5.0, 6.0], [7.0, 8.0]]];
        let points = vec![([-119.2, 34.4], "Ojai".into())];
        assert_eq!(Shapes::parse(text, true), Ok(Shapes { lines, points }));
    }

    #[test]
    fn a_stated_system_is_converted_and_metres_without_one_are_refused() {
        let point = r#""type": "Point", "coordinates": [500000, 0]"#;
        let crs = r#""crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32611"}}"#;
        let ([longitude, latitude], _) =
            Shapes::parse(&format!("{{{point}, {crs}}}"), true).unwrap().points[0];
        assert!((longitude + 117.0).abs() < 1e-6 && latitude.abs() < 1e-6);
        assert!(
            Shapes::parse(&format!("{{{point}}}"), true).unwrap_err().contains("`[500000,0]`, which is not")
        );
        assert_eq!(Shapes::parse(&format!("{{{point}}}"), false).unwrap().points[0].0, [500_000.0, 0.0]);
    }

    #[test]
    fn what_is_not_geojson_is_refused_with_its_place() {
        for (text, problem) in [
            ("", "holds no line"),
            ("id,x,y", "line 1 column 1"),
            (r#"{"type": "Topology"}"#, "the type `Topology`"),
            (r#"{"type": "FeatureCollection", "features": [{"type": "Polygon"}]}"#, "feature 1 lacks a list"),
        ] {
            assert!(Shapes::parse(text, true).unwrap_err().contains(problem), "{text}");
        }
    }
}
