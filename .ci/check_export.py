"""Checks `bettinet export` with shapely and GDAL. Usage: check_export.py BINARY [RECORD...]

Without records it makes its own, on layouts that are hard to outline.
"""

import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import shapely
from shapely.affinity import translate
from shapely.geometry import MultiPolygon, shape

Place = tuple[float, float]
ON_EARTH = "longitude,latitude"


def layouts() -> Iterator[tuple[str, str, list[Place]]]:
    draw = random.Random(1).uniform

    def scatter(x: Place, y: Place, count: int = 70) -> list[Place]:
        return [(draw(*x), draw(*y)) for _ in range(count)]

    yield "scatter", "x,y", scatter((0, 50), (0, 50), 200)
    yield "squares", "x,y", [(500_000 + 10 * x, 5e6 + 10 * y) for x in range(8) for y in range(8)]
    yield "row", "x,y", [(x, 2 * x) for x in range(12)]
    yield "lone", "x,y", [(3, 4)]
    yield "clusters", ON_EARTH, scatter((5, 15), (45, 55), 30) + scatter((9, 9.01), (50, 50.01), 30)
    yield "across-180", ON_EARTH, [((x + 180) % 360 - 180, y) for x, y in scatter((170, 190), (50, 65))]
    yield "north-pole", ON_EARTH, scatter((-180, 180), (80, 89.9))
    yield "south-pole", ON_EARTH, scatter((-180, 180), (-89.9, -80))


def record_all(binary: str, folder: Path) -> Iterator[Path]:
    chance = random.Random(2).random
    for name, axes, places in layouts():
        rows = [f"time,id,{axes},value"]
        for tick in range(1, 21):
            rows += [f"{tick},s{at},{x},{y},{int(chance() < tick / 20)}" for at, (x, y) in enumerate(places)]
        table = folder / f"{name}.csv"
        table.write_text("\n".join(rows))
        output(binary, "run", "--readings", table, "--threshold", "0.5", "--out", folder / name)
        yield folder / name
    output(binary, "run", "--hex", "16x16", "--field", "noise", "--ticks", "20", "--out", folder / "hex")
    yield folder / "hex"


def output(*words: str | Path) -> str:
    ended = subprocess.run(words, capture_output=True, text=True, check=False)
    assert ended.returncode == 0, ended.stderr
    return ended.stdout


def holes_of(area: MultiPolygon, is_on_earth: bool) -> int | None:
    """Joins what was cut at 180 degrees. None for an area that goes right round a pole."""
    if is_on_earth and area.bounds[0] == -180 and area.bounds[2] == 180:
        if any(part.bounds[0] == -180 and part.bounds[2] == 180 for part in area.geoms):
            return None
        parts = [translate(part, 360) if part.bounds[0] == -180 else part for part in area.geoms]
        area = MultiPolygon(list(shapely.get_parts(shapely.union_all(parts, grid_size=1e-8))))
        if area.bounds[2] - area.bounds[0] >= 360:
            return None
    (polygon,) = area.geoms
    return len(polygon.interiors)


def check(binary: str, record: Path) -> Counter[str]:
    output(binary, "export", record)
    sensors = json.loads((record / "network.json").read_text())["sensors"]
    is_on_earth = "longitude" in sensors[0]
    x, y = ("longitude", "latitude") if is_on_earth else ("x", "y")
    points = shapely.STRtree(shapely.points([(sensor[x], sensor[y]) for sensor in sensors]))
    layer = record / "export/regions.geojson"
    by_tick: dict[int, list[Any]] = {}
    for feature in json.loads(layer.read_text())["features"]:
        by_tick.setdefault(feature["properties"]["tick"], []).append(feature)

    seen: Counter[str] = Counter()
    on: set[int] = set()
    for tick in map(json.loads, (record / "ticks.jsonl").read_text().splitlines()):
        on ^= {*tick["turned_on"], *tick["turned_off"]}
        held = {region["id"]: region for region in tick["regions"]}
        features = by_tick.get(tick["tick"], [])
        assert len(features) == len(held), (record, tick["tick"])
        for feature in features:
            area, about = shape(feature["geometry"]), (record, feature["properties"])
            assert isinstance(area, MultiPolygon) and area.is_valid, (about, shapely.is_valid_reason(area))
            for part in area.geoms:
                assert part.exterior.is_ccw and not any(hole.is_ccw for hole in part.interiors), about
            assert not is_on_earth or shapely.box(-180, -90, 180, 90).covers(area), about
            n, m, f = (held[feature["properties"]["region"]][key] for key in "nmf")
            holes = holes_of(area, is_on_earth)
            assert feature["properties"]["holes"] == 1 - n + m - f and holes in (1 - n + m - f, None), about
            inside = set(points.query(area, "covers").tolist())
            assert len(inside) == n and inside <= on, (about, len(inside))
            seen.update(outlines=1, holes=holes or 0, lone=n == 1, thin=n > 1 and f == 0)
            seen.update(cut=len(area.geoms) > 1, polar=holes is None)

    sql = "SELECT count(*) AS valid FROM regions WHERE ST_IsValid(geometry) = 1"
    answer = output("ogrinfo", "-q", "-dialect", "sqlite", "-sql", sql, layer)
    assert f"valid (Integer) = {seen['outlines']}\n" in answer, answer
    for name in ("changes", "events"):
        description = output("ogrinfo", "-so", "-al", record / f"export/{name}.geojson")
        assert "Geometry: Point" in description and ("WGS 84" in description) == is_on_earth, description
    return seen


def main() -> None:
    binary, *given = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        records = map(Path, given) if given else record_all(binary, Path(folder))
        seen = sum((check(binary, record) for record in records), Counter[str]())
    print(dict(seen))
    assert given or all(seen[case] for case in ("holes", "lone", "thin", "cut", "polar")), "a case is missing"


if __name__ == "__main__":
    main()
