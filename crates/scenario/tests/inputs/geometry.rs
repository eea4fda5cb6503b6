use crate::support::{Folder, assert_refused, betti};
use bettinet_scenario::{scatter, triangulate};
use bettinet_topology::Mesh;

fn shape(mesh: &Mesh) -> [i64; 2] {
    betti(mesh, &mesh.sensors().collect())
}

#[test]
fn repairs_leave_one_piece_with_no_hole() {
    for seed in 0..400 {
        let mut positions = scatter(3 + seed as u32 % 90, seed);
        // Crowding the sensors into a corner nests triangles in each other.
        for along in positions.as_flattened_mut() {
            *along = along.powi(1 + seed as i32 % 6);
        }
        assert_eq!(shape(&triangulate(&positions, None).unwrap()), [1, 0], "seed {seed}");
    }
}

#[test]
fn no_link_is_longer_than_asked() {
    for seed in 0..100 {
        let positions = scatter(80, seed);
        let longest = 0.8 + seed as f64 / 50.0;
        let mesh = triangulate(&positions, Some(longest)).unwrap();
        let lengths = mesh
            .links()
            .map(|link| link.map(|end| positions[end as usize]))
            .map(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1]));
        assert!(lengths.reduce(f64::max).unwrap() <= longest);
    }
}

#[test]
fn a_triangle_with_one_sensor_inside_loses_its_longest_side() {
    let mesh = triangulate(&[[0.0, 0.0], [10.0, 0.0], [5.0, 8.0], [5.0, 3.0]], None).unwrap();
    assert_eq!(Vec::from_iter(mesh.links()), [[0, 2], [0, 3], [1, 2], [1, 3], [2, 3]]);
}

#[test]
fn a_row_of_sensors_is_a_path() {
    for title in ["x,y", "lon,lat"] {
        let rows: String = (0..9).map(|at| format!("s{at},{at},60\n")).collect();
        let network =
            Folder::new().with("s.csv", format!("id,{title}\n{rows}")).run("--sensors @s.csv").network;
        let id = |at: u32| network.find(&format!("s{at}")).unwrap();
        assert_eq!(network.mesh.links().count(), 8);
        assert!((0..8).all(|at| network.mesh.linked(id(at), id(at + 1))));
    }
}

#[test]
fn a_square_grid_has_one_diagonal_in_each_square_whatever_the_order_of_rows() {
    for title in ["x,y", "lon,lat"] {
        let network = |stride: usize| {
            let rows: String = (0..36)
                .map(|row| row * stride % 36)
                .map(|at| format!("s{at},{},{}\n", at % 6, 50 + at / 6))
                .collect();
            Folder::new().with("s.csv", format!("id,{title}\n{rows}")).run("--sensors @s.csv").network
        };
        assert_eq!(network(1).mesh.links().count(), 60 + 25);
        assert!([5, 11, 35].into_iter().all(|stride| network(stride) == network(1)));
    }
}

#[test]
fn near_duplicates_stay_apart_and_true_ones_are_refused() {
    let mut positions = scatter(40, 1);
    positions.extend(scatter(40, 1).iter().map(|[x, y]| [x + 1e-12, *y]));
    assert_eq!(shape(&triangulate(&positions, None).unwrap()), [1, 0]);
    assert_refused(triangulate(&[[1.0, 1.0], [1.0, 1.0]], None), &["same position"]);
}

#[test]
fn the_smallest_networks_run() {
    Folder::new().with("s.csv", "id,x,y\n").refuses("--sensors @s.csv", &["s.csv", "no rows"]);
    for (rows, links) in [("a,1,2", 0), ("a,1,2\nb,3,4", 1), ("a,1,2\nb,3,4\nc,1,5", 3)] {
        for (title, field) in [("x,y", "wildfire"), ("lat,lon", "blobs")] {
            let folder = Folder::new().with("s.csv", format!("id,{title}\n{rows}"));
            assert_eq!(
                folder.run(&format!("--sensors @s.csv --field {field}")).network.mesh.links().count(),
                links
            );
        }
    }
}

/// The place that lies `arc` radians from a start, on a bearing.
fn travel([longitude, latitude]: [f64; 2], bearing: f64, arc: f64) -> [f64; 2] {
    let (sin, cos) = latitude.to_radians().sin_cos();
    let outward = cos * arc.cos() - sin * arc.sin() * bearing.cos();
    let east = (arc.sin() * bearing.sin()).atan2(outward).to_degrees();
    let up = (sin * arc.cos() + cos * arc.sin() * bearing.cos()).asin();
    [(longitude + east + 540.0) % 360.0 - 180.0, up.to_degrees()]
}

#[test]
fn six_hot_sensors_round_a_cold_one_are_a_region_with_a_hole_anywhere() {
    for centre in
        [[0.0, 0.0], [180.0, 0.0], [-179.99, 65.0], [20.0, 89.9], [0.0, 90.0], [77.0, -90.0], [151.0, -34.0]]
    {
        for arc in [1e-5, 1e-2, 0.3] {
            let ring = (0..6).map(|side| (travel(centre, f64::from(60 * side).to_radians(), arc), 9));
            let rows: String = ring
                .chain([(centre, 0)])
                .zip(0..)
                .map(|(([lon, lat], value), id)| format!("s{id},{lat},{lon},1,{value}\n"))
                .collect();
            let folder = Folder::new().with("r.csv", format!("id,lat,lon,time,value\n{rows}"));
            assert_eq!(folder.run("--readings @r.csv --threshold 5").betti(0), [1, 1], "{centre:?} {arc}");
        }
    }
}

#[test]
fn the_longest_link_is_in_metres_on_earth() {
    // A degree of longitude at 60 degrees north is 55.6 km.
    let folder = Folder::new().with("s.csv", "id,lat,lon\na,60,179.5\nb,60,-179.5");
    assert_eq!(folder.run("--sensors @s.csv --longest-link 56km").network.mesh.links().count(), 1);
    folder.run("--sensors @s.csv --longest-link 55km").assert_note(&["no link: 2"]);
}

#[test]
fn only_a_real_layout_has_a_scale_on_the_ground() {
    let folder = Folder::new()
        .with("s.csv", "id,x,y\na,10,10\nb,150,10")
        .with("r.csv", "t,0,1\n1,2,3")
        .with("a.asc", "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 100\n1 2");
    let scale = |flags| folder.build(flags).unwrap().metres_per_unit;
    assert_eq!(scale("--hex 3x3"), None);
    assert_eq!(scale("--scatter 9 --readings @r.csv --threshold 1"), None);
    assert_eq!(scale("--sensors @s.csv"), Some(1.0));
    assert_eq!(scale("--arrival @a.asc --hex 3x3 --crs EPSG:2263"), Some(1.0));
    let us_foot = scale("--arrival @a.asc --sensors @s.csv --crs EPSG:2263").unwrap();
    assert!((us_foot - 0.3048).abs() < 1e-4, "{us_foot}");
}
