"""Follows a real broker, as a user would. Usage: check_mqtt.py BINARY [SHARED-FOLDER]"""

import csv
import json
import random
import signal
import subprocess
import sys
import time
from datetime import datetime, timedelta
from pathlib import Path

from fixture import BINARY, GRID, OPEN, PERSISTENT, Fixture, perform_all, reading
from mosquitto import HOST, wait_until

PASSWORD = "correct-horse"


def check_across_restarts(fixture: Fixture, table: Path, flags: list[str]) -> None:
    """The broker restarts once in the middle of a tick, and once with readings stored and under way."""
    with table.open() as file:
        header, *rows = csv.reader(file)
    cells = [(row[0], name, cell) for row in rows for name, cell in zip(header[1:], row[1:], strict=True)]
    messages = [reading(moment, name, float(cell)) for moment, name, cell in cells if cell not in ("", "NA")]
    third = len(messages) // 3 + 1
    half = len(messages) // 2
    expected = fixture.ticks_of(*flags, "--readings", str(table))
    broker = fixture.broker(PERSISTENT)
    broker.open_session("air/ticks")
    source = ["--mqtt", broker.url("air/#"), "--publish", "air/ticks", "--ticks", str(len(rows))]
    run = fixture.follow(*flags, *source)

    broker.publish_lines("air/pm25", messages[:third])
    broker.stop()
    run.expect("reconnecting")
    broker.start()
    run.expect("which kept the session")
    # Only a message between two outages can show that the first has lost nothing.
    broker.publish_lines("air/pm25", messages[third:half])
    ended = [row[0] for row in rows].index(json.loads(messages[half - 1])["time"])
    wait_until(lambda: len(run.ticks()) == ended, "the ticks up to the middle")
    run.process.send_signal(signal.SIGSTOP)
    broker.publish_lines("air/pm25", messages[half : 2 * third])
    broker.stop()
    broker.start()
    run.process.send_signal(signal.SIGCONT)
    run.expect("which kept the session", times=2)
    broker.publish_lines("air/pm25", messages[2 * third :])
    next_hour = datetime.fromisoformat(rows[-1][0]) + timedelta(hours=1)
    broker.publish("air/pm25", reading(next_hour.isoformat(), header[1], None).encode())
    run.expect_exit(0)

    assert run.ticks() == expected
    assert list(dict.fromkeys(broker.collect("air/ticks"))) == expected
    assert fixture.ticks_of("record/scenario.toml") == expected
    counts = run.counts()
    print(f"{table.name}: {len(expected)} ticks as from the file; {counts}")
    counts.pop("repeated", None)
    assert counts == {"used": len(messages), "reconnections": 2}, run.notes()


def made_up_readings_give_the_ticks_of_their_file(fixture: Fixture) -> None:
    generator = random.Random(1)
    rows = [["time", *map(str, range(36))]]
    for hour in range(20):
        rows.append([f"2024-01-01T{hour:02}:00:00Z", *(str(generator.randrange(10)) for _ in range(36))])
    table = fixture.folder / "made-up.csv"
    table.write_text("".join(",".join(row) + "\n" for row in rows))
    check_across_restarts(fixture, table, [*GRID, "--step", "1h", "--combine", "sum"])


def the_camp_fire_gives_the_ticks_of_its_file(fixture: Fixture) -> None:
    data = Path(sys.argv[2]).resolve() / "data"
    flags = [
        "--sensors",
        str(data / "campfire-sites.csv"),
        "--threshold",
        "55.5",
        "--step",
        "1h",
        "--engine",
        "sim",
    ]
    check_across_restarts(fixture, data / "campfire-pm25.csv", flags)


def bad_messages_are_counted_and_cost_no_connection(fixture: Fixture) -> None:
    broker = fixture.broker(OPEN)
    broker.publish("air", reading("2020-01-01T00:00Z", 9, 9).encode(), "--retain")
    run = fixture.follow(*GRID, "--mqtt", broker.url("air"), "--step", "1h", "--ticks", "2")
    broker.publish_lines("air", [reading("2099-01-01T00:00Z", 3, 9), reading("2024-01-01T00:00Z", 0, 9)])
    broker.publish("air", b"9" * 3_000_000)
    broker.publish("air", b"\xff\x00{")
    for moment, sensor in [("00:00", 0), ("00:30", "attic"), ("01:00", 1), ("00:59", 2), ("02:00", 1)]:
        broker.publish("air", reading(f"2024-01-01T{moment}Z", sensor, 9).encode())
    run.expect_exit(0)

    assert run.turned_on() == [[0], [1]]
    once = ["retained", "ahead", "oversized", "malformed", "repeated", "unknown", "late"]
    assert run.counts() == {"used": 2, **dict.fromkeys(once, 1)}, run.notes()


def the_wall_clock_ends_ticks_of_bare_numbers(fixture: Fixture) -> None:
    broker = fixture.broker(OPEN)
    run = fixture.follow(*GRID, "--mqtt", broker.url("air/+/pm25"), "--step", "1s", "--ticks", "2")
    broker.publish("air/7/pm25", b"9.5")
    run.expect_exit(0)
    assert run.turned_on() == [[7], []]
    assert fixture.ticks_of("record/scenario.toml") == run.ticks()


def the_wall_clock_waits_for_a_broker_that_does_not_answer(fixture: Fixture) -> None:
    broker = fixture.broker(OPEN)
    run = fixture.follow(*GRID, "--mqtt", broker.url("air"), "--step", "1h", "--silence", "8s")
    broker.publish_lines("air", [reading("2024-01-01T00:00Z", 0, 9), reading("2024-01-01T01:00Z", 1, 9)])
    wait_until(run.ticks, "the first tick")
    broker.process.send_signal(signal.SIGSTOP)
    time.sleep(9)
    assert len(run.ticks()) == 1

    broker.process.send_signal(signal.SIGCONT)
    wait_until(lambda: len(run.ticks()) == 2, "the silence")
    run.stop()


def a_broker_that_forgets_is_named_beside_the_result(fixture: Fixture) -> None:
    broker = fixture.broker(OPEN)
    run = fixture.follow(*GRID, "--mqtt", broker.url("air"), "--step", "1h")
    broker.stop()
    broker.start()
    run.expect("which kept no readings")
    broker.publish_lines("air", [reading("2024-01-01T00:00Z", 0, 9), reading("2024-01-01T01:00Z", 0, 9)])
    wait_until(run.ticks, "a tick")
    outages = run.notes().count("reconnecting")
    broker.stop()
    run.expect("reconnecting", times=outages + 1)
    run.stop()
    run.expect("the run ended with no connection")
    run.expect("readings may be missing from 1 outage")

    refused = fixture.run(*GRID, "--mqtt", broker.url("air"), "--step", "1")
    refused.expect_exit(2)
    refused.expect("check that the broker runs")
    assert refused.counts()["used"] == 1, "the earlier record must stay"


def bare_numbers_that_are_sent_again_are_not_summed_twice(fixture: Fixture) -> None:
    """They have no time by which a repeat could be told."""
    broker = fixture.broker(PERSISTENT)
    run = fixture.follow(
        *GRID, "--mqtt", broker.url("air/+"), "--step", "520w", "--silence", "8s", "--ticks", "1"
    )
    values = [str(value) for value in range(100)]
    run.process.send_signal(signal.SIGSTOP)
    broker.publish_lines("air/7", values)
    broker.stop()
    broker.start()
    run.process.send_signal(signal.SIGCONT)
    run.expect_exit(0)
    with (fixture.folder / "record/stream-readings.csv").open() as file:
        assert [row["value"] for row in csv.DictReader(file)] == values, run.notes()


def a_broker_with_only_qos_0_is_followed_and_named(fixture: Fixture) -> None:
    broker = fixture.broker(f"{OPEN}\nmax_qos 0")
    broker.client_flags += ["-q", "0"]
    run = fixture.follow(*GRID, "--mqtt", broker.url("air"), "--step", "1", "--ticks", "1")
    broker.publish_lines("air", [reading(1, 0, 9), reading(2, 0, 9)])
    run.expect_exit(0)
    run.expect("grants only QoS 0")


def the_last_ticks_are_published_after_a_long_outage(fixture: Fixture) -> None:
    broker = fixture.broker(PERSISTENT)
    broker.open_session("ticks")
    run = fixture.follow(
        *GRID, "--mqtt", broker.url("air"), "--step", "1", "--ticks", "1", "--publish", "ticks"
    )
    broker.stop()
    time.sleep(7)
    broker.start()
    broker.publish_lines("air", [reading(1, 0, 9), reading(2, 0, 9)])
    run.expect_exit(0)
    assert broker.collect("ticks") == run.ticks()
    assert run.counts() == {"used": 1, "reconnections": 1}


def status_messages_on_sibling_topics_silence_no_sensor(fixture: Fixture) -> None:
    broker = fixture.broker(OPEN)
    source = ["--mqtt", broker.url("tele/+/+"), "--value-column", "Dust.PM10"]
    run = fixture.follow(*GRID, *source, "--step", "1h", "--ticks", "2")
    for hour, values in enumerate([(1, 9), (9, 9), (9,)]):
        for sensor, value in enumerate(values):
            moment = {"Time": f"2024-03-01T{hour:02}:00:00"}
            broker.publish(f"tele/{sensor}/STATE", json.dumps(moment | {"Heap": 25}).encode())
            broker.publish(f"tele/{sensor}/SENSOR", json.dumps(moment | {"Dust": {"PM10": value}}).encode())
    run.expect_exit(0)
    assert run.turned_on() == [[1], [0]]


def tasmotas_messages_turn_on_the_right_sensors(fixture: Fixture) -> None:
    cases = Path(sys.argv[2]).resolve() / "more-cases"
    broker = fixture.broker(OPEN)
    source = ["--mqtt", broker.url("tele/+/+"), "--value-column", "Dust.PM10", "--step", "1h", "--ticks", "3"]
    run = fixture.follow("--sensors", str(cases / "sites.csv"), "--threshold", "55", *source)
    for line in (cases / "status-topics.txt").read_text().splitlines():
        topic, payload = line.split(" ", 1)
        broker.publish(topic, payload.encode())
    run.expect_exit(0)
    assert [len(turned_on) for turned_on in run.turned_on()] == [0, 6, 1]
    assert not any(json.loads(tick)["turned_off"] for tick in run.ticks())


def flags_take_names_from_topics_and_use_retained_values(fixture: Fixture) -> None:
    broker = fixture.broker(OPEN)
    broker.publish("shelly/7/status", b'{"id": 0, "tC": 9}', "--retain")
    columns = ["--id-column", "@topic", "--time-column", "@arrival", "--value-column", "tC"]
    source = ["--mqtt", broker.url("shelly/+/status"), "--use-retained"]
    run = fixture.follow(*GRID, *source, *columns, "--step", "1s", "--ticks", "1")
    run.expect_exit(0)
    assert run.turned_on() == [[7]]
    assert fixture.ticks_of("record/scenario.toml") == run.ticks()


def make_certificate(folder: Path, name: str, *flags: str) -> None:
    key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", f"{name}.key"]
    command = ["openssl", "req", "-x509", *key, "-out", f"{name}.pem", "-subj", f"/CN={name}", *flags]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


def tls_checks_the_certificate_and_the_password_stays_secret(fixture: Fixture) -> None:
    folder = fixture.folder
    make_certificate(folder, "ca")
    make_certificate(folder, "stranger")
    extensions = ["-addext", f"subjectAltName=IP:{HOST}", "-addext", "basicConstraints=CA:FALSE"]
    make_certificate(folder, "broker", "-CA", "ca.pem", "-CAkey", "ca.key", *extensions)
    subprocess.run(["mosquitto_passwd", "-b", "-c", "users", "me", PASSWORD], cwd=folder, check=True)
    (folder / "secret").write_text(f"{PASSWORD}\r\n")
    broker = fixture.broker("certfile broker.pem\nkeyfile broker.key\npassword_file users")
    broker.client_flags += ["--cafile", str(folder / "ca.pem"), "-u", "me", "-P", PASSWORD]
    flags = [*GRID, "--step", "1", "--ticks", "1", "--mqtt-user", "me"]
    url = broker.url("air", "mqtts")

    for wrong, password, cause in [
        (["--mqtt", url], PASSWORD, "certificate"),
        (["--mqtt", url, "--mqtt-ca", "stranger.pem"], PASSWORD, "certificate"),
        (["--mqtt", url.replace(HOST, "localhost"), "--mqtt-ca", "ca.pem"], PASSWORD, "certificate"),
        (["--mqtt", broker.url("air")], PASSWORD, "mqtts://"),
        (["--mqtt", url, "--mqtt-ca", "ca.pem"], f"not-{PASSWORD}", "refused the login"),
    ]:
        run = fixture.run(*flags, *wrong, BETTINET_MQTT_PASSWORD=password, RUST_LOG="trace")
        run.expect_exit(2)
        run.expect(cause)
        assert PASSWORD not in run.notes()

    for extra, password in [([], PASSWORD), (["--mqtt-password-file", "secret"], "")]:
        trusting = [*flags, "--mqtt", url, "--mqtt-ca", "ca.pem", "--publish", "ticks", *extra]
        run = fixture.follow(*trusting, BETTINET_MQTT_PASSWORD=password, RUST_LOG="trace")
        broker.publish_lines("air", [reading(1, 0, 9), reading(2, 0, 9)])
        run.expect_exit(0)
        subprocess.run([BINARY, "report", "record"], cwd=folder, check=True, capture_output=True)
        for path in [folder / "out", folder / "err", *(folder / "record").iterdir()]:
            assert PASSWORD.encode() not in path.read_bytes(), path


def main() -> None:
    checks = [
        made_up_readings_give_the_ticks_of_their_file,
        bad_messages_are_counted_and_cost_no_connection,
        the_wall_clock_ends_ticks_of_bare_numbers,
        the_wall_clock_waits_for_a_broker_that_does_not_answer,
        a_broker_that_forgets_is_named_beside_the_result,
        bare_numbers_that_are_sent_again_are_not_summed_twice,
        a_broker_with_only_qos_0_is_followed_and_named,
        the_last_ticks_are_published_after_a_long_outage,
        status_messages_on_sibling_topics_silence_no_sensor,
        flags_take_names_from_topics_and_use_retained_values,
        tls_checks_the_certificate_and_the_password_stays_secret,
    ]
    if len(sys.argv) > 2:
        checks[:0] = [the_camp_fire_gives_the_ticks_of_its_file, tasmotas_messages_turn_on_the_right_sensors]
    perform_all(checks)


main()
