"""The shared channel's speed and memory, for docs/radio.md."""

import statistics
from pathlib import Path

from binary import RELEASE, Measured, measure, run

EXAMPLE = RELEASE / "examples" / "lrwpan"
REPEATS = 9


def hex_grid(program: Path, side: int, rounds: int, max_loss_db: int) -> Measured:
    flags = f"--workload=hex --distance=70 --window=1000 --width={side} --height={side}"
    return measure([str(program), *flags.split(), f"--rounds={rounds}", f"--maxloss={max_loss_db}"])


def speed(peers: Path | None) -> None:
    """With peers, `lrwpan` in that folder is the same workload on ns-3."""
    contenders = {"32x32": (EXAMPLE, 32, 500), "316x316": (EXAMPLE, 316, 5)}
    if peers:
        contenders["ns-3 32x32"] = (peers / "lrwpan", 32, 2)
    samples: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(REPEATS):
        for name, (program, side, rounds) in contenders.items():
            result = hex_grid(program, side, rounds, 112).result
            samples[name].append(result["wall_s"] / result["transmissions"] * 1e6)
    medians = {name: statistics.median(times) for name, times in samples.items()}
    for name, median in medians.items():
        spread = f"{min(samples[name]):.2f} to {max(samples[name]):.2f}"
        print(f"{name}: {median:.2f} µs per frame ({spread}), {median / medians['32x32']:.2f}x that of 32x32")

    measured = hex_grid(EXAMPLE, 316, 1, 0)
    print(
        f"316x316 with the default cut-off: {measured.peak_bytes / measured.result['nodes']:.0f} bytes per "
        f"sensor, {measured.result['wall_s'] / measured.result['transmissions'] * 1e6:.2f} µs per frame, "
        f"{measured.seconds - measured.result['wall_s']:.1f} s to set up"
    )


def whole_runs() -> None:
    for flags in ("--engine sim", "--engine actors --threads 1"):
        measured = run(f"--hex 316x316 --radio cc2420 {flags}")
        summary = measured.result
        print(
            f"316x316 wildfire, {flags}: {summary['result']}; {summary['transmissions']} transmissions, "
            f"{measured.seconds:.0f} s, {measured.peak_bytes / summary['sensors'] / 1024:.1f} KiB per sensor"
        )
