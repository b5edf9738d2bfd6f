"""Range from a table: a column of it, or else latitudes and longitudes, or map coordinates."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.geo.geodesy import Position
from seapath.geo.position_text import parse_position
from seapath.readers.reading import Log
from seapath.readers.tables.columns import candidates, take
from seapath.readers.tables.quantities import units
from seapath.readers.tables.quantities.general import CURVE_VALUES, GROUND_HEIGHT, RANGE
from seapath.readers.tables.quantities.labels import Quantity, words
from seapath.readers.tables.sheet import Sheet
from seapath.schema.messages import quoted

_FIXED_END = "tx|transmitter|sender|gateway|gw|base"
LATITUDE = Quantity(
    "latitude", "latitude", "lat(?:itude)?|breite", "(?!)", units.ANGLES, (-90, 90), _FIXED_END
)
LONGITUDE = replace(
    LATITUDE, key="longitude", label="longitude", names="lon(?:g|gitude)?|lng", limits=(-180, 360)
)
_TRANSMITTER = [
    replace(
        quantity,
        key=f"tx_{quantity.key}",
        label=f"the transmitter's {quantity.label}",
        names=f"(?:{_FIXED_END}) ?(?:{quantity.names})|(?:{quantity.names}) ?(?:{_FIXED_END})",
        unless="(?!)",
    )
    for quantity in (LATITUDE, LONGITUDE)
]
#: Maps are in metres or feet, but a program that calls its columns x and y may mean degrees.
_MAP_UNITS = (units.METRES, units.FEET, units.KILOMETRES, *units.ANGLES)
_EASTING = Quantity("easting", "easting", "easting|utm [ex]", "x", _MAP_UNITS, (-4e7, 4e7))
_NORTHING = replace(_EASTING, key="northing", label="northing", names="northing|utm [ny]", symbols="y")
#: A track that is this much longer than the line between its ends is not quite a radio path, or not at all.
_BENT, _WINDING = 1.05, 3.0
#: UTM's eastings start here, and few radio paths do.
_LEAST_EASTING_M = 160e3
#: Along a path, a latitude changes by less than this share of itself.
_SLIVER = 0.01
#: A geodesic takes about 0.1 ms.
_GEODESICS_PER_REPORT = 500


def coordinates_of(sheet: Sheet) -> tuple[Quantity, Quantity] | None:
    """The coordinates from which range must come, if the table has no column of it."""
    ranges = candidates(sheet, RANGE)
    if RANGE.key in sheet.log.answers or any(not _EASTING.heads(sheet.labels[index]) for index in ranges):
        return None
    if candidates(sheet, LATITUDE) and candidates(sheet, LONGITUDE) and not ranges:
        return LATITUDE, LONGITUDE
    # Beside x alone, y is the height or the value; and where y is constant, x is the range.
    north = [i for i in candidates(sheet, _NORTHING) if sheet.varies(i) or not ranges]
    heights = [i for i in sheet.numeric if GROUND_HEIGHT.heads(sheet.labels[i])]
    if (
        north
        and candidates(sheet, _EASTING)
        and len(sheet.numeric) > 2
        and (heights != north or sheet.has(*CURVE_VALUES))
    ):
        return _NORTHING, _EASTING
    return None


def _coordinate(sheet: Sheet, quantity: Quantity) -> Floats:
    """Negative where its heading or the next column says south or west."""
    values = quantity.valid(take(sheet, quantity))
    for index in (index for index, label in sheet.taken.items() if label == quantity.label):
        letters = [cell.upper() for column in sheet.columns[index + 1 : index + 2] for cell in column]
        if letters and set(letters) <= {"N", "S", "E", "W", ""}:
            return np.where(np.isin(letters, ("S", "W")), -np.abs(values), values)
        if re.search(r"\b(?:s|south|w|west)$", words(sheet.labels[index])):
            return -np.abs(values)
    return values


def _positions(sheet: Sheet, coordinates: tuple[Quantity, Quantity]) -> tuple[Floats, bool]:
    """North and east of each row, and whether they are in degrees."""
    points = np.array([_coordinate(sheet, quantity) for quantity in coordinates])
    in_degrees = coordinates[0] is LATITUDE or sheet.log.chosen("northing_unit") == "degrees"
    if in_degrees:
        points[0] = LATITUDE.valid(points[0])
        points[:, (points == 0).all(axis=0)] = np.nan  # a receiver without a fix
    return points, in_degrees


def _distances_m(start: Floats, end: Floats, in_degrees: bool, log: Log) -> Floats:
    if not in_degrees:
        return np.hypot(*(end - start))
    pairs = log.paced(np.concatenate(np.broadcast_arrays(start, end)).T.tolist(), _GEODESICS_PER_REPORT)
    return np.array([Position(*pair[:2]).toward(Position(*pair[2:]))[1] for pair in pairs])


def _map_point(text: str) -> tuple[float, float]:
    found = re.findall(r"[+-]?\d{1,9}(?:\.\d+)?", text)
    if len(found) != 2:
        raise InputError(f"{quoted(text)} is not a northing and an easting, such as 4100000, 500000.")
    return float(found[0]), float(found[1])


def stated_range_m(sheet: Sheet, among: Sequence[int] | None = None, usual_unit: str = "") -> Floats:
    """A column of range, with a warning if it looks like a coordinate."""
    range_m = take(sheet, RANGE, among=among, usual_unit=usual_unit)
    nearest, farthest = np.fmin.reduce(RANGE.valid(range_m)), np.fmax.reduce(RANGE.valid(range_m))
    is_named = any(RANGE.is_named_in(sheet.labels[index]) for index in candidates(sheet, RANGE))
    like_degrees = not is_named and range_m.size > 2 and 0 < farthest - nearest < _SLIVER * nearest
    if like_degrees or nearest > max(_LEAST_EASTING_M, farthest / 2):
        sheet.log.warn(
            f"The ranges run from {nearest / 1000:g} to {farthest / 1000:g} km from the transmitter. "
            "Check that they are not degrees or map coordinates, or in another unit."
        )
    return range_m


def range_from_transmitter_m(sheet: Sheet) -> Floats:
    """The range of each measurement."""
    if not (coordinates := coordinates_of(sheet)):
        return stated_range_m(sheet)
    log = sheet.log
    points, in_degrees = _positions(sheet, coordinates)
    if in_degrees and all(candidates(sheet, quantity) for quantity in _TRANSMITTER):
        origin = np.array([_coordinate(sheet, quantity) for quantity in _TRANSMITTER])
        origin[:, (origin == 0).all(axis=0)] = np.nan
    else:
        order = "latitude, longitude" if in_degrees else "northing, easting, in metres"
        doubt = f"The file gives positions and no range, so the transmitter's is needed, as {order}."
        parse = parse_position if in_degrees else _map_point
        given = log.enter("transmitter", f"Transmitter ({order})", parse, None, doubt)
        origin = np.array(given or (np.nan, np.nan))[:, None]
    log.settle()
    log.understood.append("Range is the distance from the transmitter to each position.")
    range_m = _distances_m(origin, points, in_degrees, log)
    if (nearest := np.fmin.reduce(range_m)) > max(_LEAST_EASTING_M, np.fmax.reduce(range_m) / 2):
        log.warn(
            f"The nearest position is {nearest / 1000:,.0f} km from the transmitter. "
            "Check the order and the signs of the coordinates."
        )
    return range_m


def range_along_path_m(sheet: Sheet, coordinates: tuple[Quantity, Quantity]) -> Floats:
    """The distance from the first position, by way of those between."""
    log = sheet.log
    points, in_degrees = _positions(sheet, coordinates)
    log.settle()
    placed = ~np.isnan(points).any(axis=0)
    points, range_m = points[:, placed], np.full(placed.size, np.nan)
    if placed.sum() < 2:
        return range_m
    range_m[placed] = np.append(0, np.cumsum(_distances_m(points[:, :-1], points[:, 1:], in_degrees, log)))
    length_m, direct_m = np.nanmax(range_m), _distances_m(points[:, :1], points[:, -1:], in_degrees, log)[0]
    lengths = f"The track is {length_m / 1000:.1f} km long, and its ends are {direct_m / 1000:.1f} km apart"
    if length_m > _WINDING * direct_m:
        raise InputError(f"{lengths}. Terrain needs points in order along the line between the antennas.")
    if length_m > _BENT * direct_m:
        log.warn(f"{lengths}. A radio path is straight, and may cross other ground.")
    log.understood.append("Range is the distance along the positions, with the transmitter at the first.")
    return range_m
