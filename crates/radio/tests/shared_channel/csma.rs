use crate::support::*;
use bettinet_radio::{
    Layout,
    mac::{FrameKind, TxStatus},
    medium::{Interferer, LossCause},
};
use bettinet_topology::Network;

const CC2420: &str = "chip = 'cc2420'";

#[test]
fn a_unicast_is_delivered_acknowledged_and_charged() {
    let mut channel = row(CC2420, 1, &[0.0, 30.0]);
    channel.submit(0, 0, request(Some(1), 5));
    let log = Log::of(&mut channel);

    let [data, ack] = log.sent[..] else { panic!("{:?}", log.sent) };
    assert_eq!(data.end - data.start, 117 * 32_000);
    assert_eq!(log.deliveries, [Delivery { time: data.end + 100, to: 1, tag: 5 }]);
    assert_eq!(ack.start, data.end + 100 + 192_000);
    assert_eq!(log.statuses(), [TxStatus::Success]);

    let sender = channel.usage(0, SECOND).times;
    assert_eq!([sender.send, sender.receive, sender.sleep], [117 * 32_000, 11 * 32_000, 0]);
    assert_eq!(sender.total(), SECOND);
    assert_eq!(channel.usage(1, SECOND).counters.acks, 1);
}

#[test]
fn a_frame_whose_acks_are_lost_is_delivered_once() {
    let mut channel = row(CC2420, 1, &[0.0, 30.0]);
    channel.submit(0, 0, request(Some(1), 5));
    let mut log = Log { acks_to_refuse: 2, ..Log::default() };
    channel.run_until(u64::MAX, &mut log);

    assert_eq!(log.deliveries.len(), 1);
    assert_eq!(log.losses.iter().filter(|loss| loss.at == 0 && loss.cause == LossCause::Refused).count(), 2);
    assert_eq!(log.statuses(), [TxStatus::Success]);
    assert_eq!(channel.usage(0, SECOND).counters.retries, 2);
}

#[test]
fn hidden_senders_collide_and_each_loss_names_the_other() {
    let mut channel = row(CC2420, 1, &[0.0, 55.0, 110.0]);
    channel.submit(0, 0, request(None, 0));
    channel.submit(0, 2, request(None, 2));
    let log = Log::of(&mut channel);

    let [first, second] = log.sent[..] else { panic!("{:?}", log.sent) };
    for (lost, other) in [(first, second), (second, first)] {
        let cause = LossCause::Collision { with: Some(Interferer { from: other.from, frame: other.id }) };
        assert!(log.losses.contains(&Loss { at: 1, frame: lost.id, cause }), "{:?}", log.losses);
    }
    assert_eq!(channel.usage(1, SECOND).counters.collisions, 2);
}

#[test]
fn a_link_that_is_too_long_loses_frames_without_a_collision() {
    let mut channel = row(CC2420, 1, &[0.0, 84.0]);
    channel.submit(0, 0, request(Some(1), 0));
    let log = Log::of(&mut channel);

    assert_eq!(log.losses.iter().map(|loss| loss.cause).collect::<Vec<_>>(), [LossCause::TooWeak; 4]);
    assert_eq!(log.statuses(), [TxStatus::NoAck]);
}

#[test]
fn a_link_of_any_length_works_with_fitted_power() {
    for mac in ["csma", "lpl"] {
        let profile = profile(&format!("chip = 'cc2420'\nfit_range = true\nmac = '{mac}'"), 1);
        let Network { mesh, positions, .. } = Network::hex(2, 1);
        let layout = Layout::plan(&profile, &mesh, &positions, Some(900e3)).unwrap();
        let mut channel = Channel::new(&profile, &mesh, &layout).unwrap();
        channel.submit(0, 0, request(Some(1), 0));
        assert_eq!(Log::of(&mut channel).statuses(), [TxStatus::Success]);
    }
}

#[test]
fn a_power_cut_drops_the_queue_and_spoils_the_frame_on_the_air() {
    let mut channel = row(CC2420, 1, &[0.0, 30.0]);
    let mut log = Log::default();
    channel.submit(0, 0, request(Some(1), 0));
    channel.submit(0, 0, request(Some(1), 1));
    channel.submit(SECOND, 0, request(Some(1), 2));
    channel.set_power(3 * MILLISECOND, 0, false, &mut log);
    channel.set_power(10 * MILLISECOND, 0, true, &mut log);
    channel.submit(0, 0, request(Some(1), 3));
    channel.run_until(u64::MAX, &mut log);

    assert_eq!(log.losses, [Loss { at: 1, frame: 0, cause: LossCause::PoweredOff }]);
    assert_eq!(log.deliveries.iter().map(|delivery| delivery.tag).collect::<Vec<_>>(), [3]);
    assert_eq!(log.confirms.len(), 1);
    assert_eq!(channel.usage(0, 2 * SECOND).times.total(), 2 * SECOND - 7 * MILLISECOND);
    assert!(channel.is_idle());
}

#[test]
fn a_horizon_stops_the_run_at_the_first_delivery() {
    let mut channel = row(CC2420, 1, &[0.0, 30.0]);
    channel.submit(0, 0, request(Some(1), 0));
    let mut log = Log { stops_at_first_delivery: true, ..Log::default() };
    channel.run_until(u64::MAX, &mut log);

    assert_eq!(channel.now(), log.deliveries[0].time);
    assert!(!channel.is_idle());
    assert_eq!(Log::of(&mut channel).sent[0].kind, FrameKind::Ack);
}

#[test]
fn earshot_does_not_grow_with_the_network() {
    let most_in_earshot = |side: u32| {
        let channel = hex(CC2420, 1, side);
        (0..side * side).map(|sensor| channel.in_earshot(sensor)).max().unwrap()
    };
    assert!((80..180).contains(&most_in_earshot(40)));
    assert!((80..180).contains(&most_in_earshot(80)));
}

#[test]
fn a_network_too_dense_for_memory_is_refused() {
    let profile = profile(CC2420, 1);
    let Network { mesh, positions, .. } = Network::hex(160, 160);
    let layout = Layout::plan(&profile, &mesh, &positions, Some(0.1)).unwrap();
    let error = Channel::new(&profile, &mesh, &layout).err().unwrap();
    assert_eq!(error.sensors, 25_600);
}
