"""Runs of the binary that the command line names, with their brokers, in a folder of their own."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from mosquitto import TIMEOUT_SECONDS, Mosquitto, wait_until

BINARY = str(Path(sys.argv[1]).resolve())
OPEN = "allow_anonymous true"
PERSISTENT = f"{OPEN}\npersistence true\nmax_queued_messages 0"
GRID = ["--hex", "6x6", "--threshold", "5", "--engine", "sim"]


def reading(moment: object, sensor: object, value: object) -> str:
    return json.dumps({"time": moment, "sensor": sensor, "value": value})


class Run:
    """`bettinet run --jsonl --out record`, with its output in files."""

    def __init__(self, folder: Path, flags: list[str], environment: dict[str, str]) -> None:
        self.folder = folder
        replacing = [] if "--resume" in flags else ["--force"]
        command = [BINARY, "run", *flags, "--jsonl", "--out", "record", *replacing]
        with (folder / "out").open("w") as out, (folder / "err").open("w") as err:
            self.process = subprocess.Popen(
                command, cwd=folder, stdout=out, stderr=err, env=os.environ | environment
            )

    def notes(self) -> str:
        return (self.folder / "err").read_text()

    def ticks(self) -> list[str]:
        return (self.folder / "out").read_text().splitlines()

    def expect(self, note: str, times: int = 1) -> None:
        wait_until(lambda: self.notes().count(note) >= times or self.process.poll() is not None, note)
        assert self.notes().count(note) >= times, self.notes()

    def expect_exit(self, status: int) -> None:
        assert self.process.wait(TIMEOUT_SECONDS) == status, self.notes()

    def stop(self) -> None:
        self.process.terminate()
        self.expect_exit(130)

    def turned_on(self) -> list[list[int]]:
        return [json.loads(tick)["turned_on"] for tick in self.ticks()]

    def counts(self) -> dict[str, int]:
        """Those that are not zero."""
        stream: dict[str, Any] = json.loads((self.folder / "record/run.json").read_text())["summary"][
            "stream"
        ]
        return {key: count for key, count in stream.items() if key != "source" and count}


class Fixture:
    """A folder, and the processes that are stopped when the test ends."""

    def __init__(self, folder: Path, stack: ExitStack) -> None:
        self.folder = folder
        self.stack = stack

    def broker(self, settings: str) -> Mosquitto:
        broker = Mosquitto(self.folder, settings)
        self.stack.callback(lambda: broker.process.kill())
        return broker

    def run(self, *flags: str, **environment: str) -> Run:
        run = Run(self.folder, list(flags), environment)
        self.stack.callback(run.process.kill)
        return run

    def beside(self) -> "Fixture":
        """For a second run at the same time."""
        folder = self.folder / "beside"
        folder.mkdir()
        return Fixture(folder, self.stack)

    def follow(self, *flags: str, **environment: str) -> Run:
        run = self.run(*flags, **environment)
        run.expect("subscribed to")
        return run

    def ticks_of(self, *flags: str) -> list[str]:
        command = [BINARY, "run", *flags, "--jsonl"]
        return subprocess.run(
            command, cwd=self.folder, capture_output=True, text=True, check=True
        ).stdout.splitlines()


@contextmanager
def new_fixture() -> Iterator[Fixture]:
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        yield Fixture(Path(folder), stack)


def perform_all(checks: Sequence[Callable[[Fixture], None]]) -> None:
    def perform(check: Callable[[Fixture], None]) -> str:
        with new_fixture() as fixture:
            check(fixture)
        return check.__name__

    # Most of the time goes to waiting.
    with ThreadPoolExecutor(4) as pool:
        for name in pool.map(perform, checks):
            print(f"ok {name}")
