use crate::support::*;
use bettinet_radio::{
    mac::{FrameKind, TxStatus},
    medium::{LossCause, Request},
};

const LPL: &str = "chip = 'cc2420'\nmac = 'lpl'";

#[test]
fn an_idle_network_has_no_events_and_the_published_duty_cycle() {
    for chip in ["cc2420", "nrf52840", "ns3"] {
        let channel = hex(&format!("chip = '{chip}'\nmac = 'lpl'"), 1, 3);
        assert_eq!(channel.next_event_time(), None);
        let duty_cycle = channel.usage(4, 3600 * SECOND).times.duty_cycle().unwrap();
        assert!((0.004..0.008).contains(&duty_cycle), "{chip}: {duty_cycle}");
    }
}

#[test]
fn a_lone_broadcast_reaches_every_neighbour_once_whatever_its_phase() {
    for (seed, length) in (0..300).zip([0, 1, 20, 116].into_iter().cycle()) {
        for chip in ["cc2420", "ns3", "cc1350"] {
            let mut channel = hex(&format!("chip = '{chip}'\nmac = 'lpl'"), seed, 3);
            channel.submit(0, 4, Request { to: None, payload: &vec![0; length], tag: 0 });
            let log = Log::of(&mut channel);
            assert_eq!(log.deliveries.len(), 6, "{chip}, seed {seed}");
            assert_eq!(log.losses, [], "{chip}, seed {seed}");
        }
    }
}

#[test]
fn a_learned_phase_saves_most_strobes() {
    let mut first = 0;
    let mut later = 0;
    for seed in 0..40 {
        let mut channel = row(LPL, seed, &[0.0, 40.0]);
        channel.submit(0, 0, request(Some(1), 0));
        first += Log::of(&mut channel).sent.len();
        for minute in 1..=20 {
            channel.submit(minute * 60_001 * MILLISECOND, 0, request(Some(1), 0));
        }
        let log = Log::of(&mut channel);
        assert_eq!(log.statuses(), [TxStatus::Success; 20]);
        assert!(log.sent.iter().all(|sent| sent.kind != FrameKind::Retry));
        later += log.sent.len() / 20;
    }
    assert!(later * 3 < first, "{later} frames against {first}");
}

#[test]
fn a_queue_for_one_receiver_goes_in_one_wake_up() {
    let mut channel = row(LPL, 1, &[0.0, 40.0]);
    for tag in 0..10 {
        channel.submit(0, 0, request(Some(1), tag));
    }
    let log = Log::of(&mut channel);

    assert_eq!(log.deliveries.iter().map(|delivery| delivery.tag).collect::<Vec<_>>(), Vec::from_iter(0..10));
    assert!(log.deliveries[9].time - log.deliveries[0].time < 50 * MILLISECOND);
}

#[test]
fn a_receiver_without_power_costs_one_loss_for_each_train() {
    let mut channel = row(LPL, 1, &[0.0, 40.0]);
    channel.set_power(0, 1, false, &mut ());
    channel.submit(0, 0, request(Some(1), 0));
    let log = Log::of(&mut channel);

    assert_eq!(log.losses.iter().map(|loss| loss.cause).collect::<Vec<_>>(), [LossCause::PoweredOff; 4]);
    assert_eq!(log.statuses(), [TxStatus::NoAck]);
}

#[test]
fn a_reset_forgets_what_came_before() {
    let mut channel = row(LPL, 1, &[0.0, 40.0]);
    channel.submit(0, 0, request(None, 0));
    channel.run_until(SECOND, &mut ());
    channel.reset_usage(SECOND);

    let usage = channel.usage(0, 2 * SECOND);
    assert_eq!(usage.counters, Default::default());
    assert_eq!(usage.times.listen, 16 * (192_000 + 128_000));
    assert_eq!(usage.times.total(), SECOND);
}
