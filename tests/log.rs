//! The log of a running network. A test program of its own, since a process has only one log.

use bettinet::{
    Emulation, Firmware, Network, Sample,
    settings::{Engine, Settings},
};
use bettinet_emulator::Options;
use std::{
    sync::atomic::{AtomicBool, Ordering},
    time::Duration,
};
use tracing_subscriber::filter::LevelFilter;

const PATIENCE: Duration = Duration::from_millis(500);

#[test]
fn a_log_whose_reader_pauses_makes_no_sensor_stuck() {
    static WILL_PAUSE: AtomicBool = AtomicBool::new(false);
    let pager = || {
        if WILL_PAUSE.swap(false, Ordering::Relaxed) {
            std::thread::sleep(3 * PATIENCE);
        }
        std::io::sink()
    };
    tracing_subscriber::fmt().with_max_level(LevelFilter::DEBUG).with_writer(pager).init();
    for engine in [Engine::Actors, Engine::Sim] {
        let mut settings = Settings::default();
        settings.engine.kind = engine;
        let firmware = Firmware::built_in(&settings.protocol);
        let options = Options { patience: PATIENCE, ..Options::default() };
        let mut emulation =
            Emulation::start_with(Network::hex(3, 3).into(), &firmware, &settings, options).unwrap();
        WILL_PAUSE.store(true, Ordering::Relaxed);
        assert_eq!(emulation.step(Sample::new(vec![4])).unwrap().betti, (1, Some(0)));
        assert!(!WILL_PAUSE.load(Ordering::Relaxed), "nothing was logged");
    }
}
