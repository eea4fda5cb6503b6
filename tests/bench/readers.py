"""Time and memory to read users' files, for docs/data.md."""

import math
import random
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from binary import run


def positions(scale: int) -> Iterator[str]:
    yield "id,x,y"
    for sensor in range(20_000 * scale):
        yield f"s{sensor},{random.uniform(0, 1000):.3f},{random.uniform(0, 1000):.3f}"


def long_table(scale: int) -> Iterator[str]:
    yield "time,sensor,x,y,value"
    places = [f"s{sensor},{random.random():.4f},{random.random():.4f}" for sensor in range(200)]
    for time in range(1000 * scale):
        yield from (f"{time},{place},{random.random():.2f}" for place in places)


def wide_table(scale: int) -> Iterator[str]:
    yield ",".join(["time", *map(str, range(200))])
    for time in range(1000 * scale):
        yield ",".join([str(time), *(f"{random.random():.2f}" for _ in range(200))])


def detections(scale: int) -> Iterator[str]:
    yield "latitude,longitude,bright_ti4,scan,track,acq_date,acq_time,confidence"
    side = math.sqrt(scale)
    for _ in range(20_000 * scale):
        place = f"{random.uniform(0, side):.5f},{random.uniform(0, side):.5f}"
        yield f"{place},300,0.4,0.4,2024-01-{random.randint(10, 19)},1200,nominal"


def grid(scale: int) -> Iterator[str]:
    side = round(600 * math.sqrt(scale))
    yield f"ncols {side}\nnrows {side}\nxllcorner 0\nyllcorner 0\ncellsize 1"
    for _ in range(side):
        yield " ".join(str(random.randrange(100)) for _ in range(side))


INPUTS = [
    (positions, "--sensors {}"),
    (long_table, "--readings {} --threshold 0.9"),
    (wide_table, "--readings {} --threshold 0.9 --hex 20x10"),
    (detections, "--firms {}"),
    (grid, "--arrival {} --spacing 10"),
]


def growth() -> None:
    random.seed(1)
    for lines, flags in INPUTS:
        with tempfile.TemporaryDirectory() as folder:
            files = {scale: Path(folder) / f"times-{scale}" for scale in (1, 10)}
            for scale, file in files.items():
                with file.open("w") as out:
                    out.writelines(f"{line}\n" for line in lines(scale))
            pairs = [[run(f"{flags.format(file)} --ticks 1") for file in files.values()] for _ in range(5)]
        for scale, runs in zip(files, zip(*pairs)):
            seconds = statistics.median(measured.seconds for measured in runs)
            memory = statistics.median(measured.peak_bytes for measured in runs) / 2**20
            print(f"{lines.__name__} x{scale}: {seconds:.2f} s, {memory:.0f} MiB")
