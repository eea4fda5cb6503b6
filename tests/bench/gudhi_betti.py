"""Times GUDHI on the frames of a recorded run, and checks that it finds the same Betti numbers.

Usage: gudhi_betti.py DIR. Prints the seconds spent building complexes and computing homology, by
GUDHI's fastest route from Python: batch insertion. Reading the record is not timed.
"""

import json
import sys
import time
from pathlib import Path

import gudhi
import numpy as np


def main(record: Path) -> None:
    network = json.loads((record / "network.json").read_text())
    links = np.array(network["links"])
    on = np.zeros(len(network["sensors"]), dtype=bool)
    seconds = 0.0
    for line in (record / "ticks.jsonl").read_text().splitlines():
        tick = json.loads(line)
        on[tick["turned_on"]], on[tick["turned_off"]] = True, False
        vertices, edges = np.flatnonzero(on)[np.newaxis], links[on[links].all(axis=1)].T
        began = time.perf_counter()
        tree = gudhi.SimplexTree()
        for simplices in (vertices, edges):
            tree.insert_batch(simplices, np.zeros(simplices.shape[1]))
        tree.expansion(2)
        tree.compute_persistence(persistence_dim_max=True)
        betti = (tree.betti_numbers() + [0, 0])[:2]
        seconds += time.perf_counter() - began
        if betti != tick["betti"]:
            sys.exit(f"tick {tick['tick']}: GUDHI finds {betti}, the sensors {tick['betti']}")
    print(json.dumps({"seconds": seconds}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
