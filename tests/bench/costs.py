"""Radio costs, for docs/comparison.md and docs/faults.md. The simulator repeats them exactly."""

import json
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from binary import run


def floor() -> None:
    for field in ("wildfire", "noise"):
        for size in ("100x100", "300x300"):
            summary = run(f"--engine sim --field {field} --hex {size} --ticks 60").result
            messages = summary["messages"]
            least = summary["floor"]
            print(f"{field} {size}: {messages} messages, floor {least}, {messages / least:.1f}x")


def loss() -> None:
    for protocol in ("census", "paper"):
        for share in (0, 0.1, 0.2, 0.3, 0.5):
            # A delay makes links take time, and so turns the link layer on, at no loss too.
            flags = f"--engine sim --hex 24x24 --ticks 40 --protocol {protocol} --loss {share} --delay-ms 1"
            summary = run(flags).result
            print(
                f"{protocol} {share:.0%}: {summary['verified']} ticks verified, {summary['messages']} frames, "
                f"{summary['by_kind'].get('link-retry', 0)} retries, {summary['energy']['total_mj']:.0f} mJ, "
                f"settled within {summary['longest_settle_ms']} ms"
            )


def touched_regions(neighbours: list[list[int]], on: set[int], events: set[int]) -> Iterator[set[int]]:
    """The connected sets round the events, of sensors that are on before or after them."""
    left = on | events
    for start in events:
        if start in left:
            region = set()
            frontier = {start}
            while frontier:
                region |= frontier
                left -= frontier
                frontier = {other for sensor in frontier for other in neighbours[sensor] if other in left}
            yield region


def estimates() -> None:
    """The paper's section 5 against its protocol as printed, with one round per tick."""
    with tempfile.TemporaryDirectory() as folder:
        run(f"--engine sim --hex 50x50 --protocol paper --event-regions defer --out {folder}")
        network = json.loads((Path(folder) / "network.json").read_text())
        ticks = [json.loads(line) for line in (Path(folder) / "ticks.jsonl").read_text().splitlines()]
    neighbours: list[list[int]] = [[] for _ in network["sensors"]]
    for a, b in network["links"]:
        neighbours[a].append(b)
        neighbours[b].append(a)
    degree = 2 * len(network["links"]) / len(neighbours)
    on: set[int] = set()
    totals: dict[str, Counter[str]] = {"without a split": Counter(), "with a split": Counter()}
    for tick in ticks:
        events = {event["sensor"] for event in tick["events"]}
        splits = {event["sensor"] for event in tick["events"] if event["name"] in ("split", "self-split")}
        total = totals["with a split" if splits else "without a split"]
        total["ticks"] += 1
        # Blocked sensors start a ring query too.
        total["ring estimate"] += round((len(events) + len(tick["pending"])) * degree)
        for region in touched_regions(neighbours, on, events):
            e = len(region & events)
            n_c = len(region - events)
            recounts = n_c if region & splits else 0
            total["ring estimate"] += round(e * recounts * degree)
            total["update estimate"] += round(e * degree * n_c * (1 + recounts))
        for kind, count in tick["messages"]["by_kind"].items():
            total[f"{kind.split('-')[0]} measured"] += count
        on ^= events
    for name, total in totals.items():
        print(f"{name}: {dict(sorted(total.items()))}")


def walks() -> None:
    for side in (25, 50, 100, 200):
        field = f"--hex {side}x{side} --field noise --flip 0.5 --ticks 10"
        summary = run(f"--engine sim --protocol contour {field}").result
        frames = summary["by_kind"]["walk"] + summary["by_kind"]["cancel"]
        saddles = summary["counters"]["saddles"]
        print(
            f"{side}x{side}: {saddles} saddles, {frames / saddles:.0f} frames each, "
            f"{frames / summary['links'] / summary['ticks']:.1f} for each link and tick"
        )
