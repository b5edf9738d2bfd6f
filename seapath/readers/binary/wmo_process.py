"""The functions that call ecCodes. `wmo.decoded` runs them in a child process."""

import faulthandler
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import IO, Any

import eccodes
import numpy as np

#: The largest sound message takes about a second.
_MESSAGE_LIMIT_S = 10.0
_REGULAR_GRIDS, _AXES = ("regular_ll", "regular_gg"), ("latitudes", "longitudes")
#: ECMWF's types of spread, error and probability; GRIB2's codes for means (table 4.7) and errors (4.3).
_STATISTICS, _MEANS, _ERRORS = ("es", "ses", "taes", "cs", "ea", "ef", "ep"), (None, 0, 1, 6), (6, 7)
#: BUFR's table A: vertical soundings, other than by satellite.
_SOUNDINGS = 2
_LAUNCH_KEYS = (
    *("blockNumber", "stationNumber", "shipOrMobileLandStationIdentifier", "aircraftFlightNumber"),
    *("wigosLocalIdentifierCharacter", "year", "month", "day", "hour", "minute", "latitude", "longitude"),
    *("heightOfStationGroundAboveMeanSeaLevel", "heightOfStation"),
)


def _messages(path: Path, next_message: Callable[[IO[bytes]], int | None]) -> Iterator[int]:
    with path.open("rb") as file:  # ecCodes takes only a true file object, and no wrapper of one
        while True:
            faulthandler.dump_traceback_later(_MESSAGE_LIMIT_S, exit=True)
            if (message := next_message(file)) is None:
                return
            yield message
            eccodes.codes_release(message)


def _value(message: int, key: str) -> Any:
    if not eccodes.codes_is_defined(message, key):
        return None
    value = eccodes.codes_get(message, key)
    return None if value in (eccodes.CODES_MISSING_LONG, eccodes.CODES_MISSING_DOUBLE) else value


def _fields(path: Path) -> Iterator[int]:
    eccodes.codes_grib_multi_support_on()  # NCEP and JMA put several fields in one message
    return _messages(path, eccodes.codes_grib_new_from_file)


def _layout(message: int) -> str | tuple[np.ndarray, np.ndarray, bool]:
    """Latitudes and longitudes in the order of storage, and whether columns are stored whole; or its name."""
    kind = eccodes.codes_get(message, "gridType")
    if kind not in _REGULAR_GRIDS or _value(message, "alternativeRowScanning"):
        return kind
    by_column = bool(eccodes.codes_get(message, "jPointsAreConsecutive"))
    shape = [eccodes.codes_get(message, key) for key in ("Nj", "Ni")]
    order = "F" if by_column else "C"
    lat, lon = (eccodes.codes_get_array(message, key).reshape(shape, order=order) for key in _AXES)
    return lat[:, 0].copy(), lon[0].copy(), by_column


def _is_statistic(message: int) -> bool:
    """Whether the field is the spread of an ensemble, an error or a probability, and no state of the air."""
    if _value(message, "derivedForecast") not in _MEANS or _value(message, "probabilityType") is not None:
        return True
    return _value(message, "dataType") in _STATISTICS or _value(message, "typeOfGeneratingProcess") in _ERRORS


def grib_contents(path: Path, wanted: Collection[tuple[str, str]], most: int) -> tuple[int, list, dict, list]:
    """The count of messages, a row for each wanted field, each grid's layout, and all fields' names.

    A field is wanted by its name and type of level. With more than `most` messages, none is decoded.
    """
    with path.open("rb") as file:
        count = eccodes.codes_count_in_file(file)
    if count > most:
        return count, [], {}, []
    rows, layouts, offsets = [], {}, set()
    names: dict[tuple[str, str], None] = {}
    for place, message in enumerate(_fields(path)):
        name = eccodes.codes_get(message, "shortName"), eccodes.codes_get(message, "typeOfLevel")
        if _is_statistic(message):
            name = f"spread or probability of {name[0]}", name[1]
        names[name] = None
        offsets.add(eccodes.codes_get_long(message, "offset"))
        if name in wanted:
            keys = "level", "validityDate", "validityTime", "dataDate", "dataTime", "number", "centre"
            grid = eccodes.codes_get(message, "md5GridSection")
            if grid not in layouts:
                layouts[grid] = _layout(message)
            product = " ".join(str(_value(message, key) or "") for key in ("dataType", "stepType")).strip()
            rows.append((place, name, grid, product, *(_value(message, key) for key in keys)))
    if len(offsets) < count or not names:  # `_fields` ends in silence at a damaged message
        raise ValueError("a message cannot be decoded")
    return count, rows, layouts, list(names)


def grib_values(path: Path, places: Collection[int], points: list[int]) -> dict[int, np.ndarray]:
    """The values at some points of the fields at some places in the file."""
    found = {}
    for place, message in enumerate(_fields(path)):
        if place in places:
            eccodes.codes_set(message, "missingValue", eccodes.CODES_MISSING_DOUBLE)
            values = eccodes.codes_get_values(message)[points]
            found[place] = np.where(values == eccodes.CODES_MISSING_DOUBLE, np.nan, values)
            if len(found) == len(places):
                break
    return found


def _unpacked(message: int) -> int:
    eccodes.codes_set(message, "skipExtraKeyAttributes", 1)
    eccodes.codes_set(message, "unpack", 1)
    return message


def _subsets(message: int) -> Iterator[int]:
    count = eccodes.codes_get(_unpacked(message), "numberOfSubsets")
    if count == 1:
        yield message
        return
    for number in range(1, count + 1):
        faulthandler.dump_traceback_later(_MESSAGE_LIMIT_S, exit=True)
        whole = eccodes.codes_clone(message)
        eccodes.codes_set(whole, "unpack", 1)
        eccodes.codes_set(whole, "extractSubset", number)
        eccodes.codes_set(whole, "doExtractSubsets", 1)
        subset = eccodes.codes_new_from_message(eccodes.codes_get_message(whole))
        eccodes.codes_release(whole)
        yield _unpacked(subset)
        eccodes.codes_release(subset)


def _levels(subset: int, keys: Collection[str]) -> list[dict[str, float]]:
    """The elements in the order of the message, which tells their levels whatever the template.

    A level starts with the element that started the first.
    """
    defined = [key for key in keys if eccodes.codes_is_defined(subset, key)]
    values = {key: iter(eccodes.codes_get_double_array(subset, key)) for key in defined}
    levels: list[dict[str, float]] = []
    elements = eccodes.codes_bufr_keys_iterator_new(subset)
    first = None
    while eccodes.codes_bufr_keys_iterator_next(elements):
        key = eccodes.codes_bufr_keys_iterator_get_name(elements).rpartition("#")[2]
        if key in values:
            if first in (None, key) or key in levels[-1]:
                first = key
                levels.append({})
            value = next(values[key])
            missing = value in (eccodes.CODES_MISSING_DOUBLE, eccodes.CODES_MISSING_LONG)
            levels[-1][key] = np.nan if missing else value
    eccodes.codes_bufr_keys_iterator_delete(elements)
    return levels


def bufr_soundings(path: Path, keys: Collection[str], chosen: Collection[int]) -> tuple[list, dict, int]:
    """Each sounding's launch; the levels of the chosen ones; and the count of messages of any kind."""
    launches: list[dict[str, Any]] = []
    levels, count = {}, 0
    for message in _messages(path, eccodes.codes_bufr_new_from_file):
        count += 1
        for subset in _subsets(message) if eccodes.codes_get(message, "dataCategory") == _SOUNDINGS else ():
            if eccodes.codes_is_defined(subset, "#2#airTemperature"):
                if len(launches) in chosen:
                    levels[len(launches)] = _levels(subset, keys)
                launches.append({key: _value(subset, f"#1#{key}") for key in _LAUNCH_KEYS})
    return launches, levels, count
