"""A mosquitto of the test's own, on a free loopback port."""

import getpass
import os
import random
import shutil
import socket
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import takewhile
from pathlib import Path

HOST = "127.0.0.1"
TIMEOUT_SECONDS = 60
# mosquitto_pub leaves early once its 16-bit packet ids come round again.
BATCH = 20_000


def wait_until(holds: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not holds():
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.02)


def free_port() -> int:
    """Below those that the system hands out, one of which another process could get during a restart."""
    while True:
        port = random.randrange(20_000, 32_000)
        with suppress(OSError), socket.create_server((HOST, port)):
            return port


class Mosquitto:
    def __init__(self, folder: Path, settings: str) -> None:
        self.port = free_port()
        self.folder = folder
        self.client_flags = ["-h", HOST, "-p", str(self.port), "-q", "1"]
        self.config = folder / "mosquitto.conf"
        self.config.write_text(f"user {getpass.getuser()}\nlistener {self.port} {HOST}\n{settings}\n")
        self.starts = 0
        self.start()

    def start(self) -> None:
        program = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")
        assert program, "install mosquitto and mosquitto-clients"
        with (self.folder / "mosquitto.log").open("a") as log:
            self.process = subprocess.Popen([program, "-c", self.config], cwd=self.folder, stderr=log)
        self.starts += 1
        wait_until(self.is_running, "the broker")

    def is_running(self) -> bool:
        assert self.process.poll() is None, self.log()
        return self.log().count(" running\n") == self.starts

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait()

    def log(self) -> str:
        return (self.folder / "mosquitto.log").read_text()

    def url(self, topic: str, scheme: str = "mqtt") -> str:
        return f"{scheme}://{HOST}:{self.port}/{topic}"

    def publish(self, topic: str, payload: bytes, *flags: str) -> None:
        subprocess.run(
            ["mosquitto_pub", *self.client_flags, "-t", topic, "-s", *flags], input=payload, check=True
        )

    def publish_lines(self, topic: str, lines: Sequence[str]) -> None:
        command = ["mosquitto_pub", *self.client_flags, "-t", topic, "-l"]
        for start in range(0, len(lines), BATCH):
            text = "".join(f"{line}\n" for line in lines[start : start + BATCH])
            subprocess.run(command, input=text, text=True, check=True, timeout=TIMEOUT_SECONDS)

    def open_session(self, topic: str, client_id: str = "reader") -> None:
        """From now on the broker stores the topic's messages for `collect`."""
        subprocess.run(
            ["mosquitto_sub", *self.client_flags, "-t", topic, "-c", "-i", client_id, "-E"], check=True
        )

    def collect(self, topic: str, client_id: str = "reader") -> list[str]:
        self.publish(topic, b"end")
        command = ["mosquitto_sub", *self.client_flags, "-t", topic, "-c", "-i", client_id]
        with subprocess.Popen(
            [*command, "-W", str(TIMEOUT_SECONDS)], stdout=subprocess.PIPE, text=True
        ) as reader:
            assert reader.stdout
            messages = list(takewhile(lambda line: line != "end", map(str.rstrip, reader.stdout)))
            reader.kill()
        return messages
