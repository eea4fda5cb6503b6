"""Holds the values, times and places of NetCDF series against what Python's netCDF4 reads back.

Usage: check_netcdf.py BINARY
"""

import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from played import Check, Played, assert_values, play, refusal, run_all

AXES = ("time", "lat", "lon")


@dataclass
class File:
    format: Any = "NETCDF4"
    dtype: str = "f4"
    dimensions: Sequence[str] = AXES
    latitudes: Sequence[float] = (52, 51.5, 51, 50.5)
    longitudes: Sequence[float] = (10, 10.25, 10.5, 10.75, 11)
    times: Sequence[float] = (0, 6, 18)
    time_type: str = "f8"
    units: str = "hours since 2024-02-28 12:00:00"
    calendar: Any = "standard"
    is_unlimited: bool = True
    group: str = ""
    attributes: Mapping[str, Any] = field(default_factory=dict)
    storage: Mapping[str, Any] = field(default_factory=dict)
    flags: Sequence[str] = ()


PACKED = {"scale_factor": np.float32(0.01), "add_offset": np.float32(40)}
FILES = {
    "version 4": File(),
    "classic": File("NETCDF3_CLASSIC"),
    "classic, fixed length": File("NETCDF3_CLASSIC", "f8", is_unlimited=False),
    "64-bit offsets, packed": File("NETCDF3_64BIT_OFFSET", "i2", attributes=PACKED),
    "64-bit data": File("NETCDF3_64BIT_DATA", "u2", time_type="i8"),
    "version 4 classic": File("NETCDF4_CLASSIC", "i4", storage={"fill_value": -1}),
    "deflated": File(storage={"zlib": True, "shuffle": True, "fletcher32": True, "chunksizes": (2, 3, 2)}),
    "big-endian": File(dtype=">f4", storage={"endian": "big"}, is_unlimited=False),
    "NaN as fill": File(storage={"fill_value": np.nan}),
    "packed, with a fill": File(dtype="i2", attributes=PACKED, storage={"fill_value": 32767}),
    "missing_value": File(attributes={"missing_value": np.float32(-99.99)}),
    "valid range": File(dtype="i2", attributes={"valid_range": np.array([10, 80], "i2")}),
    "unsigned bytes": File(
        "NETCDF3_CLASSIC",
        "i1",
        attributes={"_Unsigned": "true", "scale_factor": 0.5},
        storage={"fill_value": -1},
    ),
    "south first": File(latitudes=(50.5, 51, 51.5, 52)),
    "east first": File(longitudes=(11, 10.75, 10.5, 10.25, 10)),
    "longitudes to 360": File(longitudes=(359, 359.5, 0, 0.5, 1)),
    "longitude before latitude": File(dimensions=("time", "lon", "lat")),
    "time last": File(dimensions=("lat", "lon", "time"), is_unlimited=False),
    "a level": File(dimensions=("time", "level", "lat", "lon"), flags=("--band", "2")),
    "in a group": File(group="Grid"),
    "times out of order": File(times=(18, 0, 6)),
    "days in singles": File(times=(0, 0.25, 1.5), time_type="f4", units="days since 1999-12-31"),
    "Unix times": File(
        times=(1.7e9, 1.71e9, 1.72e9), time_type="i8", units="seconds since 1970-01-01T00:00:00Z"
    ),
    "an origin with a zone": File(units="minutes since 2024-03-01 00:30:00 -06:00"),
    "since the year 1": File(times=(17e6, 17.1e6, 17.2e6), units="hours since 1-1-1 00:00:0.0"),
    "proleptic": File(
        times=(7e5, 7.1e5, 7.2e5), units="days since 0001-01-01", calendar="proleptic_gregorian"
    ),
    "no leap years": File(times=(58, 59, 7359), units="days since 2000-01-01", calendar="noleap"),
    "360 days": File(times=(58, 59, 60), units="days since 2000-01-01", calendar="360_day"),
}


def write(path: Path, file: File) -> None:
    with netCDF4.Dataset(path, "w", format=file.format) as root:
        data = root.createGroup(file.group) if file.group else root
        data.createDimension("time", None if file.is_unlimited else len(file.times))
        data.createDimension("level", 3)
        time = data.createVariable("time", file.time_type, ("time",))
        time.setncatts({"units": file.units, "calendar": file.calendar})
        time[:] = np.array(file.times)
        for name, units, centres in [
            ("lat", "degrees_north", file.latitudes),
            ("lon", "degrees_east", file.longitudes),
        ]:
            data.createDimension(name, len(centres))
            axis = data.createVariable(name, "f4", (name,))
            axis.units = units
            axis[:] = np.array(centres)
        rain = data.createVariable("rain", file.dtype, tuple(file.dimensions), **file.storage)
        rain.setncatts(dict(file.attributes))
        values = np.random.default_rng(int(file.times[0])).uniform(0, 100, rain.shape)
        rain[:] = np.ma.masked_less(values, 15)


def read(path: Path, file: File) -> tuple[Any, list[str]]:
    """The frames in the order of time with the north-west cell first, and their times."""
    with netCDF4.Dataset(path) as root:
        data = root.groups[file.group] if file.group else root
        values = data["rain"][:].astype("f8").filled(np.nan)
        dimensions = list(file.dimensions)
        if "level" in dimensions:
            values = values.take(1, dimensions.index("level"))
            dimensions.remove("level")
        values = values.transpose([dimensions.index(name) for name in AXES])
        order = np.argsort(file.times)
        values = values[order][:, np.argsort(file.latitudes)[::-1]]
        values = values[:, :, np.argsort(np.unwrap(file.longitudes, period=360))]
        dates: Any = netCDF4.num2date(data["time"][:][order], file.units, file.calendar)
        return values, [f"{date.isoformat()}Z" for date in dates]


def check(file: File, folder: Path) -> None:
    write(folder / "a.nc", file)
    values, times = read(folder / "a.nc", file)
    played = play(folder, "--frames", "a.nc", *file.flags)
    assert_values(played, values)
    assert played.times == ([None] * 3 if file.calendar == "360_day" else times), (
        f"{played.times}, not {times}"
    )
    west = np.unwrap(file.longitudes, period=360).min()
    np.testing.assert_allclose(played.places[0], [(west + 180) % 360 - 180, max(file.latitudes)])


def check_several_files(folder: Path) -> None:
    early = File()
    late = replace(early, format="NETCDF3_CLASSIC", times=(1, 2, 3), units="days since 2024-03-01")
    write(folder / "b.nc", early)
    write(folder / "a.nc", late)
    early_values, early_times = read(folder / "b.nc", early)
    late_values, late_times = read(folder / "a.nc", late)
    played = play(folder, "--frames", ".")
    assert_values(played, np.concatenate([early_values, late_values]))
    assert played.times == early_times + late_times
    write(folder / "c.nc", early)
    assert "each time once" in refusal(folder, "--frames", ".")


def check_second_variable(folder: Path) -> None:
    write(folder / "a.nc", File())
    with netCDF4.Dataset(folder / "a.nc", "a") as data:
        snow = np.arange(60.0).reshape(3, 4, 5)
        data.createVariable("snow", "f8", AXES)[:] = snow
    assert "rain, snow" in refusal(folder, "--frames", "a.nc")
    assert_values(play(folder, "--frames", "a.nc", "--variable", "snow"), snow)


def check_crop_across_the_seam(folder: Path) -> None:
    file = File(longitudes=range(0, 360, 10))
    write(folder / "a.nc", file)
    played = play(folder, "--frames", "a.nc", "--bbox", "-20,51,10,60")
    assert_values(played, read(folder / "a.nc", file)[0][:, :3, [34, 35, 0, 1]])
    np.testing.assert_allclose(played.places[0], [-20, 52])


def check_projection_in_kilometres(folder: Path) -> None:
    with netCDF4.Dataset(folder / "a.nc", "w") as data:
        for name, centres in [("y", [0, -1]), ("x", [500, 501])]:
            data.createDimension(name, 2)
            axis = data.createVariable(name, "f8", (name,))
            axis.units = "km"
            axis[:] = np.array(centres)
        mapping = data.createVariable("crs", "i4")
        mapping.setncatts(
            {
                "grid_mapping_name": "lambert_conformal_conic",
                "standard_parallel": [25.0, 60.0],
                "longitude_of_central_meridian": -100.0,
                "latitude_of_projection_origin": 42.5,
                "false_easting": 500.0,
            }
        )
        rain = data.createVariable("rain", "f4", ("y", "x"))
        rain.grid_mapping = "crs"
        rain[:] = np.eye(2)
    np.testing.assert_allclose(play(folder, "--frames", "a.nc").places[0], [-100, 42.5])


def write_layers(
    path: Path, axes: Mapping[str, tuple[Sequence[float], Mapping[str, Any]]], **mapping: Any
) -> Any:
    """Each axis has its coordinates and their attributes. Gives the values."""
    with netCDF4.Dataset(path, "w") as data:
        for name, (centres, attributes) in axes.items():
            data.createDimension(name, len(centres))
            data.createVariable(name, "f8", (name,)).setncatts(dict(attributes))
            data[name][:] = np.array(centres)
        rain = data.createVariable("rain", "f4", tuple(axes))
        values = np.random.default_rng(1).uniform(0, 100, rain.shape)
        rain[:] = values
        if mapping:
            data.createVariable("crs", "i4").setncatts(mapping)
            rain.grid_mapping = "crs"
        return values


PLANE = {"lat": ((52, 51), {"units": "degrees_north"}), "lon": ((10, 11), {"units": "degrees_east"})}
NOT_TIME: dict[str, Mapping[str, str]] = {
    "plev": {"units": "Pa"},
    "t": {"standard_name": "air_potential_temperature", "units": "K"},
    "step": {"axis": "Z"},
    "ens": {},
    "wavelength": {"units": "nm"},
}
DATES = ["2023-12-31T00:00:00Z", "2024-01-01T00:00:00Z", "2024-02-01T00:00:00Z"]
TIME: dict[str, tuple[Sequence[float], Mapping[str, str], Sequence[str | None]]] = {
    "ymd": ((20231231, 20240101, 20240201), {}, DATES),
    "time": ((20231231, 20240101, 20240201), {"units": "day as %Y%m%d.%f"}, DATES),
    "level": ((0, 1, 32), {"units": "days since 2023-12-31"}, DATES),
    "T": ((0.5, 1.5, 2.5), {"units": "months since 1960-01-01", "calendar": "360"}, [None] * 3),
    "tau": ((0, 6, 12), {"units": "hours"}, [None] * 3),
    "frame": ((0, 1, 2), {}, [None] * 3),
}


def check_other_axis(name: str, folder: Path) -> None:
    values = write_layers(folder / "a.nc", {name: ((3, 2, 1), NOT_TIME[name]), **PLANE})
    assert f"--time-axis {name}" in refusal(folder, "--frames", "a.nc")
    assert_values(play(folder, "--frames", "a.nc", "--band", "2"), values[1])
    assert_values(play(folder, "--frames", "a.nc", "--time-axis", name), values)


def check_time_axis(name: str, folder: Path) -> None:
    centres, attributes, times = TIME[name]
    values = write_layers(folder / "a.nc", {name: (centres, attributes), **PLANE})
    played = play(folder, "--frames", "a.nc")
    assert_values(played, values)
    assert played.times == times, played.times


def check_releases(folder: Path) -> None:
    axes = {
        "time": ((0, 1), {"units": "hours since 2024-01-01"}),
        "expver": ((1, 5), {}),
        "level": ((1, 2), {}),
    }
    values = write_layers(folder / "a.nc", {**axes, **PLANE})
    with netCDF4.Dataset(folder / "a.nc", "a") as data:
        data["rain"][0, 1] = data["rain"][1, 0] = np.ma.masked
    assert_values(play(folder, "--frames", "a.nc", "--band", "2"), values[[0, 1], [0, 1], 1])


def assert_places(played: Played, system: str, points: Sequence[tuple[float, float]]) -> None:
    """Against PROJ, by way of GDAL."""
    command = ["gdaltransform", "-s_srs", system, "-t_srs", "+proj=longlat +datum=WGS84", "-output_xy"]
    text = "".join(f"{x} {y}\n" for x, y in points)
    found = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
    np.testing.assert_allclose(played.places, np.loadtxt(found.splitlines()), atol=1e-7, rtol=0)


UTM_IN_FEET = {
    "grid_mapping_name": "transverse_mercator",
    "longitude_of_central_meridian": -117.0,
    "scale_factor_at_central_meridian": 0.9996,
    "false_easting": 500_000 / 0.3048,
}


def check_feet(mapping: Mapping[str, Any], flags: Sequence[str], folder: Path) -> None:
    eastings, northings = (1e6, 1.01e6), (12e6, 11.99e6)
    write_layers(
        folder / "a.nc", {"y": (northings, {"units": "ft"}), "x": (eastings, {"units": "ft"})}, **mapping
    )
    points = [(x * 0.3048, y * 0.3048) for y in northings for x in eastings]
    assert_places(play(folder, "--frames", "a.nc", *flags), "EPSG:32611", points)


def check_rotated_pole(folder: Path) -> None:
    longitudes, latitudes = (-20, 0, 20), (15, -10)
    axes = {"lat": (latitudes, {"units": "degrees"}), "lon": (longitudes, {"units": "degrees"})}
    pole = {"grid_north_pole_latitude": 39.25, "grid_north_pole_longitude": -162.0}
    values = write_layers(folder / "a.nc", axes, grid_mapping_name="rotated_latitude_longitude", **pole)
    played = play(folder, "--frames", "a.nc")
    system = "+proj=ob_tran +o_proj=longlat +o_lat_p=39.25 +lon_0=18 +datum=WGS84"
    assert_places(played, system, [(x, y) for y in latitudes for x in longitudes])

    (folder / "s.csv").write_text("lon,lat\n" + "".join(f"{x},{y}\n" for x, y in played.places))
    own = play(folder, "--frames", "a.nc", "--sensors", "s.csv")
    np.testing.assert_allclose(np.sort(own.values[0]), np.sort(values.ravel()), rtol=1e-6)


def check_refusal(file: File, words: str, folder: Path) -> None:
    write(folder / "a.nc", file)
    error = refusal(folder, "--frames", "a.nc")
    assert words in error, error


def all_checks() -> dict[str, Check]:
    checks: dict[str, Check] = {name: partial(check, file) for name, file in FILES.items()}
    checks["several files"] = check_several_files
    checks["a second variable"] = check_second_variable
    checks["a crop across the seam"] = check_crop_across_the_seam
    checks["a projection in kilometres"] = check_projection_in_kilometres
    checks["uneven latitudes"] = partial(check_refusal, File(latitudes=(50, 51, 53, 57)), "not evenly spaced")
    checks["levels"] = partial(check_refusal, File(dimensions=("time", "level", "lat", "lon")), "--band")
    checks["no grid"] = partial(check_refusal, File(dimensions=("time", "lat")), "not those of a grid")
    checks |= {f"`{name}` is no time": partial(check_other_axis, name) for name in NOT_TIME}
    checks |= {f"`{name}` is time": partial(check_time_axis, name) for name in TIME}
    checks["two releases"] = check_releases
    checks["feet"] = partial(check_feet, UTM_IN_FEET, [])
    checks["feet, and a code in metres"] = partial(check_feet, {"epsg_code": "EPSG:32611"}, [])
    checks["feet, and --crs"] = partial(check_feet, {}, ["--crs", "EPSG:32611"])
    checks["a rotated pole"] = check_rotated_pole
    return checks


if __name__ == "__main__":
    # The NetCDF library is not safe on threads.
    run_all(all_checks(), "netCDF4", threads=1)
