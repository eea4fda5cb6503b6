//! Positions from GeoJSON and from Cooja.

use crate::support::{Folder, assert_survives, mutations};

const POINTS: &str = r#"{"type": "FeatureCollection", "features": [
  {"type": "Feature", "properties": {"name": "a", "lat": 0, "kind": "gauge"}, "geometry": {"type": "Point", "coordinates": [-118.5, 34.125, 20]}},
  {"type": "Feature", "properties": {"name": "b"}, "geometry": {"type": "MultiPoint", "coordinates": [[-119, 35]]}},
  {"type": "Feature", "properties": {"name": "road"}, "geometry": {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}}
]}"#;

/// The first mote is written as older versions of Cooja do, and the second as newer ones.
const SIMULATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<simconf><simulation>
  <mote>
    <interface_config>org.contikios.cooja.interfaces.Position<x>1.125</x><y>20.0</y><z>0.0</z></interface_config>
    <interface_config>org.contikios.cooja.mspmote.interfaces.MspMoteID<id>7</id></interface_config>
  </mote>
  <motetype><mote>
    <interface_config>org.contikios.cooja.interfaces.Position<pos x="-3.5" y="1.0E1" /></interface_config>
    <interface_config>org.contikios.cooja.contikimote.interfaces.ContikiMoteID<id>12</id></interface_config>
  </mote></motetype>
</simulation><plugin><plugin_config><mote>0</mote></plugin_config></plugin></simconf>"#;

fn file(text: &str) -> Folder {
    Folder::new().with("s", text)
}

#[test]
fn geojson_points_are_sensors_and_their_properties_are_columns() {
    let run = file(POINTS).run("--sensors @s");
    assert_eq!(run.network.names, ["b", "a"]);
    assert_eq!(run.network.coordinates, [[-119.0, 35.0], [-118.5, 34.125]]);
    run.assert_note(&["not points: 1"]);
    assert_eq!(file(POINTS).run("--sensors @s --only kind=gauge").network.names, ["a"]);
}

#[test]
fn geojson_that_is_not_in_degrees_needs_its_system() {
    let projected = POINTS.replace("-118.5, 34.125", "500000, 0").replace("-119, 35", "500100, 100");
    file(&projected).refuses("--sensors @s", &["feature 1", "longitude"]);
    let named =
        projected.replacen('{', r#"{"crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::32631"}},"#, 1);
    let [longitude, latitude] = file(&named).run("--sensors @s").network.coordinates[1];
    assert!((longitude - 3.0).abs() < 1e-9 && latitude.abs() < 1e-9);
}

#[test]
fn cooja_motes_keep_their_ids_and_places() {
    let network = file(SIMULATION).run("--sensors @s --decimal comma").network;
    assert_eq!(network.names, ["7", "12"]);
    assert_eq!(network.positions, [[1.125, 20.0], [-3.5, 10.0]]);
    file(&SIMULATION.replace("<y>20.0</y>", "")).refuses("--sensors @s", &["mote 1", "for y"]);
}

#[test]
fn documents_that_are_too_deep_or_too_large_are_refused() {
    file(&format!("<simconf>{}", "<a>".repeat(100_000))).refuses("--sensors @s", &["nested"]);
    file(&"{\"a\":".repeat(100_000)).refuses("--sensors @s", &["recursion limit"]);
    file(&format!("{{{}", " ".repeat(1 << 26))).refuses("--sensors @s", &["bytes of JSON"]);
}

#[test]
fn a_damaged_document_never_panics() {
    for sound in [POINTS, SIMULATION] {
        assert_survives(mutations(sound.as_bytes(), 500), "--sensors @damaged --ticks 1");
    }
}
