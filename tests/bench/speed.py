"""Speed and memory, for docs/performance.md."""

import importlib.util
import statistics
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from binary import RELEASE, measure, run

HERE = Path(__file__).resolve().parent
REPEATS = 15
FIRE = "--hex 300x300 --ticks 100"
# A program, its threads, and the channel bound that it needs to finish.
PEERS = [("tokio-plain", 1, 64), ("tokio-plain", 2, 64), ("tokio-tuned", 2, 64), ("nexosim-flood", 2, 128)]


def flood(peers: Path | None) -> None:
    example = RELEASE / "examples" / "flood"
    contenders = {"actors": (example, {"THREADS": "2"}), "simulator": (example, {"ENGINE": "sim"})}
    for name, threads, bound in PEERS:
        if peers:
            settings = {"THREADS": str(threads), "CAP": str(bound), "TUNE": "drain,batch,credit"}
            contenders[f"{name} on {threads}"] = (peers / name, settings)
    for floods, rounds in [("1", "50"), ("20", "4")]:
        rates: dict[str, list[float]] = {name: [] for name in contenders}
        for _ in range(REPEATS):
            for name, (program, settings) in contenders.items():
                measured = measure([str(program), "100", "100", floods, rounds], **settings)
                rates[name].append(measured.result["messages_per_second"] / 1e6)
        medians = {name: statistics.median(samples) for name, samples in rates.items()}
        for name, median in medians.items():
            ratios = ", ".join(f"{own} {medians[own] / median:.2f}x" for own in ("actors", "simulator"))
            spread = f"{min(rates[name]):.1f} to {max(rates[name]):.1f}"
            print(f"K={floods} {name}: {median:.1f} M messages/s ({spread}); {ratios}")


def scale() -> None:
    costs = []
    for side in (316, 1000):
        measured = run(f"--hex {side}x{side} --ticks 200")
        summary = measured.result
        costs.append(summary["seconds"] / summary["messages"])
        print(
            f"{side}x{side}: {summary['verified']} ticks verified in {summary['seconds']:.1f} s, "
            f"{summary['messages']} messages at {costs[-1] * 1e9:.0f} ns, "
            f"{summary['peak_on'] / summary['sensors']:.1%} on at the peak, "
            f"{measured.peak_bytes / summary['sensors']:.0f} bytes per sensor, "
            f"collector {summary['collector_seconds'] / summary['seconds']:.0%}"
        )
    print(f"time per message grows {costs[1] / costs[0]:.2f}x")


def endurance() -> None:
    short, long = (run(f"--hex 64x64 --ticks {ticks}").peak_bytes for ticks in (1000, 10_000))
    print(f"peak memory at 1,000 and 10,000 ticks: {short} and {long} bytes, {long / short:.2f}x")


def locality() -> None:
    """The same few sensors blink in networks of two sizes."""
    costs = []
    ticks = 40_000
    with tempfile.TemporaryDirectory() as folder:
        scenario = Path(folder) / "blink.toml"
        scenario.write_text(f"[field]\non = {[[0, 1, 2, 3, 4], [0, 1, 3, 4]] * (ticks // 2)}\n")
        for side in (30, 300):
            first, whole = (
                run(f"{scenario} --hex {side}x{side} --ticks {n}").result["seconds"] for n in (1, ticks)
            )
            costs.append((whole - first) / ticks)
    print(f"a small tick: {costs[0] * 1e6:.0f} us at 30x30, {costs[1] * 1e6:.0f} us at 300x300")


def against_baseline(baseline: Path | None) -> None:
    if not baseline:
        print("skipped: name another build of bettinet with --baseline")
        return
    for engine in ("actors", "sim"):
        flags = f"{FIRE} --engine {engine}"
        own_times = []
        other_times = []
        for _ in range(REPEATS):
            own_times.append(run(flags).seconds)
            other_times.append(run(flags, baseline).seconds)
        own = statistics.median(own_times)
        other = statistics.median(other_times)
        print(f"{engine}: {own:.2f} s, the baseline {other:.2f} s, {other / own:.2f}x")


def against_gudhi() -> None:
    if not importlib.util.find_spec("gudhi"):
        print("skipped: pip install gudhi")
        return
    times: dict[str, list[float]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as record:
        run(f"{FIRE} --engine sim --out {record}")
        for _ in range(REPEATS):
            for protocol in ("contour", "census"):
                for engine in ("sim", "actors"):
                    measured = run(f"{FIRE} --protocol {protocol} --engine {engine}")
                    times[f"{protocol} on {engine}"].append(measured.seconds)
            gudhi = measure([sys.executable, str(HERE / "gudhi_betti.py"), record])
            for route, seconds in gudhi.result.items():
                times[f"GUDHI, {route}"].append(seconds)
    batches = statistics.median(times["GUDHI, batch insertion"])
    for name, samples in times.items():
        median = statistics.median(samples)
        print(f"{name}: {median:.2f} s ({min(samples):.2f} to {max(samples):.2f}), {batches / median:.2f}x")
