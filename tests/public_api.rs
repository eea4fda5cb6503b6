//! The built-in protocols have no privileges: their source builds here, in a crate of its own, against the public API.

// Whatever the source takes from the node's crate must so be offered by `bettinet`.
extern crate alloc;
extern crate bettinet as bettinet_node;

#[path = "../crates/protocol/src/central/mod.rs"]
mod central;
#[path = "../crates/protocol/src/contour/mod.rs"]
mod contour;
#[path = "../crates/protocol/src/history.rs"]
mod history;
#[path = "../crates/protocol/src/neighbourhood.rs"]
mod neighbourhood;
#[path = "../crates/protocol/src/triangles.rs"]
#[expect(dead_code, reason = "census and paper use the rest")]
mod triangles;

use bettinet::{
    Emulation, Firmware, Network, Sample, TickRecord,
    settings::{Engine, ProtocolName, Settings},
};
use central::{Central, FieldMap};
use contour::{Contour, RunningSum};

fn ticks(firmware: &Firmware, settings: &Settings) -> Vec<TickRecord> {
    let mut emulation = Emulation::start(Network::hex(7, 7), firmware, settings).unwrap();
    let flips = |tick: u32| (0..49).filter(|sensor| (sensor * sensor + 3 * tick * sensor) % 7 < 3).collect();
    let ticks = (0..10).map(|tick| emulation.step(Sample::new(flips(tick))).unwrap()).collect();
    assert!(emulation.finish().passed());
    ticks
}

#[test]
fn contour_and_central_as_a_user_would_build_them_give_the_ticks_of_the_built_in_ones() {
    let own = [
        (
            ProtocolName::Contour,
            Firmware::with_base_station("own", Contour::claims(), Contour::default, |_, _| {
                RunningSum::default()
            }),
        ),
        (
            ProtocolName::Central,
            Firmware::with_base_station("own", Central::claims(false), || Central::new(false), FieldMap::new),
        ),
    ];
    for (name, firmware) in own {
        let mut settings = Settings::default();
        settings.engine.kind = Engine::Sim;
        settings.faults = serde_json::from_str(r#"{"deaths": [{"sensor": 24, "tick": 3}]}"#).unwrap();
        settings.protocol.name = name;
        assert_eq!(ticks(&firmware, &settings), ticks(&Firmware::built_in(&settings.protocol), &settings));
    }
}
