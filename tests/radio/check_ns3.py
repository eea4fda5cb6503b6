"""Runs ns-3's workloads on the lrwpan example, and compares the results with ns-3's.

Usage: check_ns3.py PATH-TO-LRWPAN RESULTS.json
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

Result = dict[str, Any]

# The speed group has too few rounds to compare.
GROUPS = ["link", "star", "hidden", "hex", "cutoff"]
# With fewer deliveries, chance alone moves the mean latency by more than the tolerance allows for.
LEAST_DELIVERIES = 500


def flags_of(result: Result) -> list[str]:
    flags = {
        "workload": result["workload"],
        "distance": result["distance_m"],
        "window": result["window_ms"],
        "payload": result["payload"],
        "rounds": result["rounds"],
        "maxloss": result["max_loss_db"],
    }
    if result["workload"] == "hex":
        flags |= {"width": result["width"], "height": result["height"]}
    else:
        flags["senders"] = result["nodes"] - 1
    return [f"--{name}={value}" for name, value in flags.items()]


def agrees(lrwpan: str, theirs: Result) -> bool:
    flags = flags_of(theirs)
    ours = json.loads(subprocess.check_output([lrwpan, *flags]))
    share = ours["share"] - theirs["share"]
    transmissions = ours["tx_per_frame"] / theirs["tx_per_frame"] - 1
    report = f"share {share:+.3f}, transmissions {transmissions:+.1%}"
    is_close: bool = (
        abs(share) <= (0.03 if theirs["workload"] == "hex" else 0.02) and abs(transmissions) <= 0.05
    )
    if theirs["delivered"] >= LEAST_DELIVERIES:
        latency = ours["latency_ms"] / theirs["latency_ms"] - 1
        report += f", latency {latency:+.1%}"
        is_close = is_close and abs(latency) <= 0.05
    print("ok  " if is_close else "FAIL", *flags, report)
    return is_close


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    results = json.loads(Path(sys.argv[2]).read_text())
    verdicts = [agrees(sys.argv[1], result) for group in GROUPS for result in results[group]]
    if not verdicts or not all(verdicts):
        sys.exit(f"{verdicts.count(False)} of {len(verdicts)} workloads differ from ns-3")


if __name__ == "__main__":
    main()
