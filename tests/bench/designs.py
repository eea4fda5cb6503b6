"""Which design wins on which data, as the tables of docs/comparison.md. The simulator repeats them exactly."""

import json
import subprocess
from pathlib import Path
from typing import Any

from binary import RELEASE

CONTENDERS = ("census", "central", "central+every-reading", "contour")
LINKS = {
    "perfect links": "",
    "csma": "--radio cc2420",
    "lpl": "--radio cc2420 --mac lpl",
}
MEASURES = {
    "transmissions": ("Transmissions", "{:,.0f}"),
    "busiest_transmissions": ("Load", "{:,.0f}"),
    "latency_ms": ("Latency, ms", "{:,.0f}"),
    "lifetime_days": ("Lifetime, days", "{:,.1f}"),
}
FIELDS = (("wildfire", "100x100"), ("wildfire", "300x300"), ("blobs", "100x100"), ("noise", "100x100"))
RADIO_FIELDS = (("wildfire", "48x48"), ("blobs", "48x48"), ("noise", "24x24"))
THOMAS_FIRE = "--firms firms-thomas-2017.csv --spacing 750m --step 12h"
CAMP_FIRE = "--sensors campfire-sites.csv --readings campfire-pm25.csv --threshold 55.5"


def inputs(has_radio: bool, has_data: bool) -> dict[str, str]:
    fields = RADIO_FIELDS if has_radio else FIELDS
    chosen = {f"{field.title()}, {size}": f"--field {field} --hex {size}" for field, size in fields}
    if has_data:
        # Their links are far longer than the chip can span.
        fit = " --fit-range" if has_radio else ""
        chosen["Thomas Fire"] = THOMAS_FIRE + fit
        chosen["Camp Fire"] = CAMP_FIRE + fit
    return chosen


def print_rows(name: str, table: dict[str, Any]) -> None:
    """A line for each measure, with the best in bold."""
    conclusion = table["conclusions"][0]
    rows = {row["protocol"]: row for row in table["rows"]}
    for key, (heading, style) in MEASURES.items():
        if key in conclusion["best"]:
            cells = []
            for contender in CONTENDERS:
                cell = style.format(rows[contender][key]) if contender in rows else "-"
                cells.append(f"**{cell}**" if contender in conclusion["best"][key] else cell)
            print(f"| {name} | {heading} | {' | '.join(cells)} |")
            name = ""
    for caveat in conclusion["caveats"]:
        print(f"<!-- {caveat} -->")


def designs(data: Path | None) -> None:
    for links, link_flags in LINKS.items():
        print(
            f"\n{links}\n\n| Data | Measure | {' | '.join(CONTENDERS)} |\n|---|---|{'--:|' * len(CONTENDERS)}"
        )
        for name, flags in inputs(bool(link_flags), data is not None).items():
            # At that size, over a billion hops of single readings would take minutes.
            contenders = [it for it in CONTENDERS if "300x300" not in name or "every" not in it]
            arguments = f"compare --engine sim --json --protocol {','.join(contenders)} {flags} {link_flags}"
            command = [str(RELEASE.resolve() / "bettinet"), *arguments.split()]
            print_rows(
                name, json.loads(subprocess.run(command, cwd=data, check=True, capture_output=True).stdout)
            )
