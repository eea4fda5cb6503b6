"""Times GUDHI on the frames of a recorded run, and checks that it finds the same Betti numbers.

Usage: gudhi_betti.py DIR. Prints the seconds spent building complexes and computing homology, for
both ways to fill a simplex tree from Python. Reading the record and picking out the links is not timed.
"""

import json
import sys
import time
from pathlib import Path

import gudhi
import numpy as np
from numpy.typing import NDArray


def betti_numbers(vertices: NDArray[np.intp], edges: NDArray[np.intp], in_batches: bool) -> list[int]:
    tree = gudhi.SimplexTree()
    for simplices in (vertices, edges):
        if in_batches:
            tree.insert_batch(simplices.T, np.zeros(len(simplices)))
        else:
            for simplex in simplices.tolist():
                tree.insert(simplex)
    tree.expansion(2)
    tree.compute_persistence(persistence_dim_max=True)
    return [*tree.betti_numbers(), 0, 0][:2]


def main(record: Path) -> None:
    network = json.loads((record / "network.json").read_text())
    links = np.array(network["links"])
    on = np.zeros(len(network["sensors"]), dtype=bool)
    seconds = {"batch insertion": 0.0, "one simplex at a time": 0.0}
    for line in (record / "ticks.jsonl").read_text().splitlines():
        tick = json.loads(line)
        on[tick["turned_on"]] = True
        on[tick["turned_off"]] = False
        vertices = np.argwhere(on)
        edges = links[on[links].all(axis=1)]
        for route in seconds:
            began = time.perf_counter()
            betti = betti_numbers(vertices, edges, route == "batch insertion")
            seconds[route] += time.perf_counter() - began
            if betti != tick["betti"]:
                sys.exit(f"tick {tick['tick']}: GUDHI finds {betti}, the sensors {tick['betti']}")
    print(json.dumps(seconds))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
