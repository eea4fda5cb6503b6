use crate::support::{Folder, Run, assert_refused, encodings, with_flags};
use bettinet_scenario::Scenario;

#[test]
fn a_saved_scenario_loads_as_it_was() {
    for flags in [
        "--seed 18446744073709551615",
        "--sensors s.csv --readings r.csv --threshold 1.5 --id-column 3 --step 90min --missing -9 --longest-link 2mi",
        "--firms f.csv --bbox -120,34,-118.5,35 --confidence high --spacing 0.75km --burn-time 0.5s",
    ] {
        let scenario = with_flags(Scenario::default(), flags.split(' ')).unwrap();
        assert_eq!(Scenario::parse(&scenario.to_toml().unwrap(), "saved").unwrap(), scenario);
    }
}

#[test]
fn a_fault_gets_its_place_and_a_way_out() {
    for (text, words) in [
        ("seed = 1\n[field]\n  treshold = 2", ["s.toml:3:3", "did you mean `threshold`"]),
        ("[netwrok]", ["s.toml:1:2", "did you mean `network`"]),
        ("[field]\nkind = 'wildfier'", ["s.toml:2:8", "did you mean `wildfire`"]),
        ("[protocol]\nname = 'xyz'", ["s.toml:2:8", "census, paper"]),
        ("[network]\nhex = '4 by 4'", ["s.toml:2:7", "48x32"]),
        ("\n[faults]\nloss = 2", ["s.toml:3:1", "from 0 to 1"]),
        ("[field]\nkind = 'blobs'\nfuel = 0.5", ["s.toml:3:1", "does nothing with blobs"]),
        ("ticks = -3", ["s.toml:1:9", "whole number"]),
        ("[field]\nfuel = 0,5", ["s.toml:2:", "with a point"]),
        ("description = “fire”", ["s.toml:1:", "straight quotes"]),
        ("[network]\nsensors = \"C:\\data\\s.csv\"", ["s.toml:2:", "single quotes"]),
        ("novelty = 1\nformat = 2", ["s.toml:2:1", "upgrade"]),
        ("# nothing", ["s.toml", "no setting"]),
    ] {
        assert_refused(Scenario::parse(text, "s.toml"), &words);
    }
}

#[test]
fn every_encoding_loads_alike() {
    let text = "description = 'Forêt'\n[field]\ndrawn = ['''\n#.\n.#\n''']\n";
    for bytes in encodings(text) {
        let folder = Folder::new().with("s.toml", bytes);
        assert_eq!(Scenario::load(folder.path("s.toml")), Scenario::parse(text, "plain"));
    }
}

#[test]
fn paths_are_relative_to_the_scenario_file() {
    let folder =
        Folder::new().with("s.toml", "network.sensors = 'two.csv'").with("two.csv", "id,x,y\na,0,0\nb,1,0");
    let run = Run::of(Scenario::load(folder.path("s.toml")).unwrap().build().unwrap());
    assert_eq!(run.network.names, ["a", "b"]);
}
