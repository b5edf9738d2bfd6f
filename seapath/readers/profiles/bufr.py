"""Radiosondes and dropsondes in WMO BUFR, ordinary and high-resolution, whatever their template."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from seapath.arrays import Floats
from seapath.atmosphere.refractivity import ZERO_CELSIUS_K
from seapath.atmosphere.table import Table
from seapath.errors import InputError
from seapath.geo.geodesy import Position
from seapath.readers.binary import wmo
from seapath.readers.formats import InputFile
from seapath.readers.profiles.air import levels_from_weather, standard_pressure_hpa
from seapath.readers.profiles.launches import (
    Launch,
    ProfileFormat,
    choose_launch,
    choose_station,
    launch_time,
)
from seapath.readers.profiles.levels import Levels, as_table
from seapath.readers.reading import Log
from seapath.readers.tables.humidity import vapour_hpa
from seapath.readers.tables.quantities.general import DEW_POINT, RELATIVE_HUMIDITY
from seapath.readers.tables.quantities.units import STANDARD_GRAVITY_M_S2

_Launch = Mapping[str, Any]
_Levels = Sequence[Mapping[str, float]]
#: The elements that give a level's height, and metres for each of their units.
_HEIGHTS = {"nonCoordinateGeopotentialHeight": 1.0, "geopotentialHeight": 1.0}
_HEIGHTS["nonCoordinateGeopotential"] = 1 / STANDARD_GRAVITY_M_S2
#: The flag of the level at the ground: the first bit of WMO's flag tables 0 08 001 and 0 08 042.
_SURFACE_FLAGS = {"verticalSoundingSignificance": 2**6, "extendedVerticalSoundingSignificance": 2**17}
_AIR = ("pressure", "airTemperature", "dewpointTemperature", "relativeHumidity")
_ELEMENTS = (*_AIR, *_HEIGHTS, *_SURFACE_FLAGS)
_NAMES = ("shipOrMobileLandStationIdentifier", "aircraftFlightNumber", "wigosLocalIdentifierCharacter")
#: In the lowest kilometres of a sound report, heights and pressures agree to about 5 m.
_CHECKED_DEPTH_M, _HEIGHT_TOLERANCE_M = 3000.0, 30.0


def _station(launch: _Launch) -> str:
    if None not in (launch["blockNumber"], launch["stationNumber"]):
        return f"{launch['blockNumber']:02}{launch['stationNumber']:03}"
    names = ("".join(filter(str.isprintable, launch[key] or "")).strip() for key in _NAMES)
    return next(filter(None, names), "unnamed")


def _time(launch: _Launch) -> str:
    parts = (launch[key] or 0 for key in ("year", "month", "day", "hour", "minute"))
    return "{:04}-{:02}-{:02}T{:02}:{:02}".format(*parts)


def _heights_m(columns: Mapping[str, Floats], launch: _Launch) -> Floats:
    """The level at the ground often has no height but the station's."""
    height_m = np.fmax.reduce([columns[key] * metres for key, metres in _HEIGHTS.items()])
    at_ground = np.any([columns[key] // bit % 2 == 1 for key, bit in _SURFACE_FLAGS.items()], axis=0)
    stated_m = launch["heightOfStationGroundAboveMeanSeaLevel"], launch["heightOfStation"]
    station_m = np.fmax.reduce(np.array(stated_m, float))
    return np.where(at_ground & np.isnan(height_m), float(station_m), height_m)


def _levels(log: Log, numbers: np.ndarray, height_m: Floats, *weather: Floats) -> Levels:
    """Reports that were converted from TEMP can have heights at odds with their pressures."""
    lowest = np.argmax(~np.isnan(height_m + sum(weather)))
    lowest_m = np.where(np.arange(height_m.size) == lowest, height_m, np.nan)
    if log.choose("heights", "Heights", ("reported", "from pressure"), "reported") != "reported":
        return levels_from_weather(log, numbers, lowest_m, *weather)
    levels = levels_from_weather(log, numbers, height_m, *weather)
    implied_m = levels_from_weather(Log(), numbers, lowest_m, *weather).height_m
    errors_m = (levels.height_m - implied_m)[implied_m < implied_m[:1] + _CHECKED_DEPTH_M]
    if errors_m.size and np.ptp(errors_m) > _HEIGHT_TOLERANCE_M:
        told = f"The heights differ by up to {np.ptp(errors_m):.0f} m from those that the pressures imply."
        advice = "This can make or hide a duct. To compute them from pressure, choose heights=from_pressure."
        log.warn("heights-against-pressure", f"{told} {advice}")
    return levels


def _decoded(source: InputFile, chosen: Collection[int]) -> tuple[list[_Launch], dict[int, _Levels]]:
    """Every launch, and the levels of the chosen ones."""
    request = {"keys": _ELEMENTS, "chosen": chosen}
    launches, levels, count = wmo.decoded(source.content, "BUFR", "bufr_soundings", **request)
    if not launches:
        raise InputError(f"The BUFR file holds no sounding with temperatures. Messages in it: {count:,}.")
    return launches, levels


def _read(source: InputFile) -> Table:
    launches, levels = _decoded(source, {0})
    own = choose_station(source.log, list(map(_station, launches)))
    if chosen := own[choose_launch(source.log, [_time(launches[index]) for index in own])]:
        _, levels = _decoded(source, {chosen})
    return _table(launches[chosen], levels[chosen], source.log)


def _launches(source: InputFile) -> list[Launch]:
    launches, _ = _decoded(source, ())
    _, levels = _decoded(source, set(choose_station(source.log, list(map(_station, launches)))))
    found = []
    for index, own in levels.items():
        name, read = _time(launches[index]), partial(_table, launches[index], own)
        found.append(Launch(name, launch_time(*re.split("[-T:]", name)), read, _station(launches[index])))
    return found


def _table(launch: _Launch, levels: _Levels, log: Log) -> Table:
    place = launch["latitude"], launch["longitude"]
    where = "" if None in place else f" at {Position(*place)}"
    log.understood.append(f"Station {_station(launch)}{where}, sounding of {_time(launch)}.")

    log.row_name = "level"
    columns = {key: np.array([level.get(key, np.nan) for level in levels]) for key in _ELEMENTS}
    height_m, pressure_hpa = _heights_m(columns, launch), columns["pressure"] / 100
    if np.isnan(pressure_hpa).all():
        pressure_hpa = standard_pressure_hpa(height_m, log)
    temperature_c = columns["airTemperature"] - ZERO_CELSIUS_K
    dew_point_c = columns["dewpointTemperature"] - ZERO_CELSIUS_K
    by_dew_point = vapour_hpa(DEW_POINT, dew_point_c, pressure_hpa, temperature_c)
    by_relative = vapour_hpa(RELATIVE_HUMIDITY, columns["relativeHumidity"], pressure_hpa, temperature_c)
    vapour = np.where(np.isnan(by_dew_point), by_relative, by_dew_point)
    # Standard levels may come before the significant ones, which would look like two ascents.
    upward = np.argsort(-pressure_hpa, kind="stable")
    weather = (column[upward] for column in (height_m, pressure_hpa, temperature_c, vapour))
    return as_table(_levels(log, upward + 1, *weather), log)


BUFR = ProfileFormat(
    "BUFR sounding", _read, lambda source: wmo.BUFR_SIGNATURE.match(source.content), launches=_launches
)
