"""Peak memory of a long stream, and of one that outruns its ticks, for docs/streams.md."""

import json
import random
import re
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from binary import RELEASE

sys.path.append(str(Path(__file__).resolve().parents[1] / "streams"))
from mosquitto import Mosquitto

TICKS = 100_000
EARLY = 10_000
READINGS_PER_TICK = 4
FLAGS = f"--hex 6x6 --threshold 5 --step 1min --max-gap 1h --ticks {TICKS + 1} --jsonl"


def readings() -> list[str]:
    """Those of one more minute end the last tick."""
    lines = []
    for minute in range(TICKS + 1):
        for sensor in random.sample(range(36), READINGS_PER_TICK):
            lines.append(
                json.dumps(
                    {"time": 1_704_067_200 + 60 * minute, "sensor": sensor, "value": random.randrange(10)}
                )
            )
    return lines


class Run:
    def __init__(self, folder: Path, source: list[str]) -> None:
        command = [str(RELEASE / "bettinet"), "run", *FLAGS.split(), "--out", str(folder / "record"), *source]
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, text=True)

    def write(self, lines: list[str]) -> None:
        assert self.process.stdin
        self.process.stdin.writelines(f"{line}\n" for line in lines)
        self.process.stdin.flush()

    def read_ticks(self, count: int) -> None:
        assert self.process.stdout
        for _ in range(count):
            assert json.loads(self.process.stdout.readline())["verdict"] == "ok"

    def peak(self) -> str:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return f"{int(re.findall(r'VmHWM:[^0-9]*([0-9]+)', status)[0]) / 1024:.1f} MiB"


@contextmanager
def started(folder: Path, source: list[str]) -> Iterator[Run]:
    """Checks at the end that no reading was lost."""
    run = Run(folder, source)
    try:
        yield run
    finally:
        run.process.terminate()
        run.process.wait()
    stream = json.loads((folder / "record/run.json").read_text())["summary"]["stream"]
    assert stream["used"] == TICKS * READINGS_PER_TICK, stream


@contextmanager
def subscribed(folder: Path) -> Iterator[tuple[Run, Mosquitto]]:
    broker = Mosquitto(folder, "allow_anonymous true\nmax_queued_messages 0")
    try:
        with started(folder, ["--mqtt", broker.url("air"), "--publish", "ticks"]) as run:
            assert run.process.stderr
            assert any("subscribed to" in note for note in run.process.stderr)
            yield run, broker
    finally:
        broker.stop()


def standard_input(folder: Path, lines: list[str]) -> str:
    with started(folder, ["--readings", "-"]) as run:
        threading.Thread(target=run.write, args=[lines], daemon=True).start()
        run.read_ticks(EARLY)
        early = run.peak()
        run.read_ticks(TICKS - EARLY)
        return f"{early}, {run.peak()}"


def broker_in_step(folder: Path, lines: list[str]) -> str:
    peaks = {}
    with subscribed(folder) as (run, broker):
        broker.publish_lines("air", lines[:READINGS_PER_TICK])
        for done in range(0, TICKS, 1000):
            start = (done + 1) * READINGS_PER_TICK
            broker.publish_lines("air", lines[start : start + 1000 * READINGS_PER_TICK])
            run.read_ticks(1000)
            peaks[done + 1000] = run.peak()
    return f"{peaks[EARLY]}, {peaks[TICKS]}"


def broker_all_at_once(folder: Path, lines: list[str]) -> str:
    with subscribed(folder) as (run, broker):
        # Nothing reads the ticks meanwhile, so the run stands still.
        broker.publish_lines("air", lines)
        run.read_ticks(EARLY)
        early = run.peak()
        run.read_ticks(TICKS - EARLY)
        return f"{early}, {run.peak()}"


def peaks() -> None:
    random.seed(1)
    lines = readings()
    for case in (standard_input, broker_in_step, broker_all_at_once):
        with tempfile.TemporaryDirectory() as folder:
            print(f"{case.__name__}, at {EARLY} and {TICKS} ticks: {case(Path(folder), lines)}", flush=True)
