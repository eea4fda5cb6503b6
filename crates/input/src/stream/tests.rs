//! A broker's messages and the wall clock, with made-up moments. `tests/cli/streams` has standard input.

use super::Cause::{Ahead, Malformed, Overflow, Oversized, Repeated, Retained, Unknown};
use super::{Message, ReadingStream, StreamOptions, StreamSettings};
use crate::{Column, CommonOptions, PositionOptions, ReadingsOptions, Sensors, limits};
use bettinet_topology::SensorId;
use std::time::{Duration, Instant, UNIX_EPOCH};

/// 2024-01-01 00:00 UTC, which is second 0 of every test.
const NEW_YEAR: u64 = 1_704_067_200;

struct Subscription {
    stream: ReadingStream,
    began: Instant,
}

fn message(second: u64, topic: &str, payload: &str) -> Message {
    Message {
        topic: topic.into(),
        payload: Some(payload.into()),
        arrival: UNIX_EPOCH + Duration::from_secs(NEW_YEAR + second),
        is_retained: false,
        is_redelivered: false,
    }
}

impl Subscription {
    fn new(step: &str, options: StreamOptions) -> Self {
        Self::with_columns(step, options, ReadingsOptions::default())
    }

    fn with_columns(step: &str, options: StreamOptions, columns: ReadingsOptions) -> Self {
        let settings = StreamSettings {
            stream: &options,
            readings: &columns,
            positions: &PositionOptions::default(),
            common: &CommonOptions { step: Some(step.parse().unwrap()), ..CommonOptions::default() },
        };
        let (mut stream, _) = ReadingStream::new(Sensors::Numbered(9), settings, &mut Vec::new()).unwrap();
        stream.set_filter("air/1/#");
        Self { stream, began: Instant::now() }
    }

    fn by_minute() -> Self {
        Self::new("1min", StreamOptions::default())
    }

    fn moment(&self, second: u64) -> Instant {
        self.began + Duration::from_secs(second)
    }

    fn send(&mut self, second: u64, topic: &str, payload: &str) {
        self.stream.offer_message(message(second, topic, payload), self.moment(second));
    }

    /// A reading with the value 9 that arrives at `second`.
    fn send_dated(&mut self, second: u64, time: u64, sensor: SensorId) {
        self.send(second, "air/1", &format!(r#"{{"time": {time}, "sensor": {sensor}, "value": 9}}"#));
    }

    /// The sensors and values of each further tick that has ended by then.
    fn ticks_at(&mut self, second: u64) -> Vec<Vec<(SensorId, f64)>> {
        self.stream.pass_time(self.moment(second));
        let ticks = std::iter::from_fn(|| self.stream.next_tick());
        ticks.map(|tick| tick.values.iter().map(|entry| (entry.sensor, entry.value)).collect()).collect()
    }

    fn finish(mut self) -> (ReadingStream, String) {
        let mut notes = Vec::new();
        self.stream.finish(&mut notes);
        (self.stream, notes.join("\n"))
    }
}

#[test]
fn a_bare_value_is_named_by_its_topic_and_timed_on_arrival() {
    let mut air = Subscription::by_minute();
    air.send(10, "air/1/4/pm25", "12.5\n");
    air.send(20, "air/1/5/pm25", "7\0");
    air.send(30, "air/1/6/pm25", "ON");
    air.send(61, "air/1/4/pm25", "\"1.250\"");
    assert_eq!(air.ticks_at(61), [[(4, 12.5), (5, 7.0), (6, 1.0)]]);
    assert_eq!(air.ticks_at(125), [[(4, 1.25)]]);
}

#[test]
fn a_topic_that_is_unclear_or_of_another_quantity_gives_no_reading() {
    let mut air = Subscription::by_minute();
    air.send(0, "air/1/4/pm25", "12");
    air.send(1, "air/1/4/battery", "98");
    air.send(2, "air/1/2/3", "50");
    air.send(3, "air/1/attic/pm25", "50");
    air.send(4, "air/1/4/pm25", "");
    assert_eq!(air.ticks_at(70), [[(4, 12.0)]]);
    let (stream, notes) = air.finish();
    assert_eq!((stream.used(), stream.rejected(Malformed), stream.rejected(Unknown)), (1, 3, 1));
    assert!(notes.contains("subscribe to one quantity"), "{notes}");
}

fn column(name: &str) -> Option<Column> {
    Some(Column(name.into()))
}

#[test]
fn only_a_reading_that_is_used_binds_its_topic() {
    let columns = ReadingsOptions {
        value_column: column("Dust.PM10"),
        time_column: column("@arrival"),
        ..Default::default()
    };
    let mut air = Subscription::with_columns("1min", StreamOptions::default(), columns);
    air.send(0, "air/1/4/STATE", r#"{"Heap": 25}"#);
    air.send(0, "air/1/5/STATE", r#"{"Dust": {"PM10": null}}"#);
    air.send(0, "air/1/6/POWER", "ON");
    air.send(60, "air/1/4/SENSOR", r#"{"Dust": {"PM10": 12}}"#);
    air.send(1, "air/1/7/LOG", r#"{"Dust": {"PM10": 99}}"#);
    for sensor in 5..8 {
        air.send(61, &format!("air/1/{sensor}/SENSOR"), r#"{"Dust": {"PM10": 12}}"#);
    }
    air.send(62, "air/1/6/POWER", "OFF");
    assert_eq!(air.ticks_at(130)[1], [(4, 12.0), (5, 12.0), (6, 12.0), (7, 12.0)]);
}

#[test]
fn a_name_in_the_payload_does_not_join_two_quantities() {
    let mut air = Subscription::by_minute();
    let payload = |value| format!(r#"{{"time": {NEW_YEAR}, "sensor": 4, "value": {value}}}"#);
    air.send(0, "air/1/4/pm25", &payload(12));
    air.send(0, "air/1/4/battery", &payload(98));
    assert_eq!(air.ticks_at(70), [[(4, 12.0)]]);
}

#[test]
fn an_id_that_is_not_the_topics_sensor_needs_a_flag() {
    let follow = |id_column| {
        let columns = ReadingsOptions { id_column, ..ReadingsOptions::default() };
        let mut air = Subscription::with_columns("1min", StreamOptions::default(), columns);
        air.send(0, "air/1/4/status", &format!(r#"{{"id": 0, "time": {NEW_YEAR}, "value": 12}}"#));
        (air.ticks_at(70).concat(), air.finish().1)
    };
    let (values, notes) = follow(None);
    assert!(values.is_empty() && notes.contains("`--id-column @topic`"), "{notes}");
    assert_eq!(follow(column("@topic")).0, [(4, 12.0)]);
    assert_eq!(follow(column("id")).0, [(0, 12.0)]);
}

#[test]
fn retained_values_are_used_if_asked_for() {
    let mut air = Subscription::new("1min", StreamOptions { use_retained: true, ..StreamOptions::default() });
    air.stream.offer_message(Message { is_retained: true, ..message(0, "air/1/5", "2") }, air.moment(0));
    assert_eq!(air.ticks_at(70), [[(5, 2.0)]]);
}

#[test]
fn retained_redelivered_and_oversized_messages_reach_no_tick() {
    let mut air = Subscription::by_minute();
    let now = air.moment(0);
    air.send(0, "air/1/4", "1");
    air.stream.offer_message(Message { is_retained: true, ..message(0, "air/1/5", "2") }, now);
    air.stream.offer_message(Message { is_redelivered: true, ..message(0, "air/1/6", "3") }, now);
    air.stream.offer_message(Message { payload: None, ..message(0, "air/1/7", "") }, now);
    assert_eq!(air.ticks_at(70), [[(4, 1.0)]]);
    let (stream, _) = air.finish();
    assert_eq!(stream.used(), 1);
    assert_eq!([Retained, Repeated, Oversized].map(|cause| stream.rejected(cause)), [1, 1, 1]);
}

#[test]
fn silence_ends_a_tick_once_its_rest_and_the_lateness_have_passed() {
    let options = StreamOptions { lateness: Some("30s".parse().unwrap()), ..StreamOptions::default() };
    let mut air = Subscription::new("1min", options);
    // A day old, so only the time since its arrival can count.
    air.send_dated(0, NEW_YEAR - 86_400 + 20, 4);
    assert!(air.ticks_at(71).is_empty());
    assert_eq!(air.ticks_at(72), [[(4, 9.0)]]);
    assert_eq!(air.ticks_at(192), [[], []]);
}

#[test]
fn the_silence_option_ends_only_ticks_that_hold_readings() {
    let options = StreamOptions { silence: Some("5s".parse().unwrap()), ..StreamOptions::default() };
    let mut air = Subscription::new("1h", options);
    air.send_dated(0, NEW_YEAR, 4);
    assert!(air.ticks_at(4).is_empty());
    assert_eq!(air.ticks_at(5), [[(4, 9.0)]]);
    assert!(air.ticks_at(600).is_empty());
}

#[test]
fn times_without_a_unit_get_no_empty_ticks_from_the_wall_clock() {
    let mut air = Subscription::new("1", StreamOptions::default());
    air.send_dated(0, 1, 4);
    assert!(air.ticks_at(9).is_empty());
    assert_eq!(air.ticks_at(3600), [[(4, 9.0)]]);
}

#[test]
fn an_outage_is_no_silence_so_what_the_broker_kept_is_on_time() {
    let mut air = Subscription::by_minute();
    air.send_dated(0, NEW_YEAR, 4);
    air.stream.reconnect(air.moment(600));
    assert!(air.ticks_at(601).is_empty());
    air.send_dated(602, NEW_YEAR + 30, 5);
    air.send_dated(602, NEW_YEAR + 60, 5);
    assert_eq!(air.ticks_at(602), [[(4, 9.0), (5, 9.0)]]);
}

#[test]
fn one_sensor_is_believed_after_a_silence_as_long_as_its_gap() {
    let mut air = Subscription::by_minute();
    air.send_dated(0, NEW_YEAR, 4);
    assert_eq!(air.ticks_at(3599).len(), 59);
    air.send_dated(3600, NEW_YEAR + 3600, 4);
    assert_eq!(air.ticks_at(3662), [vec![], vec![(4, 9.0)]]);
}

#[test]
fn silence_does_not_start_a_stream_at_an_unlikely_date() {
    let mut air = Subscription::by_minute();
    air.send_dated(0, NEW_YEAR + 70 * 365 * 86_400, 3);
    assert!(air.ticks_at(600).is_empty());
    air.send_dated(600, NEW_YEAR + 600, 4);
    assert_eq!(air.ticks_at(662), [[(4, 9.0)]]);
    assert_eq!(air.finish().0.rejected(Ahead), 1);
}

#[test]
fn a_tick_that_never_ends_holds_a_bounded_number_of_readings() {
    let mut air = Subscription::by_minute();
    let room = limits::OPEN_READINGS + 4 * 9;
    for value in 0..room + 5 {
        air.send(0, "air/1/4", &value.to_string());
    }
    assert_eq!(air.finish().0.rejected(Overflow), 5);
}

#[test]
fn a_flood_of_bad_messages_makes_few_notices() {
    let mut air = Subscription::by_minute();
    for count in 0..1000 {
        air.send(0, "air/1/4", &format!("fault {count}"));
    }
    assert_eq!(air.stream.take_notices().len(), 4);
    assert_eq!(air.finish().0.rejected(Malformed), 1000);
}

#[test]
fn ten_digits_are_a_date_or_a_unix_time_by_the_stream_alone() {
    let first_label = |times: &[u64]| {
        let mut air = Subscription::new("1h", StreamOptions::default());
        for &time in times {
            air.send_dated(0, time, 4);
        }
        air.stream.end(air.moment(0)).unwrap();
        (air.stream.next_tick().unwrap().label, air.stream.used())
    };
    assert_eq!(first_label(&[2_024_013_113]), ("2024-01-31T13:00:00".into(), 1));
    assert_eq!(first_label(&[1_899_010_112]), ("2030-03-06T06:00:00Z".into(), 1));
    assert_eq!(first_label(&[2_024_013_099, 2_024_013_113]), ("2034-02-20T01:00:00Z".into(), 2));
}

#[test]
fn a_repeated_value_that_stands_far_is_named_while_the_stream_runs() {
    let mut air = Subscription::by_minute();
    for second in 0..240 {
        let value = if second % 50 == 0 { -127 } else { second as i32 % 9 };
        air.send(second, "air/1/4", &value.to_string());
    }
    air.ticks_at(240);
    assert!(air.stream.take_notices().concat().contains("`--missing -127`"));
}
