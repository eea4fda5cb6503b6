use super::{
    fake_radio::{FakeRadio, MICROSECOND, TIMING},
    lpl::Lpl,
    transceiver::{FrameKind, Heard, TxStatus},
};

const MILLISECOND: u64 = 1000 * MICROSECOND;

fn start(queue: &[Option<u32>]) -> (Lpl, FakeRadio) {
    let mut radio = FakeRadio { queue: queue.iter().copied().collect(), ..FakeRadio::default() };
    let mut mac = Lpl::new(50 * MILLISECOND, TIMING.check_interval);
    mac.power_on(&mut radio);
    mac.handle_request(&TIMING, &mut radio);
    (mac, radio)
}

fn run_until_sent(frames: usize, mac: &mut Lpl, radio: &mut FakeRadio) {
    while radio.sent.len() < frames && radio.advance() {
        mac.handle_timer(&TIMING, radio);
    }
}

fn acknowledge(mac: &mut Lpl, radio: &mut FakeRadio) {
    radio.now += (192 + 1184 + 192 + 352) * MICROSECOND;
    mac.handle_frame(Heard::OwnAck, &TIMING, radio);
}

#[test]
fn a_broadcast_is_repeated_for_just_over_one_interval() {
    let (mut mac, mut radio) = start(&[None]);
    run_until_sent(usize::MAX, &mut mac, &mut radio);

    let (last_start, last) = radio.sent[radio.sent.len() - 1];
    assert!(last.is_last);
    assert_eq!(radio.sent[1].0 - radio.sent[0].0, (1184 + 512) * MICROSECOND);
    assert!((125 * MILLISECOND..128 * MILLISECOND).contains(&(last_start - radio.sent[0].0)));
    assert_eq!(radio.confirms, [(TxStatus::Success, false)]);
    assert!(!radio.is_awake);
}

#[test]
fn a_signal_far_from_a_check_sets_no_timer() {
    let (mut mac, mut radio) = start(&[]);
    radio.now = 20 * MILLISECOND;
    mac.handle_signal(&TIMING, &mut radio);
    assert_eq!(radio.timer, None);

    radio.now = 49 * MILLISECOND;
    mac.handle_signal(&TIMING, &mut radio);
    assert_eq!(radio.timer, Some(50 * MILLISECOND));
}

#[test]
fn the_next_unicast_starts_just_before_the_learned_phase() {
    let (mut mac, mut radio) = start(&[Some(7)]);
    run_until_sent(30, &mut mac, &mut radio);
    acknowledge(&mut mac, &mut radio);
    radio.queue.push_back(Some(7));
    mac.handle_request(&TIMING, &mut radio);
    run_until_sent(31, &mut mac, &mut radio);

    let lead = radio.sent[29].0 + TIMING.check_interval - radio.sent[30].0;
    assert!((1696 * MICROSECOND..7 * MILLISECOND).contains(&lead), "{lead}");
}

#[test]
fn two_short_trains_without_an_ack_are_followed_by_two_whole_ones() {
    let (mut mac, mut radio) = start(&[Some(7)]);
    run_until_sent(1, &mut mac, &mut radio);
    acknowledge(&mut mac, &mut radio);
    radio.queue.push_back(Some(7));
    mac.handle_request(&TIMING, &mut radio);
    run_until_sent(usize::MAX, &mut mac, &mut radio);

    let trains = radio.sent[1..].split_inclusive(|(_, frame)| frame.is_last);
    assert_eq!(trains.map(|train| train.len() > 70).collect::<Vec<_>>(), [false, false, true, true]);
    assert_eq!(radio.confirms[1], (TxStatus::NoAck, false));
}

#[test]
fn a_second_frame_for_the_same_receiver_follows_at_once() {
    let (mut mac, mut radio) = start(&[Some(7), Some(7)]);
    run_until_sent(1, &mut mac, &mut radio);
    acknowledge(&mut mac, &mut radio);
    let acknowledged_at = radio.now;
    run_until_sent(2, &mut mac, &mut radio);

    assert!(radio.sent[0].1.pending);
    assert!(!radio.sent[1].1.pending);
    assert_eq!(radio.sent[1].1.kind, FrameKind::Data);
    assert_eq!(radio.sent[1].0, acknowledged_at + 512 * MICROSECOND);
}

#[test]
fn a_channel_that_stays_busy_fails_the_request() {
    let (mut mac, mut radio) = start(&[Some(7)]);
    radio.is_busy = true;
    run_until_sent(1, &mut mac, &mut radio);

    assert_eq!(radio.sent, []);
    assert_eq!(radio.confirms, [(TxStatus::ChannelAccessFailure, true)]);
    assert!(!radio.is_awake);
}

#[test]
fn a_late_ack_does_not_move_a_phase_that_works() {
    let (mut mac, mut radio) = start(&[Some(7)]);
    let mut first_strobes = Vec::new();
    for strobes in [30, 9, 1] {
        let sent_before = radio.sent.len();
        run_until_sent(sent_before + strobes, &mut mac, &mut radio);
        first_strobes.push(radio.sent[sent_before].0 % TIMING.check_interval);
        acknowledge(&mut mac, &mut radio);
        radio.queue.push_back(Some(7));
        mac.handle_request(&TIMING, &mut radio);
    }
    assert_eq!(radio.confirms, [(TxStatus::Success, false); 3]);
    assert_eq!(first_strobes[1], first_strobes[2]);
}
