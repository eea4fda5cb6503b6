use crate::support::{Folder, Run, assert_refused};
use bettinet_scenario::{Action, FieldSpec, NetworkSpec, Scenario, World};

#[test]
fn the_default_wildfire_makes_regions_and_holes_come_and_go() {
    let run = Run::of(Scenario::default().build().unwrap());
    let betti: Vec<_> = (0..run.on.len()).map(|tick| run.betti(tick)).collect();
    for dimension in 0..2 {
        assert!(betti.windows(2).any(|pair| pair[1][dimension] > pair[0][dimension]));
        assert!(betti.windows(2).any(|pair| pair[1][dimension] < pair[0][dimension]));
    }
}

#[test]
fn about_a_tenth_of_a_large_network_burns_at_the_peak() {
    let peak = Folder::new().run("--hex 200x200 --ticks 100").on.iter().map(|on| on.len()).max().unwrap();
    assert!((2800..6000).contains(&peak), "{peak}");
}

#[test]
fn a_wildfire_keeps_going() {
    let run = Folder::new().run("--hex 20x20 --ticks 3000");
    assert!(run.on.chunks(300).all(|ticks| ticks.iter().any(|on| on.len() > 10)));
}

#[test]
fn fire_runs_with_the_wind() {
    let run = Run::of_toml(
        "ticks = 12\nnetwork.hex = '41x11'\n[field]\nfuel = 1\nwind = [1, 0]\nignitions = 0\nlightning = 0\n\
         interventions = [{ tick = 1, sensor = 225, action = 'ignite' }]",
    );
    let east_of_start =
        |side: i32| run.on[11].iter().filter(|&&sensor| (sensor as i32 % 41 - 20).signum() == side).count();
    assert!(east_of_start(1) > 3 * east_of_start(-1));
}

#[test]
fn a_seed_fixes_the_field_and_values_agree_with_readings() {
    for kind in ["wildfire", "blobs", "noise"] {
        let flags = |seed| format!("--field {kind} --scatter 200 --ticks 30 --seed {seed}");
        let run = Folder::new().run(&flags(5));
        assert_ne!(run.on, Folder::new().run(&flags(6)).on);
        let World { network, mut field, .. } = Folder::new().build(&flags(5)).unwrap();
        for on in run.on {
            field.next_sample().unwrap();
            assert_eq!(
                on,
                network.mesh.sensors().filter(|&id| field.value(id).unwrap() > field.threshold()).collect()
            );
        }
    }
}

/// Stored scenarios replay only while these stay as they are.
#[test]
fn seeds_keep_their_meaning() {
    let sum = |kind| -> u32 {
        Folder::new().run(&format!("--field {kind} --scatter 300")).on.iter().flatten().sum()
    };
    assert_eq!(["wildfire", "blobs", "noise"].map(sum), [336_265, 492_565, 1_243_610]);
}

#[test]
fn noise_flips_at_its_rate() {
    for (chance, expected) in [("0", 0..1), ("0.25", 2350..2650), ("1", 10_000..10_001)] {
        let run = Folder::new().run(&format!("--field noise --hex 100x100 --ticks 1 --flip {chance}"));
        assert!(expected.contains(&run.on[0].len()), "{chance}");
    }
}

#[test]
fn interventions_by_hand_replay_from_the_scenario() {
    let calm = "ticks = 5\nnetwork.hex = '4x4'\n[field]\nignitions = 0\nlightning = 0\nspread = 0\n";
    let mut field = Scenario::parse(calm, "calm").unwrap().build().unwrap().field;
    let mut flips = Vec::new();
    for action in [None, Some(Action::Ignite), None, Some(Action::Douse), Some(Action::Ignite)] {
        assert!(action.is_none_or(|action| field.intervene(5, action)));
        flips.push(field.next_sample().unwrap().unwrap().flips);
    }
    assert_eq!(flips, [vec![], vec![5], vec![], vec![5], vec![5]]);
    let steps = [(2, "ignite"), (4, "douse"), (5, "ignite")];
    let steps = steps.map(|(tick, action)| format!("{{ tick = {tick}, sensor = 5, action = '{action}' }}"));
    assert_eq!(
        Run::of_toml(&format!("{calm}interventions = [{}]", steps.join(","))).story(),
        " | 5 | 5 |  | 5"
    );
    assert!(!Folder::new().build("--field noise").unwrap().field.intervene(5, Action::Ignite));
}

#[test]
fn drawn_frames_size_the_grid() {
    let run = Run::of_toml("field.drawn = ['''\n. # #\n # . #\n. # #\n''', \"...\\n.#.\\n...\"]");
    assert_eq!(run.story(), "1 2 3 5 7 8 | 4");
    assert_eq!(run.betti(0), [1, 1]);
}

#[test]
fn faulty_frames_are_refused() {
    let build = |network, field| Scenario::new(network, field).build();
    assert_refused(build(NetworkSpec::default(), FieldSpec::drawn(["##", "#"])), &["frame 2", "2 marks"]);
    assert_refused(build(NetworkSpec::default(), FieldSpec::drawn(["#x"])), &["frame 1", "`x`"]);
    assert_refused(build(NetworkSpec::hex(1, 2), FieldSpec::drawn(["##"])), &["2x1"]);
    assert_refused(
        build(NetworkSpec::hex(2, 2), FieldSpec::listed(vec![vec![], vec![4]])),
        &["tick 2", "below 4"],
    );
}

#[test]
fn an_explicit_network_and_listed_frames_survive_saving() {
    let network = Folder::new().run("--scatter 30").network;
    let scenario = Scenario::new((&network).into(), FieldSpec::listed(vec![vec![3, 1], vec![], vec![2]]));
    let run = Run::of_toml(&scenario.to_toml().unwrap());
    assert_eq!(run.story(), "1 3 |  | 2");
    assert_eq!(run.network, network);
}
