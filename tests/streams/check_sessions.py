"""A session on a real broker never brings wrong readings, nor hides a loss. Usage: check_sessions.py BINARY"""

import json
import signal
import subprocess

from fixture import BINARY, GRID, OPEN, PERSISTENT, Fixture, perform_all, reading
from mosquitto import Mosquitto, wait_until

SAME_ID = ["--mqtt-client-id", "town"]
MISSING = "readings may be missing from"


def counting(broker: Mosquitto, topic: str = "air") -> list[str]:
    """The flags for times that just count, with no tick ended by the wall clock."""
    return [*GRID, "--mqtt", broker.url(topic), "--step", "1", "--silence", "1h"]


def one_by_one(start: int, end: int) -> list[str]:
    """At each of these times, the sensor of that number turns on."""
    return [reading(time, time, 9) for time in range(start, end)]


def a_killed_runs_session_feeds_no_other_run(fixture: Fixture) -> None:
    broker = fixture.broker(OPEN)
    killed = fixture.follow(*counting(broker, "battery"), *SAME_ID)
    killed.process.kill()
    killed.process.wait()
    broker.publish_lines("battery", [reading(1, 20, 98)])
    broker.publish_lines("air", [reading(1, 21, 98)])
    run = fixture.follow(*counting(broker), *SAME_ID, "--ticks", "1")
    broker.publish_lines("battery", [reading(1, 22, 98)])
    broker.publish_lines("air", one_by_one(1, 3))
    run.expect_exit(0)
    assert (run.turned_on(), run.counts()) == ([[1]], {"used": 1})


def what_another_client_subscribed_to_is_dropped(fixture: Fixture) -> None:
    broker = fixture.broker(OPEN)
    run = fixture.follow(*counting(broker), *SAME_ID, "--ticks", "1")
    run.process.send_signal(signal.SIGSTOP)
    broker.open_session("battery", "town")
    broker.publish_lines("battery", [reading(1, 20, 98)])
    broker.publish_lines("air", one_by_one(1, 3))
    run.process.send_signal(signal.SIGCONT)
    run.expect_exit(0)
    assert run.turned_on() == [[1]]


def two_runs_with_one_id_both_say_that_readings_may_be_missing(fixture: Fixture) -> None:
    broker = fixture.broker(OPEN)
    runs = [each.follow(*counting(broker), *SAME_ID) for each in [fixture, fixture.beside()]]
    for run in runs:
        run.expect("two runs with one `--mqtt-client-id`")
    for run in runs:
        run.stop()
        run.expect(MISSING)


def a_client_that_takes_one_message_away_is_noticed(fixture: Fixture) -> None:
    broker = fixture.broker(OPEN)
    run = fixture.follow(*counting(broker), *SAME_ID, "--ticks", "1")
    run.process.send_signal(signal.SIGSTOP)
    broker.open_session("air", "town")
    broker.publish_lines("air", one_by_one(1, 2))
    broker.collect("air", "town")
    broker.publish_lines("air", one_by_one(2, 4))
    run.process.send_signal(signal.SIGCONT)
    run.expect_exit(0)
    run.expect(MISSING)


def readings_of_qos_0_may_be_missing_although_the_session_was_kept(fixture: Fixture) -> None:
    broker = fixture.broker(PERSISTENT)
    run = fixture.follow(*counting(broker), "--ticks", "2")
    for line in one_by_one(1, 3):
        broker.publish("air", line.encode(), "-q", "0")
    wait_until(run.ticks, "a tick")
    broker.stop()
    broker.start()
    run.expect("which keeps no readings that are sent at QoS 0")
    broker.publish_lines("air", one_by_one(3, 4))
    run.expect_exit(0)
    run.expect(f"{MISSING} 1 outage")


def a_broker_that_crashed_back_to_an_old_session_is_noticed(fixture: Fixture) -> None:
    broker = fixture.broker(PERSISTENT)
    run = fixture.follow(*counting(broker), "--ticks", "3")
    broker.stop()
    broker.start()
    broker.publish_lines("air", one_by_one(1, 4))
    wait_until(lambda: len(run.ticks()) == 2, "two ticks")
    broker.process.kill()
    broker.process.wait()
    broker.start()
    broker.publish_lines("air", one_by_one(4, 5))
    run.expect_exit(0)
    run.expect(f"{MISSING} 1 outage")


def what_a_full_queue_drops_is_noticed(fixture: Fixture) -> None:
    broker = fixture.broker(f"{OPEN}\nmax_queued_messages 10")
    run = fixture.follow(*counting(broker))
    run.process.send_signal(signal.SIGSTOP)
    broker.publish_lines("air", [reading(count // 20, 0, count) for count in range(60)])
    run.process.send_signal(signal.SIGCONT)
    wait_until(run.ticks, "a tick")

    def has_noticed() -> bool:
        broker.publish_lines("air", one_by_one(3, 4))
        return "has skipped messages" in run.notes()

    wait_until(has_noticed, "the note")
    run.stop()
    run.expect(MISSING)


def resume_after(ending: signal.Signals, fixture: Fixture) -> None:
    broker = fixture.broker(f"{OPEN}\nlog_type all")
    broker.open_session("ticks")
    flags = [*counting(broker), "--publish", "ticks", "--ticks", "5"]
    first = fixture.follow(*flags)
    broker.publish_lines("air", one_by_one(1, 4))
    wait_until(lambda: broker.log().count("Sending PUBACK to bettinet") == 2, "two published ticks")
    first.process.send_signal(ending)
    first.process.wait()
    broker.publish_lines("air", one_by_one(4, 6))
    run = fixture.follow(*flags, "--resume")
    broker.publish_lines("air", one_by_one(6, 7))
    run.expect_exit(0)

    assert run.turned_on() == [[3], [4], [5]]
    run.expect("5 of 5 ticks verified, no mismatch\n")
    recorded = (fixture.folder / "record/ticks.jsonl").read_text().splitlines()
    assert broker.collect("ticks") == recorded == fixture.ticks_of("record/scenario.toml")


def a_stopped_run_is_resumed_with_nothing_lost(fixture: Fixture) -> None:
    resume_after(signal.SIGTERM, fixture)


def a_killed_run_is_resumed_with_nothing_lost(fixture: Fixture) -> None:
    resume_after(signal.SIGKILL, fixture)


def a_kill_with_a_backlog_loses_and_doubles_nothing(fixture: Fixture) -> None:
    """Nobody reads the first run's ticks, so it stands still while it acknowledges the readings."""
    broker = fixture.broker(f"{PERSISTENT}\nlog_type all")
    flags = [*counting(broker), "--ticks", "999"]
    command = [BINARY, "run", *flags, "--jsonl", "--out", "record"]
    readings = [(time, time % 36, time % 11) for time in range(1, 1001)]
    with subprocess.Popen(
        command, cwd=fixture.folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as first:
        fixture.stack.callback(first.kill)
        wait_until(lambda: "Sending SUBACK" in broker.log(), "the subscription")
        broker.publish_lines("air", [reading(*each) for each in readings[:900]])
        wait_until(lambda: broker.log().count("Received PUBACK from bettinet") == 900, "the acknowledgements")
        first.kill()
    assert len((fixture.folder / "record/ticks.jsonl").read_text().splitlines()) < 800
    run = fixture.follow(*flags, "--resume")
    broker.publish_lines("air", [reading(*each) for each in readings[900:]])
    run.expect_exit(0)

    assert run.counts() == {"used": 999, "resumptions": 1}
    assert not list(fixture.folder.glob("record/stream-spool*"))
    rows = (fixture.folder / "record/stream-readings.csv").read_text().splitlines()[1:]
    assert rows == [",".join(map(str, each)) for each in readings[:999]]


def a_resumed_run_keeps_its_topics_and_names_a_session_that_is_gone(fixture: Fixture) -> None:
    broker = fixture.broker(OPEN)
    flags = counting(broker, "air/#")
    first = fixture.follow(*flags, "--ticks", "1")
    broker.publish_lines("air/1/pm25", [reading(1, 1, 9), reading(2, 1, 9)])
    first.expect_exit(0)
    run = fixture.follow(*flags, "--ticks", "2", "--resume")
    broker.publish_lines("air/1/battery", [reading(2, 1, -50)])
    broker.publish_lines("air/1/pm25", [reading(3, 1, 9)])
    run.expect_exit(0)
    assert json.loads(run.ticks()[0])["truth"] == [1, 0]
    assert run.counts() == {"used": 2, "malformed": 1, "resumptions": 1, "sessions_lost": 1}


perform_all(
    [
        a_killed_runs_session_feeds_no_other_run,
        what_another_client_subscribed_to_is_dropped,
        two_runs_with_one_id_both_say_that_readings_may_be_missing,
        a_client_that_takes_one_message_away_is_noticed,
        readings_of_qos_0_may_be_missing_although_the_session_was_kept,
        a_broker_that_crashed_back_to_an_old_session_is_noticed,
        what_a_full_queue_drops_is_noticed,
        a_stopped_run_is_resumed_with_nothing_lost,
        a_killed_run_is_resumed_with_nothing_lost,
        a_kill_with_a_backlog_loses_and_doubles_nothing,
        a_resumed_run_keeps_its_topics_and_names_a_session_that_is_gone,
    ]
)
