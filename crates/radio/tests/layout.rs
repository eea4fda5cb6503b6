use bettinet_radio::{LINK_MARGIN_DB, Layout, LayoutError, Profile};
use bettinet_topology::{Mesh, Network};

fn profile(keys: &str) -> Profile {
    Profile::new(&toml::from_str(&format!("chip = 'cc2420'\n{keys}")).unwrap(), 1).unwrap()
}

/// How far above the sensitivity a sensor's worst link is.
fn margin_db(profile: &Profile, mesh: &Mesh, layout: &Layout, from: u32) -> f64 {
    let loss_db = |&to| profile.path_loss.loss_db(from, to, layout.length_m(from, to));
    let worst_db = mesh.neighbours(from).iter().map(loss_db).fold(0.0, f64::max);
    layout.power_dbm[from as usize] - worst_db - profile.sensitivity_dbm
}

#[test]
fn a_generated_layout_leaves_its_worst_link_the_margin() {
    let Network { mesh, positions, .. } = Network::hex(12, 12);
    for keys in ["", "shadowing_db = 6", "power_dbm = -25\npath_loss_exponent = 2"] {
        let profile = profile(keys);
        let layout = Layout::plan(&profile, &mesh, &positions, None).unwrap();
        let least = mesh.sensors().map(|from| margin_db(&profile, &mesh, &layout, from)).fold(99.0, f64::min);
        assert!((least - LINK_MARGIN_DB).abs() < 1e-6, "{keys}: {least}");
    }
}

#[test]
fn a_link_beyond_the_range_is_refused_unless_the_power_is_fitted() {
    let mesh = Mesh::from_links(4, [[0, 1], [1, 2], [2, 3]]).unwrap();
    let positions = [[0.0, 0.0], [0.06, 0.0], [0.81, 0.0], [0.91, 0.0]];

    let error = Layout::plan(&profile(""), &mesh, &positions, Some(1000.0)).unwrap_err();
    let LayoutError::OutOfRange { a: 1, b: 2, links: 2, length_m, range_m, shortest_m } = error else {
        panic!("{error:?}")
    };
    assert_eq!(format!("{length_m:.1} m, against {range_m:.1} m"), "750.0 m, against 67.1 m");
    assert_eq!(shortest_m.round(), 100.0);

    let fitted = profile("fit_range = true");
    let layout = Layout::plan(&fitted, &mesh, &positions, Some(1000.0)).unwrap();
    for from in mesh.sensors() {
        assert!((margin_db(&fitted, &mesh, &layout, from) - LINK_MARGIN_DB).abs() < 1e-6);
    }
}

#[test]
fn settings_that_reach_nowhere_are_refused() {
    let Network { mesh, positions, .. } = Network::hex(2, 2);
    let result = Layout::plan(&profile("power_dbm = -60"), &mesh, &positions, None);
    assert_eq!(result, Err(LayoutError::NoRange));
}

#[test]
fn shadowing_is_symmetric_and_has_its_deviation() {
    let path_loss = profile("shadowing_db = 4").path_loss;
    let mut squares = 0.0;
    for other in 1..=10_000 {
        assert_eq!(path_loss.loss_db(0, other, 1.0), path_loss.loss_db(other, 0, 1.0));
        squares += (path_loss.loss_db(0, other, 1.0) - path_loss.reference_db).powi(2);
    }
    assert!(((squares / 10_000.0f64).sqrt() - 4.0).abs() < 0.1);
}
