"""Drives the live view in tmux, as a user would."""

import json
import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

BINARY = str(Path(sys.argv[1]).resolve())
PATIENCE_SECONDS = 60
LEFT, RIGHT = 0, 2
BARE_GROUND = '[network]\nhex = "9x9"\n[field]\nignitions = 0\nlightning = 0\nfuel = 1\n'
SITES = "sensor,x,y\na,0,0\nb,1,0\nc,0,1\n"
# It stays open, and is not waited for.
FEEDER = "({ echo sensor,time,value; for t in 1 2 3 4; do echo a,$t,1; echo b,$t,0; done; sleep 600; } &) |"


class Window:
    """A terminal on a tmux server of its own, with `bettinet run --live` in it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def tmux(self, *arguments: str) -> str:
        command = ["tmux", "-u", "-f", os.devnull, "-S", str(self.folder / "tmux"), *arguments]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout

    def start(self, arguments: str, environment: str, feeder: str) -> None:
        run = f"echo $$ > pid; exec {shlex.quote(BINARY)} run --live {arguments}"
        script = f"""
            stty -g > before
            {feeder} env -u NO_COLOR -u RUST_LOG {environment} sh -c {shlex.quote(run)}; status=$?
            stty -g > after; echo "exit $status"; sleep 600"""
        self.tmux("new-session", "-d", "-x", "100", "-y", "32", "-c", str(self.folder), "sh", "-c", script)

    def screen(self) -> str:
        return self.tmux("capture-pane", "-p")

    def wait_until(self, holds: Callable[[], object], what: str) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not holds():
            assert time.monotonic() < deadline, f"waited in vain for {what}:\n{self.screen()}"
            time.sleep(0.05)

    def expect(self, pattern: str) -> None:
        self.wait_until(lambda: re.search(pattern, self.screen()), pattern)

    def press(self, *keys: str) -> None:
        self.tmux("send-keys", *keys)

    def click(self, button: int, column: int, row: int) -> None:
        self.press("-l", f"\x1b[<{button};{column};{row}M\x1b[<{button};{column};{row}m")

    def send_signal(self, number: int) -> None:
        os.kill(int((self.folder / "pid").read_text()), number)

    def modes(self) -> str:
        return self.tmux("display-message", "-p", "#{alternate_on} #{mouse_any_flag} #{cursor_flag}").strip()

    def expect_exit(self, status: int) -> None:
        """And the terminal as it was."""
        self.expect(r"exit \d+")
        assert f"exit {status}\n" in self.screen(), self.screen()
        assert self.modes() == "0 0 1"
        assert (self.folder / "before").read_text() == (self.folder / "after").read_text()

    def ticks(self, record: str) -> list[str]:
        return (self.folder / record / "ticks.jsonl").read_text().splitlines()


@contextmanager
def live(arguments: str, environment: str = "", feeder: str = "") -> Iterator[Window]:
    with tempfile.TemporaryDirectory() as folder:
        window = Window(Path(folder))
        (window.folder / "bare.toml").write_text(BARE_GROUND)
        (window.folder / "sites.csv").write_text(SITES)
        window.start(arguments, environment, feeder)
        try:
            yield window
        finally:
            window.tmux("kill-server")


def keys_step_select_and_run_to_the_end() -> None:
    with live("nine-events --paused") as window:
        window.expect("tick 0 of 8.*paused")
        assert window.modes() == "1 1 0"
        window.press("s", "s")
        window.expect(r"(?s)tick 2 of 8.*M 2 regions of 2 and 2")
        window.press("v")
        window.expect(r"(?s)Events.*5 merge at 5")
        window.press("e")
        window.expect(r"(?s)Sensor 5 .*\(5, 4, 0\).*outcome")
        window.press("+", "Space")
        window.expect("tick 8 of 8.*finished +10 ticks/s")
        window.tmux("resize-window", "-x", "40", "-y", "10")
        window.expect("Enlarge the window")
        window.tmux("resize-window", "-x", "100", "-y", "32")
        window.expect("Betti numbers")
        window.press("q")
        window.expect_exit(0)
        window.expect("8 of 8 ticks verified")


def messages_step_and_play_and_past_ticks_come_back() -> None:
    with live("nine-events --paused") as window:
        window.expect("tick 0 of 8")
        window.press("s", "s", "s")
        window.expect("tick 3 of 8")
        window.press("b", "m", ".")
        window.expect(r"(?s)tick 2 of 8  latest 3.*e 5 → 11 explore.*step 2 of 7  slot 9, hop 1")
        window.press("+", "+", "+", "Space")
        window.expect("(?s)tick 8 of 8.*finished +50 steps/s")
        window.press("q")
        window.expect_exit(0)


def clicks_replay_after_an_early_quit() -> None:
    with live("bare.toml --paused --engine sim --order random --loss 0.1 --out seen") as window:
        window.expect("tick 0 of 60")
        window.click(RIGHT, 33, 16)
        window.expect("Sensor 40 ")
        for tick in range(1, 5):
            if tick in (1, 4):
                window.click(LEFT, 33, 16)
            window.press("s")
            window.expect(f"tick {tick} of 60")
        window.press("q")
        window.expect_exit(0)
        seen = [json.loads(line) for line in window.ticks("seen")]
        assert seen[0]["turned_on"] == [40] and seen[3]["turned_off"] == [40] and "sensors" not in seen[0]
        replay = [BINARY, "run", "seen/scenario.toml", "--out", "again"]
        subprocess.run(replay, cwd=window.folder, check=True, stdout=subprocess.DEVNULL)
        assert window.ticks("again") == window.ticks("seen")


def every_way_out_restores_the_terminal_and_completes_the_record() -> None:
    for number in (None, signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        with live("bare.toml --ticks 9999 --out seen") as window:
            window.expect("tick [1-9]")
            window.send_signal(number) if number else window.press("C-c")
            window.expect_exit(130)
            assert (window.folder / "seen/load.jsonl").exists()
    with live("--field noise --budget 20000 --protocol paper --hex 14x14") as window:
        window.expect_exit(1)
        window.expect("passed its budget")


def a_closed_terminal_ends_the_run() -> None:
    with live("bare.toml --ticks 9999 --out seen") as window:
        window.expect("tick [1-9]")
        window.tmux("respawn-pane", "-k", "sleep 600")
        window.wait_until((window.folder / "seen/load.jsonl").exists, "the record")


def keys_work_during_a_long_tick() -> None:
    with live(
        "--protocol paper --hex 100x100 --field noise --flip 0.6 --threads 1 --budget 9000000000"
    ) as window:
        window.expect("working on tick")
        window.press("?")
        window.expect("(?s)working on tick.*Keys, marks and terms")
        window.press("q")
        window.expect_exit(130)


def a_silent_stream_can_be_inspected_and_quit() -> None:
    with live(
        "--sensors sites.csv --readings - --step 1 --threshold 0.5 --ticks 99", feeder=FEEDER
    ) as window:
        window.expect("tick [2-4] of 99.*waiting 1 s for readings")
        window.press("Left")
        window.expect("(?s)Sensor [abc] .*ring ")
        window.press("q")
        window.expect_exit(0)


def no_color_is_plain() -> None:
    with live("nine-events --ticks 2", environment="NO_COLOR=1") as window:
        window.expect_exit(0)
        # The table breaks its sentences between words, and keeps them in their column.
        window.expect(r"(?s)NO_COLOR is set.*2 regions of 2 and 2 sensors merged at sensor\n {54}5\n")
        assert "\x1b[" not in window.tmux("capture-pane", "-p", "-e")


if __name__ == "__main__":
    for check in (
        keys_step_select_and_run_to_the_end,
        messages_step_and_play_and_past_ticks_come_back,
        clicks_replay_after_an_early_quit,
        every_way_out_restores_the_terminal_and_completes_the_record,
        a_closed_terminal_ends_the_run,
        keys_work_during_a_long_tick,
        a_silent_stream_can_be_inspected_and_quit,
        no_color_is_plain,
    ):
        check()
        print("ok:", check.__name__.replace("_", " "))
