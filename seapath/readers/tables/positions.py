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
from seapath.readers.tables.quantities.labels import Quantity, Unit, words
from seapath.readers.tables.sheet import Sheet
from seapath.schema.messages import quoted

_FIXED_END = "tx|transmitter|sender|gateway|gw|base"
LATITUDE = Quantity("latitude", "lat(?:itude)?(?:e7)?|breite", "(?!)", units.ANGLES, (-90, 90), _FIXED_END)
LONGITUDE = replace(LATITUDE, label="longitude", names="(?:lon(?:g|gitude)?|lng)(?:e7)?", limits=(-180, 360))
_TRANSMITTER = [
    replace(
        quantity,
        own_key=f"tx_{quantity.key}",
        label=f"the transmitter's {quantity.label}",
        names=f"(?:{_FIXED_END}) ?(?:{quantity.names})|(?:{quantity.names}) ?(?:{_FIXED_END})",
        unless="(?!)",
    )
    for quantity in (LATITUDE, LONGITUDE)
]
#: Maps are in metres or feet, but a program that calls its columns x and y may mean degrees.
_MAP_UNITS = (units.METRES, units.FEET, units.KILOMETRES, *units.ANGLES)
_EASTING = Quantity("easting", "easting|utm [ex]", "x", _MAP_UNITS, (-4e7, 4e7))
_NORTHING = replace(_EASTING, label="northing", names="northing|utm [ny]", symbols="y")
#: A track that is this much longer than the line between its ends is not quite a radio path, or not at all.
_BENT, _WINDING = 1.05, 3.0
#: Rounded positions and a bend do not make a column of range differ from them by this factor.
_SPAN_RATIO = 1.5
#: UTM's eastings start here, and few radio paths do.
_LEAST_EASTING_M = 160e3
#: Along a path, a latitude changes by less than this share of itself.
_SLIVER = 0.01
#: A geodesic takes about 0.1 ms.
_GEODESICS_PER_REPORT = 500


class _WithMinutes(Unit):
    """NMEA's ddmm.mmm, or with a scale of 0.01 ddmmss."""

    def convert(self, values: Floats) -> Floats:
        degrees, minutes = np.divmod(np.abs(values) * self.scale, 100)
        minutes = minutes if self.scale == 1 else minutes.round(9) // 1 + minutes.round(9) % 1 / 0.6
        return np.where(minutes < 60, np.sign(values) * (degrees + minutes / 60), np.nan)


#: The ways in which GPS receivers log a coordinate.
_GPS_UNITS = (_WithMinutes("ddmm.mmm", "nmea|d?ddmm\\w*"), _WithMinutes("ddmmss", "(?!)", 0.01))
_SCALED = tuple(Unit(f"degrees x 1e{power}", f"(?:deg|1)?e{power}", 0.1**power) for power in (7, 6, 5))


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
    is_north = north and len(sheet.numeric) > 2 and (heights != north or sheet.has(*CURVE_VALUES))
    if is_north and candidates(sheet, _EASTING):
        return _NORTHING, _EASTING
    return None


def _gps_units(sheet: Sheet, pair: Sequence[Quantity]) -> list[str]:
    """The units that both coordinates could have, if they are too large or too padded to be degrees."""
    columns = [index for quantity in pair for index in candidates(sheet, quantity)[:1]]
    values = [np.unique(np.nan_to_num(np.abs(sheet.rough_numbers(index)))) for index in columns]
    largest = max((np.median(each[each > 0]) for each in values if each.any()), default=0)
    is_padded = any(re.match(r"-?0\d{3,4}[.,]", cell) for i in columns for cell in sheet.columns[i][:20])
    if pair[0] is _NORTHING or not (largest > 360 or is_padded):
        return []
    forms = (*_GPS_UNITS[1:], *_SCALED) if largest > 18_000 else _GPS_UNITS[:1]
    return [unit.name for unit in forms if all(map(Quantity.could_be_in, pair, [unit] * 2, values))]


def _coordinate(sheet: Sheet, quantity: Quantity, possible: list[str]) -> Floats:
    """Negative where its heading or a column of letters says south or west."""
    written = replace(quantity, units=(*units.ANGLES, *_GPS_UNITS, *_SCALED)) if possible else quantity
    values = quantity.valid(take(sheet, written, evidence=lambda _: possible))
    letters = [{cell.upper() for cell in set(column)} - {""} for column in sheet.columns]
    sides = ({"N", "S"}, {"E", "W"})[:: 1 if quantity.key.endswith(("latitude", "northing")) else -1]
    own, other = ([i for i, found in enumerate(letters) if found and found <= side] for side in sides)
    for index in (index for index, label in sheet.taken.items() if label == quantity.label):
        # Away from its coordinate, a column of letters counts only if the other coordinate has one too.
        anywhere = own if len(own) == 1 and len(other) == 1 else []
        for column in [index + 1] if index + 1 in own else anywhere:
            is_negative = [cell.upper() in ("S", "W") for cell in sheet.columns[column]]
            return np.where(is_negative, -np.abs(values), values)
        if re.search(r"\b(?:s|south|w|west)$", words(sheet.labels[index])):
            return -np.abs(values)
    return values


def _positions(sheet: Sheet, coordinates: Sequence[Quantity]) -> tuple[Floats, bool]:
    """North and east of each row, and whether they are in degrees."""
    points = np.array([_coordinate(sheet, each, _gps_units(sheet, coordinates)) for each in coordinates])
    in_degrees = coordinates[0] is not _NORTHING or sheet.log.chosen("northing_unit") == "degrees"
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
        told = f"The ranges run from {nearest / 1000:g} to {farthest / 1000:g} km."
        sheet.log.warn("odd-ranges", f"{told} Check their unit, and that they are not coordinates.")
    return range_m


def _contradicts(sheet: Sheet, is_path: bool) -> bool:
    """Whether the ranges are the steps between the positions, or along a path do not span what those do."""
    trial = replace(sheet, log=Log(sheet.log.answers))  # so that a column which is not used asks nothing
    try:
        points, range_m = _positions(trial, (LATITUDE, LONGITUDE))[0], take(trial, RANGE)
    except InputError:
        return False
    known = ~np.isnan(points.sum(axis=0) + RANGE.valid(range_m))
    points, range_m = points[:, known], range_m[known]
    if known.sum() < 3 or not np.ptp(points, axis=1).any():
        return False
    points[1] = np.unwrap(points[1], period=360)
    first = points[:, :_GEODESICS_PER_REPORT]
    steps_m = _distances_m(first[:, :-1], first[:, 1:], True, trial.log)
    span_m = _distances_m(points.min(axis=1)[:, None], points.max(axis=1)[:, None], True, trial.log)[0]
    near = (np.abs(range_m[at : at + steps_m.size] - steps_m) < 0.1 * steps_m for at in (0, 1))
    are_steps = max(map(np.mean, near)) > 0.5
    return bool(are_steps or (is_path and not span_m / _SPAN_RATIO < np.ptp(range_m) < span_m * _SPAN_RATIO))


def source_of_range(sheet: Sheet, is_path: bool) -> tuple[Quantity, Quantity] | None:
    """`coordinates_of`, with a question if the table has ranges and positions that disagree."""
    if coordinates := coordinates_of(sheet):
        return coordinates
    if RANGE.key in sheet.log.answers or not (sheet.has(LATITUDE) and sheet.has(LONGITUDE)):
        return None
    found = None if _contradicts(sheet, is_path) else "column"
    doubt = "The distances do not agree with the positions. They may be measured from the previous point."
    chosen = sheet.log.choose("range_from", "Range from", ("positions", "column"), found, doubt)
    return (LATITUDE, LONGITUDE) if chosen == "positions" else None


def range_from_transmitter_m(sheet: Sheet) -> Floats:
    """The range of each measurement."""
    if not (coordinates := source_of_range(sheet, is_path=False)):
        return stated_range_m(sheet)
    log = sheet.log
    points, in_degrees = _positions(sheet, coordinates)
    if in_degrees and all(candidates(sheet, quantity) for quantity in _TRANSMITTER):
        origin = _positions(sheet, _TRANSMITTER)[0]
    else:
        order = "latitude, longitude" if in_degrees else "northing, easting, in metres"
        doubt = f"To find ranges from positions, the transmitter's position is needed, as {order}."
        parse = parse_position if in_degrees else _map_point
        given = log.enter("transmitter", f"Transmitter ({order})", parse, None, doubt)
        origin = np.array(given or (np.nan, np.nan))[:, None]
    log.settle()
    log.understood.append("Range is the distance from the transmitter to each position.")
    range_m = _distances_m(origin, points, in_degrees, log)
    if (nearest := np.fmin.reduce(range_m)) > max(_LEAST_EASTING_M, np.fmax.reduce(range_m) / 2):
        told = f"The nearest position is {nearest / 1000:,.0f} km from the transmitter."
        log.warn("far-positions", f"{told} Check the order and the signs of the coordinates.")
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
        log.warn("bent-track", f"{lengths}. The straight radio path may cross other ground.")
    log.understood.append("Range is the distance along the positions, with the transmitter at the first.")
    return range_m
