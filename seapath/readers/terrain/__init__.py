"""Terrain from a table of range and height."""

from collections.abc import Mapping

import numpy as np

from seapath.errors import TooLargeError
from seapath.parsing import parse
from seapath.readers.formats import Format, InputFile, read_as
from seapath.readers.reading import Reading
from seapath.readers.tables import sorts
from seapath.readers.tables.columns import require, take, usable_rows
from seapath.readers.tables.quantities import GROUND_HEIGHT, RANGE
from seapath.terrain import MOST_POINTS, Terrain

#: Ranges go to metres and back, and should come back as they were written.
_RANGE_DECIMALS = 9


def _read(source: InputFile) -> Terrain:
    sheet, log = sorts.sheet_of(source, sorts.TERRAIN), source.log
    # A title that speaks of range or of a unit may be a header that was not understood.
    title = source.lines[: sheet.lines[0] - 1]
    described = any(sheet.labels) or any(RANGE.is_named_in(line) or RANGE.unit_in(line) for line in title)
    like_petool = len(sheet.numeric) == 2 and not described
    if like_petool:
        log.understood.append("Two columns without a header are range and height, in km and m as in PETOOL.")
    range_m = take(sheet, RANGE, usual=(sheet.numeric[0], "km") if like_petool else None)
    height_m = take(sheet, GROUND_HEIGHT, usual=(sheet.numeric[1], "m") if like_petool else None)
    kind = log.choose(
        "kind", "The points are", ("profile", "edges"), "profile" if range_m.size > 1 else "edges"
    )

    rows = np.flatnonzero(usable_rows(log, sheet.lines, {RANGE: range_m, GROUND_HEIGHT: height_m}))
    require(rows.size, 2 if kind == "profile" else 1, "Terrain", log)
    if rows.size > MOST_POINTS:
        raise TooLargeError(
            f"The terrain has {rows.size:,} points, and the limit is {MOST_POINTS:,}. Thin it."
        )
    if range_m[rows[0]] > range_m[rows[-1]]:  # keeps the foot and the top of a cliff in their order
        rows = rows[::-1]
    rows = rows[np.argsort(range_m[rows], kind="stable")]
    range_km, height_m = np.round(range_m[rows] / 1000, _RANGE_DECIMALS), height_m[rows]
    if submerged := np.count_nonzero(height_m < 0):
        log.warnings.append(f"Heights below sea level, of which there are {submerged:,}, are taken as sea.")
    log.understood.append(
        f"{rows.size:,} points, from {range_km[0]:g} to {range_km[-1]:g} km, up to {height_m.max():g} m high."
    )
    points = {"range_km": range_km.tolist(), "height_m": np.maximum(height_m, 0).tolist()}
    return parse(Terrain, {"kind": kind, **points}, "terrain")


FORMATS = (Format("table", _read),)


def read_terrain(content: bytes, choices: Mapping[str, str] | None = None) -> Reading[Terrain]:
    """A height profile or knife edges. Raises `NeedsChoice` where the file is ambiguous."""
    return read_as(FORMATS, content, choices)
