"""Terrain from a table of height against range or position."""

import numpy as np

from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.readers.formats import Format, InputFile
from seapath.readers.tables import positions, series, shapes
from seapath.readers.tables.columns import candidates, require, take, usable_rows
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
        raise TooLargeError(f"The terrain has over {MAX_POINTS:,} points, which is the limit. Use fewer.")
    range_m, height_m = _range_and_height(sheet)
    kind = log.choose(
        "kind", "The points are", ("profile", "edges"), "profile" if range_m[1:].size else "edges"
    )

    rows = np.flatnonzero(usable_rows(log, sheet.lines, {RANGE: range_m, GROUND_HEIGHT: height_m}))
    parts = series.parts(range_m[rows], sheet.lines[rows])
    # Stretches of one path, in any order, do not cover the same ranges.
    covered_m = sum(np.ptp(range_m[rows[part]]) for part in parts.values())
    if parts and covered_m > _OVERLAP * np.ptp(range_m[rows]):
        doubt = "The range starts again, so the file may hold several paths."
        parts["all"] = np.arange(rows.size)
        rows = rows[parts[log.choose("part", "Lines to read", parts, None, doubt)]]
    require(rows.size, 2 if kind == "profile" else 1, "Terrain", log)
    if _like_steps(range_m[rows]):
        log.warn("ranges-like-steps", "The ranges look like distances between points. Check them.")
    if range_m[rows[0]] > range_m[rows[-1]]:  # keeps the foot and the top of a cliff in their order
        rows = rows[::-1]
    rows = rows[np.argsort(range_m[rows], kind="stable")]
    if voids := np.count_nonzero(~np.isnan(RANGE.valid(range_m)) & np.isnan(GROUND_HEIGHT.valid(height_m))):
        told = f"{voids:,} of the points have no height. They are interpolated, or at an end taken as sea."
        log.warn("voids-bridged", told)
        placed = np.flatnonzero(~np.isnan(RANGE.valid(range_m)))
        for end, row in zip(("first", "last"), placed[np.argsort(range_m[placed])[[0, -1]]], strict=True):
            if np.isnan(GROUND_HEIGHT.valid(height_m[row])):
                log.warn("site-in-void", f"The {end} point has no height, so an antenna there stands at 0 m.")
    if any("ellips" in sheet.labels[index].lower() for index in sheet.taken):
        log.warn("ellipsoidal-heights", "The heights are above the ellipsoid. Subtract the geoid's height.")
    range_km, height_m = np.round(range_m[rows] / 1000, _RANGE_DECIMALS), height_m[rows]
    if submerged := np.count_nonzero(height_m < 0):
        log.warn("below-sea", f"{submerged:,} of the heights are below sea level, and are taken as sea.")
    for first, last in _pits(range_km, height_m)[:1]:
        where = f"at {first:g} km" if first == last else f"from {first:g} to {last:g} km"
        log.warn("possible-void", f"The ground drops to 0 m {where}, which may be missing data.")
    for odd in [row for row in shapes.spikes(height_m, _LOW_GROUND_M) if height_m[row] // 1 == 999][:1]:
        log.warn("possible-void", f"The height of 999 m at {range_km[odd]:g} km may mean missing data.")
    span = f"from {range_km[0]:g} to {range_km[-1]:g} km"
    log.understood.append(f"{rows.size:,} points, {span}, up to {height_m.max():g} m high.")
    points = {"range_km": range_km.tolist(), "height_m": np.maximum(height_m, 0).tolist()}
    return parse(Terrain, {"kind": kind, **points}, "terrain")


def _like_steps(range_m: Floats) -> bool:
    """Whether most ranges repeat, or they start at 0 and then go up and down. A cliff repeats only one."""
    steps = np.diff(range_m)
    repeats, falls = np.count_nonzero(steps == 0), np.count_nonzero(steps < 0) * (range_m[0] == 0)
    return bool(repeats > max(2, 0.6 * steps.size) or falls > max(1, steps.size / 4))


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
    described = any(sheet.labels) or any(RANGE.is_named_in(s) or RANGE.unit_in(s) for s in sheet.preamble)
    return len(sheet.numeric) == 2 and not described


def _range_and_height(sheet: Sheet) -> tuple[Floats, Floats]:
    log = sheet.log
    if _is_bare(sheet):
        log.understood.append("Two columns without a header are range and height, in km and m as in PETOOL.")
        range_m = positions.stated_range_m(sheet, sheet.numeric[:1], "km")
        if np.fmax.reduce(range_m) > 1000 * _LONG_PATH_KM and "range_unit" not in log.answers:
            log.warn("long-path", "In km, these ranges are very long. If they are in m, choose range_unit=m.")
        return range_m, take(sheet, GROUND_HEIGHT, among=sheet.numeric[1:], usual_unit="m")
    if coordinates := positions.source_of_range(sheet, is_path=True):
        heights = [i for i in candidates(sheet, GROUND_HEIGHT) if not coordinates[0].heads(sheet.labels[i])]
        height_m = take(sheet, GROUND_HEIGHT, among=heights)
        return positions.range_along_path_m(sheet, coordinates), height_m
    return positions.stated_range_m(sheet), take(sheet, GROUND_HEIGHT)


def _is_terrain(source: InputFile) -> bool:
    sheet = source.overview
    if source.is_netcdf:
        return False
    if _is_bare(sheet):
        ranges, heights = map(sheet.rough_numbers, sheet.numeric)
        # An antenna's pattern has negative angles, or linear values that stay within 1.
        like_pattern = np.unique(ranges[ranges < 0]).size > 2 or 0 < np.fmax.reduce(np.abs(heights)) <= 1
        return bool(np.any(np.abs(heights) < _LOW_GROUND_M)) and not like_pattern
    return sheet.has(GROUND_HEIGHT) and (sheet.has(RANGE) or positions.coordinates_of(sheet) is not None)


TERRAIN_TABLE = Format("table", lambda f: read_sheet_as_terrain(f.sheet()), _is_terrain, by_headings=True)
