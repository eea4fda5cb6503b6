use super::{Arrival, Power, Receiver, ReceiverModel, Timing};

const MICROSECOND: u64 = 1000;
const TIMING: Timing = Timing {
    modulation: crate::phy::Modulation::OQpsk,
    bit: 4000,
    overhead_bytes: 17,
    wake_up: 0,
    check_interval: 0,
    tolerance: 0.0,
};

/// A receiver whose times are in microseconds, and whose frame 0 starts at time 0.
struct Script {
    receiver: Receiver,
    model: ReceiverModel,
}

impl Script {
    fn chip() -> Self {
        Self { receiver: Receiver::new(), model: ReceiverModel::chip(TIMING, 1.0, 1.8) }
    }

    fn ns3() -> Self {
        Self { receiver: Receiver::new(), model: ReceiverModel::ns3(TIMING, 10.0) }
    }

    fn start(&mut self, time: u64, frame: u32, power: f64) -> Arrival {
        self.receiver.signal_starts(time * MICROSECOND, frame, Power::new(power), &self.model, |_| 0)
    }

    /// Whether the frame arrived with better than even odds.
    fn end(&mut self, time: u64, frame: u32, power: f64) -> bool {
        let reception = self.receiver.signal_ends(time * MICROSECOND, frame, Power::new(power), &self.model);
        reception.is_some_and(|reception| reception.survives(0.5))
    }
}

#[test]
fn an_interferer_that_ends_in_mid_frame_counts_on_a_chip_but_not_in_ns3() {
    for (mut script, arrives) in [(Script::chip(), false), (Script::ns3(), true)] {
        assert_eq!(script.start(0, 0, 100.0), Arrival::Locked);
        assert_eq!(script.start(300, 1, 1000.0), Arrival::Occupied { by: 0 });
        script.end(700, 1, 1000.0);
        assert_eq!(script.end(1184, 0, 100.0), arrives);
    }
}

#[test]
fn a_stronger_frame_takes_a_chip_over_during_the_preamble() {
    let mut script = Script::chip();
    script.start(0, 0, 100.0);
    assert_eq!(
        script.start(100, 1, 1000.0),
        Arrival::Captured { dropped: 0, dropped_power: Power::new(100.0) }
    );
    assert!(!script.end(1184, 0, 100.0));
    assert!(script.end(1284, 1, 1000.0));
    assert_eq!(script.receiver.time_receiving(2000 * MICROSECOND), 1284 * MICROSECOND);
}

#[test]
fn an_equal_interferer_destroys_a_frame_on_a_chip_but_not_in_ns3() {
    for (mut script, arrives) in [(Script::chip(), false), (Script::ns3(), true)] {
        script.start(0, 0, 100.0);
        script.start(10, 1, 100.0);
        assert_eq!(script.end(1184, 0, 100.0), arrives);
    }
}

#[test]
fn a_chip_takes_the_mean_energy_of_a_cca() {
    for (signal_ends, is_busy) in [(330, false), (400, true)] {
        let mut script = Script::chip();
        script.receiver.listen_from(0, 200 * MICROSECOND);
        assert_eq!(script.start(0, 0, 2.0), Arrival::NotListening);
        script.receiver.start_cca(300 * MICROSECOND);
        script.end(signal_ends, 0, 2.0);
        assert_eq!(script.receiver.finish_cca(428 * MICROSECOND, &script.model), is_busy);
    }
}

#[test]
fn a_receiver_fills_one_cache_line() {
    assert_eq!(size_of::<Receiver>(), 64);
}
