use super::*;
use crate::{SinkRecord, TickRecord};
use bettinet_topology::{Network, Truth};
use rand::{Rng, SeedableRng};
use std::{collections::BTreeSet, num::NonZeroU32};

fn filter(min_size: u32, min_ticks: u32) -> ChangeFilter {
    ChangeFilter { min_size: NonZeroU32::new(min_size), min_ticks: NonZeroU32::new(min_ticks) }
}

fn ticks(frames: &[BTreeSet<SensorId>]) -> Vec<TickRecord> {
    let none = BTreeSet::new();
    let pairs = [&none].into_iter().chain(frames).zip(frames);
    let tick = |(tick, (before, after)): (u32, (&BTreeSet<_>, &BTreeSet<_>))| TickRecord {
        tick,
        turned_on: after.difference(before).copied().collect(),
        turned_off: before.difference(after).copied().collect(),
        ..TickRecord::default()
    };
    (1..).zip(pairs).map(tick).collect()
}

fn changes(network: &Network, frames: &[BTreeSet<SensorId>], filter: ChangeFilter) -> Vec<Vec<Change>> {
    let mut finder = ChangeFinder::new(network, RegionSource::GroundTruth, filter, None);
    ticks(frames).iter().map(|tick| finder.advance(network, tick)).collect()
}

/// Each picture is a tick of a row of sensors, with `#` for on. Gives each change as `tick: description`.
fn told(pictures: &str, filter: ChangeFilter) -> Vec<String> {
    let on = |row: &str| (0..).zip(row.bytes()).filter(|it| it.1 == b'#').map(|it| it.0).collect();
    let frames = Vec::from_iter(pictures.split_whitespace().map(on));
    described(changes(&Network::hex(16, 1), &frames, filter))
}

fn described(ticks: Vec<Vec<Change>>) -> Vec<String> {
    let all = (1..).zip(ticks).flat_map(|(tick, changes)| changes.into_iter().map(move |it| (tick, it)));
    all.map(|(tick, change)| format!("{tick}: {}", change.describe(tick))).collect()
}

#[test]
fn each_kind_has_its_sentence_and_its_place() {
    assert_eq!(
        told("###.#.. #####.. #.###.. #......", filter(1, 1)),
        [
            "1: a region of 3 sensors appeared at sensor 1",
            "1: a region of 1 sensor appeared at sensor 4",
            "2: 2 regions of 3 and 1 sensors merged at sensor 3",
            "3: a region of 5 sensors split into 2 parts of 3 and 1 sensors at sensor 1",
            "4: a region of 3 sensors vanished at sensor 3",
        ]
    );
    let many = told("###.##.#.#.#. #############", filter(1, 1));
    assert_eq!(many[5], "2: 5 regions merged, the largest of 3 and 2 sensors at sensor 3");
}

#[test]
fn a_small_region_does_not_exist() {
    assert_eq!(
        told("##..#.. ###.#.. #####.. ##.##..", filter(3, 1)),
        ["2: a region of 3 sensors appeared at sensor 1", "4: a region of 5 sensors vanished at sensor 2"]
    );
}

#[test]
fn a_change_is_listed_in_the_last_of_the_ticks_that_it_must_hold() {
    let pictures = "##.# ##.# ##.# #### #### #### #.## #.## #.## #... #... #...";
    assert_eq!(
        told(pictures, filter(1, 3)),
        [
            "3: a region of 2 sensors appeared at sensor 0 in tick 1",
            "3: a region of 1 sensor appeared at sensor 3 in tick 1",
            "6: 2 regions of 2 and 1 sensors merged at sensor 2 in tick 4",
            "9: a region of 4 sensors split into 2 parts of 2 and 1 sensors at sensor 1 in tick 7",
            "12: a region of 2 sensors vanished at sensor 2 in tick 10",
        ]
    );
}

#[test]
fn a_change_that_is_undone_sooner_is_not_listed_and_nor_is_its_undoing() {
    let calm = "###.###..... ".repeat(3);
    for flicker in [
        "###.###..##. ###.###..##.",
        "###......... ###.........",
        "#######..... #######.....",
        "#.#.###..... #.#.###.....",
        "#######..... ............",
        "###.###.#... ###.#####...",
        "###.#.#..... ###.#.......",
        "###.#....... ###.#.......",
    ] {
        for min_size in [1, 2] {
            let listed = told(&format!("{calm} {flicker} {calm} {calm}"), filter(min_size, 3));
            assert_eq!(listed.len(), 2, "{flicker}: {listed:#?}");
        }
    }
}

#[test]
fn a_region_that_moves_faster_than_the_window_has_no_change() {
    let pictures = "##..... .##.... ..##... ...##.. ....##. .....##";
    assert_eq!(told(pictures, filter(1, 4)), ["4: a region of 2 sensors appeared at sensor 0 in tick 1"]);
}

#[test]
fn merges_in_successive_ticks_each_wait_their_own_time() {
    let listed = told("###.##.# ###.##.# ######.# ######## ########", filter(1, 2));
    assert_eq!(
        listed[3..],
        [
            "4: 2 regions of 3 and 2 sensors merged at sensor 3 in tick 3",
            "5: 2 regions of 6 and 1 sensors merged at sensor 6 in tick 4"
        ]
    );
}

#[test]
fn a_speck_that_breaks_off_does_not_undo_a_merge() {
    let listed = told("####.### ####.### ######## #.###### ######## ########", filter(1, 3));
    assert_eq!(listed.len(), 1, "neither had appeared for three ticks: {listed:#?}");
    let listed = told("####.### ####.### ####.### ######## ######.# ######## ########", filter(1, 3));
    assert_eq!(listed[2..], ["6: 2 regions of 4 and 3 sensors merged at sensor 4 in tick 4"]);
}

#[test]
fn holes_are_counted_for_each_region_and_must_hold_too() {
    let network = Network::hex(4, 4);
    let ring = BTreeSet::from([1, 2, 4, 6, 9, 10]);
    let disc = BTreeSet::from([1, 2, 4, 5, 6, 9, 10]);
    let frames = [&disc, &disc, &ring, &disc, &ring, &ring, &disc, &disc].map(Clone::clone);
    let texts = |min_ticks| {
        let all = changes(&network, &frames, filter(1, min_ticks)).into_iter().flatten();
        Vec::from_iter(all.filter_map(|it| Some((it.since, it.holes?, it.text))))
    };
    assert_eq!(texts(1).len(), 4);
    assert_eq!(
        texts(2),
        [
            (5, [0, 1], "a hole appeared in a region of 6 sensors".into()),
            (7, [1, 0], "a hole vanished from a region of 7 sensors".into())
        ]
    );
}

#[test]
fn a_sensor_stands_for_its_cell_on_a_plane_and_on_the_globe() {
    let mut network = Network::hex(5, 5);
    let first_change = |network: &Network, metres| {
        let mut finder = ChangeFinder::new(network, RegionSource::GroundTruth, filter(1, 1), metres);
        finder.advance(network, &ticks(&[BTreeSet::from([12])])[0]).remove(0)
    };
    assert_eq!(first_change(&network, None).after[0].area_m2, None);
    // A hexagon whose opposite sides are 750 m apart.
    assert_eq!(first_change(&network, Some(750.0)).after[0].area_m2, Some(487_100.0));

    // A degree of latitude is 111.195 km, and at 60° one of longitude is half of that.
    let middle = network.positions[12];
    let degrees = |&[x, y]: &[f64; 2]| [-10.0 + (x - middle[0]) / 50.0, 60.0 + (y - middle[1]) / 100.0];
    network.coordinates = network.positions.iter().map(degrees).collect();
    let text = first_change(&network, None).describe(1);
    assert_eq!(text, "a region of 1 sensor appeared at 60.000°N 10.000°W (1.07 km²)");
}

#[test]
fn a_base_station_tells_of_its_own_map_and_of_nothing_while_it_is_dead() {
    let network = Network::hex(8, 1);
    let mut ticks = ticks(&[[0].into(), [0, 4].into(), [4].into(), [4].into()]);
    let alive = |misread| Some(SinkRecord { betti: Some([1, 0]), misread, ..SinkRecord::default() });
    ticks[0].sink = alive(vec![]);
    ticks[1].sink = alive(vec![4]);
    ticks[2].sink = Some(SinkRecord { dead: true, ..SinkRecord::default() });
    ticks[3].sink = alive(vec![]);
    let mut finder = ChangeFinder::new(&network, RegionSource::BaseStation, filter(1, 1), None);
    assert_eq!(
        described(ticks.iter().map(|tick| finder.advance(&network, tick)).collect()),
        [
            "1: a region of 1 sensor appeared at sensor 0",
            "4: a region of 1 sensor appeared at sensor 4",
            "4: a region of 1 sensor vanished at sensor 0"
        ]
    );
}

fn random_frames(network: &Network, seed: u64) -> Vec<BTreeSet<SensorId>> {
    let mut random = rand_pcg::Pcg64::seed_from_u64(seed);
    let share = [0.03, 0.1, 0.4][seed as usize % 3];
    let mut on = BTreeSet::new();
    let mut next = |_| {
        on = &on ^ &network.mesh.sensors().filter(|_| random.random_bool(share)).collect();
        on.clone()
    };
    (0..40).map(&mut next).collect()
}

fn regions(network: &Network, on: &BTreeSet<SensorId>, min_size: u32) -> BTreeSet<BTreeSet<SensorId>> {
    let mut truth = Truth::new(&network.mesh);
    truth.flip(&network.mesh, &Vec::from_iter(on.iter().copied()));
    let members = |&sensor| BTreeSet::from_iter(truth.region(truth.label(sensor).unwrap()).members.clone());
    on.iter().map(members).filter(|region| region.len() >= min_size as usize).collect()
}

#[test]
fn random_fields_have_the_changes_of_the_definition() {
    let network = Network::hex(9, 8);
    for seed in 0..18 {
        let min_size = 1 + seed as u32 % 4;
        let frames = random_frames(&network, seed);
        let mut before = BTreeSet::new();
        for (on, changes) in frames.iter().zip(changes(&network, &frames, filter(min_size, 1))) {
            let after = regions(&network, on, min_size);
            let mut expected = Vec::new();
            for (own, others, [if_none, if_several]) in [
                (&after, &before, [ChangeKind::Appeared, ChangeKind::Merged]),
                (&before, &after, [ChangeKind::Vanished, ChangeKind::Split]),
            ] {
                for region in own {
                    let overlapping = others.iter().filter(|other| !region.is_disjoint(other));
                    let mut sizes = Vec::from_iter(overlapping.map(|other| other.len() as i32));
                    sizes.sort_by_key(|&n| -n);
                    let kind = if sizes.is_empty() { if_none } else { if_several };
                    expected.extend((sizes.len() != 1).then_some((kind, region.len() as i32, sizes)));
                }
            }
            let mut found = Vec::from_iter(changes.iter().filter(|it| it.holes.is_none()).map(|it| {
                let is_of_old = matches!(it.kind, ChangeKind::Split | ChangeKind::Vanished);
                let parts = if is_of_old { &it.after } else { &it.before };
                (it.kind, it.whole().unwrap().n, Vec::from_iter(parts.iter().map(|part| part.n)))
            }));
            found.sort();
            expected.sort();
            assert_eq!(found, expected, "seed {seed}");
            before = after;
        }
    }
}

#[test]
fn once_a_field_stands_still_the_listed_changes_add_up_to_its_regions_and_then_end() {
    let network = Network::hex(9, 8);
    for seed in 0..60 {
        let min_size = 1 + seed as u32 % 2;
        let min_ticks = 2 + seed as usize % 5;
        let mut frames = random_frames(&network, seed);
        let last = frames[frames.len() - 1].clone();
        frames.extend(vec![last.clone(); 2 * min_ticks]);
        let ticks = changes(&network, &frames, filter(min_size, min_ticks as u32));
        let of_regions = ticks.iter().flatten().filter(|change| change.holes.is_none());
        let listed: i64 = of_regions.map(|it| it.after.len() as i64 - it.before.len() as i64).sum();
        assert_eq!(listed, regions(&network, &last, min_size).len() as i64, "seed {seed}");
        assert!(ticks[40 + min_ticks..].iter().all(Vec::is_empty), "seed {seed}");
    }
}
