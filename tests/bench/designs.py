"""Which design wins on which data, as the tables of docs/comparison.md. The simulator repeats them exactly."""

import json
import subprocess
from pathlib import Path
from typing import Any

from binary import RELEASE

CONTENDERS = ("census", "central", "contour")
MEASURES = {
    "transmissions": ("transmissions_mean", "Transmissions", "{:,.0f}"),
    "busiest_transmissions": ("busiest_transmissions", "Load", "{:,.0f}"),
    "latency_ms": ("latency_ms", "Latency, ms", "{:,.0f}"),
    "lifetime_days": ("lifetime_days", "Lifetime, days", "{:,.1f}"),
}
# Each kind of link with its flags, and the sizes of the wildfire, the blobs and the noise.
LINKS = {
    "perfect links": ("", ("100x100", "100x100", "24x24")),
    "csma": ("--radio cc2420 --deployed", ("48x48", "48x48", "16x16")),
    "lpl": ("--radio cc2420 --deployed --mac lpl --ticks 30", ("20x20", "20x20", "10x10")),
}
REAL_DATA = {
    "Thomas Fire": "--firms firms-thomas-2017.csv --spacing 750m --step 12h",
    "Camp Fire": "--sensors campfire-sites.csv --readings campfire-pm25.csv --threshold 55.5",
}


def print_rows(name: str, table: dict[str, Any]) -> None:
    """A line for each measure. Bold marks a design that is best in both places, with every seed."""
    corner, centre = table["conclusions"]
    for key, (field, heading, style) in MEASURES.items():
        if key in corner["best"]:
            cells = []
            for contender in CONTENDERS:
                rows = [row for row in table["rows"] if row["protocol"] == contender]
                cell = " / ".join(style.format(row[field]) for row in rows)
                wins = corner["best"][key] == centre["best"][key] == [contender]
                cells.append(f"**{cell}**" if wins else cell)
            print(f"| {name} | {heading} | {' | '.join(cells)} |", flush=True)
            name = ""
    for row in table["rows"]:
        if row["status"] != "verified":
            print(f"<!-- {row['protocol']} at {row['sink']}: {row['result']} -->")


def designs(data: Path | None) -> None:
    for links, (link_flags, sizes) in LINKS.items():
        print(
            f"\n{links}\n\n| Data | Measure | {' | '.join(CONTENDERS)} |\n|---|---|{'--:|' * len(CONTENDERS)}"
        )
        fields = zip(("wildfire", "blobs", "noise"), sizes, strict=True)
        inputs = {
            f"{field.title()}, {size}": f"--field {field} --hex {size} --seeds 5" for field, size in fields
        }
        # Their links are far longer than the chip can span.
        if data is not None and not link_flags:
            inputs |= REAL_DATA
        for name, flags in inputs.items():
            arguments = f"compare --engine sim --json --protocol {','.join(CONTENDERS)} --sinks corner,centre"
            command = [str(RELEASE.resolve() / "bettinet"), *f"{arguments} {flags} {link_flags}".split()]
            print_rows(
                name, json.loads(subprocess.run(command, cwd=data, check=True, capture_output=True).stdout)
            )
