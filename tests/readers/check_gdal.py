"""Holds the values and places of grids against GDAL's, over its writers' options.

Also follows the advice in each error that names a GDAL command. Usage: check_gdal.py BINARY
"""

import math
import re
import shlex
import subprocess
from functools import partial
from pathlib import Path

import numpy as np
from played import Check, Values, assert_values, play, refusal, run_all

COLUMNS = 37
ROWS = 21
NO_DATA = 3
# The options of gdal_translate, whose source has three bands.
WRITERS = [
    "-ot Float32",
    "-ot Float64 -co COMPRESS=LZW -co ENDIANNESS=BIG",
    "-ot Float32 -co COMPRESS=ZSTD -co PREDICTOR=3 -a_nodata 3",
    "-ot Float32 -co NBITS=16",
    "-ot Float32 -co COMPRESS=LERC_ZSTD -a_nodata 3",
    "-ot Int16 -co COMPRESS=DEFLATE -co PREDICTOR=2 -scale 0 200 -100 100 -a_nodata -97",
    "-ot Int32 -co COMPRESS=PACKBITS -co BIGTIFF=YES -a_scale 0.25 -a_offset -7",
    "-ot UInt16 -co NBITS=12 -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16",
    "-ot UInt32",
    "-ot Byte -co NBITS=1 -scale 0 200 0 1",
    "-ot Byte -co NBITS=3 -scale 0 200 0 7 -co COMPRESS=LZW",
    "-ot Byte -co PHOTOMETRIC=MINISWHITE",
    "-ot Byte -co PHOTOMETRIC=PALETTE",
    "-ot Byte -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16 -co SPARSE_OK=YES -a_nodata 3",
    "-ot Byte -co BLOCKYSIZE=4 -co SPARSE_OK=YES -scale 3 203 0 200",
    "-ot Byte -mask 3 --config GDAL_TIFF_INTERNAL_MASK YES",
    "-ot Byte -mask 3 --config GDAL_TIFF_INTERNAL_MASK NO",
    "-ot Byte -b 3 -co ALPHA=YES",
    "-ot Int16 -co PROFILE=BASELINE -a_scale 0.1 -a_nodata 3",
    "-ot Float32 -mo AREA_OR_POINT=Point",
    "-ot Float32 -of COG -co BLOCKSIZE=64 -co OVERVIEW_COUNT=1 -a_nodata 3",
    "-ot Float32 -of AAIGrid -scale 3 200 -99.99 7.3 -a_nodata -99.99",
    "-ot Int16 -of AAIGrid -a_scale 0.5",
    "-ot Float32 -of netCDF -co FORMAT=NC4 -co COMPRESS=DEFLATE -a_nodata 3",
]
# Of these, the second band is read.
STACKS = [
    "-ot Int16 -b 2 -b 3 -a_scale 2",
    "-ot Float32 -b 2 -b 3 -co INTERLEAVE=BAND -co COMPRESS=ZSTD",
]
# A system, the top left corner and a cell's side in it, and the metres by which the datum may differ.
SYSTEMS = [
    ("EPSG:4326", 170, 60, 0.5, 1),
    ("EPSG:3857", 1e6, 7e6, 100, 1),
    ("EPSG:2263", 1e6, 2e5, 100, 3),
    ("EPSG:3413", -2e5, -2e6, 1000, 1),
    ("EPSG:27700", 468e3, 233e3, 100, 5),
    ("EPSG:4277", -1, 52, 0.001, 5),
    ("EPSG:31467", 35e5, 55e5, 100, 5),
    ("EPSG:26711", 4e5, 38e5, 100, 30),
    ("EPSG:27572", 8e5, 22e5, 100, 5),
    ("+proj=aea +lat_0=23 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +datum=NAD83", -2e6, 2e6, 30, 3),
    ("+proj=sinu +R=6371007.181", -1e7, 44e5, 463, 1),
    ("+proj=merc +lat_ts=30 +lon_0=10 +datum=WGS84", 1e5, 4e6, 100, 1),
    ("+proj=eqc +lat_ts=40 +datum=WGS84", 1e5, 4e6, 100, 1),
    ("+proj=tmerc +lon_0=9 +x_0=500000 +ellps=bessel +towgs84=598,74,418 +units=us-ft", 16e5, 18e6, 100, 1),
]
# The options that make a file which is not read, and words of its error.
REFUSED = [
    ("-ot Byte -co COMPRESS=JPEG", "cannot be read"),
    ("-ot Float32 -co COMPRESS=LZMA", "cannot be read"),
    ("-ot UInt32 -co NBITS=21", "cannot be read"),
    ("-ot CInt16", "cannot be read"),
    ("-ot Byte -gcp 0 0 10 50 -gcp 37 0 11 51 -gcp 0 21 11 49", "control points"),
    ("-ot Byte -co PROFILE=BASELINE --config GDAL_PAM_ENABLED NO", "no place"),
    ("-ot Byte -of PNG", "PNG"),
    ("-ot Float32 -of HFA", "Erdas"),
    ("-ot Float32 -of GRIB", "GRIB"),
]


def gdal(folder: Path, command: str, given: str = "") -> str:
    done = subprocess.run(
        shlex.split(command), cwd=folder, input=given, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, f"{command}: {done.stderr}"
    return done.stdout


def write(folder: Path, options: str) -> str:
    """A grid with these options, in a file whose name is returned."""
    bands = np.random.default_rng(1).integers(4, 200, (3, ROWS, COLUMNS), dtype=np.uint8)
    bands[0, :16, :16] = NO_DATA
    bands[0, 16:20] = NO_DATA
    bands[2] = np.where(bands[2] < 60, 0, 255)
    bands.tofile(folder / "source.bin")
    header = f"ENVI\nsamples = {COLUMNS}\nlines = {ROWS}\nbands = 3\ndata type = 1\ninterleave = bsq\n"
    (folder / "source.hdr").write_text(
        f"{header}map info = {{UTM, 1, 1, 400000, 3800000, 30, 30, 11, North, WGS-84}}\n"
    )
    name = "grid.asc" if "AAIGrid" in options else "grid.nc" if "netCDF" in options else "grid.tif"
    gdal(folder, f"gdal_translate -b 1 {options} source.bin {name}")
    return name


def gdal_values(folder: Path, name: str, band: int = 1) -> Values:
    bands = f"-b {band} -b mask,{band} -unscale -ot Float64"
    gdal(folder, f"gdal_translate {bands} -of ENVI -co INTERLEAVE=BSQ {name} reference.bin")
    values, mask = np.fromfile(folder / "reference.bin").reshape(2, -1)
    return np.where(mask == 0, np.nan, values)


def check_values(options: str, folder: Path) -> None:
    name = write(folder, options)
    assert_values(play(folder, "--frames", name), gdal_values(folder, name))


def check_band(options: str, folder: Path) -> None:
    name = write(folder, options)
    assert "--band" in refusal(folder, "--frames", name)
    assert_values(play(folder, "--frames", name, "--band", "2"), gdal_values(folder, name, 2))


def check_place(options: str, tolerance: float, folder: Path) -> None:
    name = write(folder, options)
    found = play(folder, "--frames", name).places
    assert found, "not placed on Earth"
    centres = f"0.5 0.5\n{COLUMNS - 0.5} {ROWS - 0.5}\n"
    lines = gdal(folder, f"gdaltransform -t_srs EPSG:4326 -output_xy {name}", centres).splitlines()
    for (longitude, latitude), line in zip([found[0], found[-1]], lines, strict=True):
        x, y = map(float, line.split())
        east = ((longitude - x + 180) % 360 - 180) * math.cos(math.radians(y))
        metres = 111_195 * math.hypot(east, latitude - y)
        assert metres < tolerance, f"{metres:.1f} m off"


def check_advice(options: str, cause: str, folder: Path) -> None:
    name = write(folder, options)
    error = refusal(folder, "--frames", name)
    assert cause in error, error
    command = re.findall(r"`(gdal[^`]*)`", error)[-1]
    gdal(folder, command.replace(" IN ", f" {name} ").replace("LEFT TOP RIGHT BOTTOM", "0 21 37 0"))
    assert_values(play(folder, "--frames", "OUT.tif"), gdal_values(folder, "OUT.tif"))


def check_points_advice(name: str, folder: Path) -> None:
    (folder / "sites.csv").write_text("name,x,y\na,400000,3800000\nb,401000,3800000\nc,400000,3801000\n")
    (folder / "values.csv").write_text("time,a,b,c\n1,1,2,3\n")
    convert = "ogr2ogr -a_srs EPSG:32611 -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y"
    gdal(folder, f"{convert} {name} sites.csv")
    gdal(folder, f"{convert} projected.geojson sites.csv")
    error = refusal(folder, "--sensors", name, "--readings", "values.csv")
    gdal(folder, re.findall(r"`(ogr2ogr[^`]*)`", error)[0].replace(" IN", f" {name}"))
    advised = play(folder, "--sensors", "OUT.geojson", "--readings", "values.csv")
    projected = play(folder, "--sensors", "projected.geojson", "--readings", "values.csv")
    np.testing.assert_allclose(projected.places, advised.places, atol=1e-6)


def all_checks() -> dict[str, Check]:
    checks: dict[str, Check] = {options: partial(check_values, options) for options in WRITERS}
    checks |= {options: partial(check_band, options) for options in STACKS}
    checks |= {options: partial(check_advice, options, cause) for options, cause in REFUSED}
    for system, left, top, side, tolerance in SYSTEMS:
        options = f"-a_srs '{system}' -a_ullr {left} {top} {left + COLUMNS * side} {top - ROWS * side}"
        checks[system] = partial(check_place, options, tolerance)
        if system.startswith("EPSG"):
            checks[f"{system} in a .prj file"] = partial(check_place, f"{options} -of AAIGrid", tolerance)
    checks["a world file"] = partial(
        check_values, "-co PROFILE=BASELINE -co TFW=YES --config GDAL_PAM_ENABLED NO"
    )
    checks |= {name: partial(check_points_advice, name) for name in ["sites.shp", "sites.gpkg", "sites.kml"]}
    return checks


if __name__ == "__main__":
    run_all(all_checks(), "GDAL", threads=2)
