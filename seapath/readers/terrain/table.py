"""Terrain from a table of height against range or position."""

import numpy as np

from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.readers.formats import Format, InputFile
from seapath.readers.tables import series, shapes
from seapath.readers.tables.columns import candidates, require, take, usable_rows
from seapath.readers.tables.positions import coordinates_of, range_along_path_m, stated_range_m
from seapath.readers.tables.quantities.general import GROUND_HEIGHT, RANGE
from seapath.readers.tables.sheet import Sheet
from seapath.schema.parsing import parse
from seapath.terrain import MAX_POINTS, Terrain

#: Ranges go to metres and back, and should come back as they were written.
_RANGE_DECIMALS = 9
#: Few links are longer, so bare ranges that go farther may be in metres.
_LONG_PATH_KM = 200.0
#: M and path loss, which also come in two bare columns, are never as small as the ground by the sea.
_LOW_GROUND_M = 50.0
#: A row or two out of order make stretches overlap by less.
_OVERLAP = 1.5


def read_sheet_as_terrain(sheet: Sheet) -> Terrain:
    log = sheet.log
    if sheet.lines.size > MAX_POINTS:
        raise TooLargeError(
            f"The terrain has {sheet.lines.size:,} points, and the limit is {MAX_POINTS:,}. Thin it."
        )
    range_m, height_m = _range_and_height(sheet)
    kind = log.choose(
        "kind", "The points are", ("profile", "edges"), "profile" if range_m.size > 1 else "edges"
    )

    rows = np.flatnonzero(usable_rows(log, sheet.lines, {RANGE: range_m, GROUND_HEIGHT: height_m}))
    parts = series.parts(range_m[rows], sheet.lines[rows])
    # Stretches of one path, in any order, do not cover the same ranges.
    if parts and sum(np.ptp(range_m[rows[part]]) for part in parts.values()) > _OVERLAP * np.ptp(
        range_m[rows]
    ):
        doubt = "The range starts again, as it would for another path."
        parts["all"] = np.arange(rows.size)
        rows = rows[parts[log.choose("part", "Lines to read", parts, None, doubt)]]
    require(rows.size, 2 if kind == "profile" else 1, "Terrain", log)
    if range_m[rows[0]] > range_m[rows[-1]]:  # keeps the foot and the top of a cliff in their order
        rows = rows[::-1]
    rows = rows[np.argsort(range_m[rows], kind="stable")]
    if voids := np.count_nonzero(~np.isnan(RANGE.valid(range_m)) & np.isnan(GROUND_HEIGHT.valid(height_m))):
        log.warn(
            f"There is no height at {voids:,} of the points. A void is bridged by a straight line, "
            "and one at either end is taken as sea."
        )
    range_km, height_m = np.round(range_m[rows] / 1000, _RANGE_DECIMALS), height_m[rows]
    if submerged := np.count_nonzero(height_m < 0):
        log.warn(f"Heights below sea level, of which there are {submerged:,}, are taken as sea.")
    if pits := _pits(range_km, height_m):
        first, last = pits[0]
        where = f"at the single point at {first:g} km" if first == last else f"from {first:g} to {last:g} km"
        log.warn(f"The ground drops to 0 m {where}, which may be a void.")
    if (
        odd := np.intersect1d(shapes.spikes(height_m, _LOW_GROUND_M), np.flatnonzero(height_m // 1 == 999))
    ).size:
        log.warn(f"The lone height of {height_m[odd[0]]:g} m at {range_km[odd[0]]:g} km may mark a void.")
    log.understood.append(
        f"{rows.size:,} points, from {range_km[0]:g} to {range_km[-1]:g} km, up to {height_m.max():g} m high."
    )
    points = {"range_km": range_km.tolist(), "height_m": np.maximum(height_m, 0).tolist()}
    return parse(Terrain, {"kind": kind, **points}, "terrain")


def _pits(range_km: Floats, height_m: Floats) -> list[tuple[float, float]]:
    """The first and last range of each stretch at sea level with high ground at over 45° on both sides."""
    land = np.flatnonzero(height_m > 0)
    parted = np.diff(land) > 1
    before, after = land[:-1][parted], land[1:][parted]
    first, last = range_km[before + 1], range_km[after - 1]
    run_m = 1000 * (first - range_km[before] + range_km[after] - last) / 2
    steep = np.minimum(height_m[before], height_m[after]) > np.maximum(run_m, _LOW_GROUND_M)
    steep &= run_m > 0  # Cliffs that are drawn with repeated ranges are meant.
    return list(zip(first[steep].tolist(), last[steep].tolist(), strict=True))


def _is_bare(sheet: Sheet) -> bool:
    """Two columns, as PETOOL writes. A title with range or a unit may be a header that was not understood."""
    described = any(sheet.labels) or any(
        RANGE.is_named_in(line) or RANGE.unit_in(line) for line in sheet.preamble
    )
    return len(sheet.numeric) == 2 and not described


def _range_and_height(sheet: Sheet) -> tuple[Floats, Floats]:
    log = sheet.log
    if _is_bare(sheet):
        log.understood.append("Two columns without a header are range and height, in km and m as in PETOOL.")
        range_m = stated_range_m(sheet, sheet.numeric[:1], "km")
        if np.fmax.reduce(range_m) > 1000 * _LONG_PATH_KM and "range_unit" not in log.answers:
            log.warn("The ranges are taken as km, which makes a very long path. If not, choose range_unit=m.")
        return range_m, take(sheet, GROUND_HEIGHT, among=sheet.numeric[1:], usual_unit="m")
    if coordinates := coordinates_of(sheet):
        heights = [i for i in candidates(sheet, GROUND_HEIGHT) if not coordinates[0].heads(sheet.labels[i])]
        height_m = take(sheet, GROUND_HEIGHT, among=heights)
        return range_along_path_m(sheet, coordinates), height_m
    return stated_range_m(sheet), take(sheet, GROUND_HEIGHT)


def _is_terrain(source: InputFile) -> bool:
    sheet = source.overview
    if source.is_netcdf:
        return False
    if _is_bare(sheet):
        return bool(np.any(np.abs(sheet.rough_numbers(sheet.numeric[1])) < _LOW_GROUND_M))
    return sheet.has(GROUND_HEIGHT) and (sheet.has(RANGE) or coordinates_of(sheet) is not None)


TERRAIN_TABLE = Format(
    "table", lambda source: read_sheet_as_terrain(source.sheet()), _is_terrain, by_headings=True
)
