"""Runs bettinet on an input, and reads back what its sensors saw."""

import gzip
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
Check = Callable[[Path], None]


@dataclass
class Played:
    # A row for each tick and a column for each sensor, with NaN for no value.
    values: Values
    times: list[str | None]
    # Longitude and latitude, if the run is on Earth.
    places: list[tuple[float, float]]


def attempt(folder: Path, flags: Sequence[str]) -> subprocess.CompletedProcess[str]:
    """Runs with a threshold, and so that a missing value is not held."""
    binary = Path(sys.argv[1]).resolve()
    usual = ["--threshold", "0.5", "--max-gap", "0.5", "--engine", "sim", "--out", "record", "--force"]
    return subprocess.run(
        [binary, "run", *flags, *usual], cwd=folder, capture_output=True, text=True, check=False
    )


def play(folder: Path, *flags: str) -> Played:
    done = attempt(folder, flags)
    assert done.returncode == 0, done.stderr
    record = folder / "record"
    line, _, body = gzip.decompress((record / "field.bin.gz").read_bytes()).partition(b"\n")
    header = json.loads(line)
    assert header["format"] == 3, header
    tick = np.dtype([("values", ">f4", (header["sensors"],)), ("is_held", "u1", (header["sensors"],))])
    values = np.frombuffer(body, tick)["values"].astype(np.float64)
    ticks = [json.loads(line) for line in (record / "ticks.jsonl").read_text().splitlines()]
    sensors = json.loads((record / "network.json").read_text())["sensors"]
    places = [(sensor["longitude"], sensor["latitude"]) for sensor in sensors if "longitude" in sensor]
    return Played(values, [tick["time"] for tick in ticks], places)


def refusal(folder: Path, *flags: str) -> str:
    done = attempt(folder, flags)
    assert done.returncode == 2, f"not refused: {done.stderr}"
    return done.stderr.partition("error")[2]


def assert_values(played: Played, expected: Values) -> None:
    expected = expected.reshape(-1, played.values.shape[1])
    assert np.isfinite(expected).sum() > 3, "the reference has hardly a value"
    # The record keeps single precision, and the references unpack in it.
    np.testing.assert_allclose(played.values, expected, rtol=1e-6, atol=1e-5)


def run_all(checks: Mapping[str, Check], reference: str, threads: int) -> None:
    """Gives each check a folder of its own, and exits 1 if any fails."""

    def failure(name: str) -> str | None:
        with tempfile.TemporaryDirectory() as folder:
            try:
                checks[name](Path(folder))
            except AssertionError as error:
                return f"{name}: {error}"
        return None

    with ThreadPoolExecutor(threads) as pool:
        failures = [text for text in pool.map(failure, checks) if text]
    print(*failures, f"{len(checks) - len(failures)} of {len(checks)} files agree with {reference}", sep="\n")
    sys.exit(bool(failures))
