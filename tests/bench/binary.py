"""Runs the release build and measures it."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

RELEASE = Path(os.environ.get("CARGO_TARGET_DIR", Path(__file__).resolve().parents[2] / "target")) / "release"


@dataclass
class Measured:
    result: dict[str, Any]
    seconds: float
    peak_bytes: int


def measure(command: list[str], **environment: str) -> Measured:
    # A file, since a full pipe would stall the run.
    with tempfile.TemporaryFile("w+") as notes:
        began = time.perf_counter()
        child = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=notes, env=os.environ | environment)
        assert child.stdout
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            notes.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{notes.read()}")
    return Measured(json.loads(output), time.perf_counter() - began, usage.ru_maxrss * 1024)


def run(arguments: str, binary: Path = RELEASE / "bettinet") -> Measured:
    return measure([str(binary), "run", "--json", *arguments.split()])
