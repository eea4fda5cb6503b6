"""Measures the figures in docs/. Build the binary and the examples in release mode first.

With --peers, the flood and radio sections also run other tools' builds of the same workloads from that
folder. They are named in speed.py and radio.py, take the same arguments and print the same JSON line.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

import costs
import designs
import radio
import readers
import speed
import stream_memory


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", type=Path, metavar="DIR")
    parser.add_argument("--baseline", type=Path, metavar="BINARY", help="another build of bettinet")
    parser.add_argument("--data", type=Path, metavar="DIR", help="the folder with the real data of `designs`")
    parser.add_argument("sections", nargs="*", metavar="SECTION")
    arguments = parser.parse_args()
    sections: dict[str, Callable[[], None]] = {
        "flood": lambda: speed.flood(arguments.peers),
        "scale": speed.scale,
        "endurance": speed.endurance,
        "locality": speed.locality,
        "baseline": lambda: speed.against_baseline(arguments.baseline),
        "gudhi": speed.against_gudhi,
        "radio": lambda: radio.speed(arguments.peers),
        "radio-runs": radio.whole_runs,
        "readers": readers.growth,
        "streams": stream_memory.peaks,
        "designs": lambda: designs.designs(arguments.data),
        "floor": costs.floor,
        "estimates": costs.estimates,
        "loss": costs.loss,
        "walks": costs.walks,
    }
    for name in arguments.sections or sections:
        if name not in sections:
            parser.error(f"`{name}` is not a section; choose from {', '.join(sections)}")
        print(f"\n# {name}", flush=True)
        sections[name]()


if __name__ == "__main__":
    main()
