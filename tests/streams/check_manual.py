"""Runs the example of docs/streams.md as it is written, but on a free port. Usage: check_manual.py BINARY"""

import os
import re
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

from fixture import BINARY, Fixture, new_fixture
from mosquitto import TIMEOUT_SECONDS, free_port, wait_until

PAGE = Path(__file__).resolve().parents[2] / "docs/streams.md"


class Terminal:
    """A shell that runs one block of the page."""

    def __init__(self, fixture: Fixture, name: str, script: str) -> None:
        self.log = fixture.folder / f"{name}.log"
        environment = os.environ | {"PATH": f"{fixture.folder}:{os.environ['PATH']}"}
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                ["sh", "-ec", script],
                cwd=fixture.folder,
                stdout=log,
                stderr=log,
                env=environment,
                start_new_session=True,
            )
        fixture.stack.callback(self.close)

    def close(self) -> None:
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)

    def expect(self, text: str, times: int = 1) -> None:
        def is_shown() -> bool:
            return self.log.read_text().count(text) >= times

        wait_until(lambda: is_shown() or self.process.poll() is not None, text)
        assert is_shown(), self.log.read_text()

    def expect_success(self) -> None:
        assert self.process.wait(TIMEOUT_SECONDS) == 0, self.log.read_text()


def main() -> None:
    section = PAGE.read_text().split("## From a broker to an alert")[1].split("\n## ")[0]
    blocks = re.findall(r"```\w+\n(.*?)```", section.replace("1884", str(free_port())), re.DOTALL)
    serve, follow, watch, play, alerts, compare = blocks
    with new_fixture() as fixture:
        (fixture.folder / "bettinet").symlink_to(BINARY)
        broker = Terminal(fixture, "broker", serve)
        broker.expect(" running")
        run = Terminal(fixture, "run", follow)
        run.expect("subscribed to")
        watcher = Terminal(fixture, "watcher", watch)
        broker.expect("Sending SUBACK", times=2)
        Terminal(fixture, "sensors", play).expect_success()
        run.expect_success()
        run.expect("3 of 3 ticks verified, no mismatch\n")
        watcher.expect(alerts)
        assert watcher.log.read_text() == alerts
        Terminal(fixture, "compare", compare).expect_success()
    print("ok the manual's example")


main()
