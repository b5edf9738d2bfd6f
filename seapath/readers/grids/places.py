"""Where and when a grid is read: the user's position and time, and the grid points around a position."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.geo.geodesy import Position
from seapath.geo.position_text import parse_position
from seapath.readers.grids.grid import ModelGrid
from seapath.readers.reading import Log
from seapath.schema.messages import quoted

#: ERA5's, for an axis of one point.
_DEFAULT_STEP_DEG = 0.25
#: A gap of more than this many usual steps is the edge of the grid.
_WIDEST_STEP = 1.5
#: A position this near to a grid line, in steps, is on it: coordinates are often in single precision.
_ON_LINE = 1e-4
#: With more times than this, one is typed and not picked from a list.
_MAX_LISTED_TIMES = 48


def step_deg(axis_deg: Floats) -> float:
    steps = np.abs((np.diff(axis_deg) + 180) % 360 - 180)
    return float(np.median(steps)) if steps.any() else _DEFAULT_STEP_DEG


def _bracket(axis_deg: Floats, value_deg: float) -> dict[int, float]:
    """The indices on either side of the value with their weights, the nearer first; none if it is outside.

    Offsets are taken round the globe, which serves any order, either convention and the date line alike.
    An edge's point stands for half a step beyond it.
    """
    offsets, step = (axis_deg - value_deg + 180) % 360 - 180, step_deg(axis_deg)
    near = int(np.abs(offsets).argmin())
    across = np.where(offsets * offsets[near] < 0, np.abs(offsets - offsets[near]), np.inf)
    far = int(across.argmin())
    if across[far] > _WIDEST_STEP * step or abs(offsets[near]) < _ON_LINE * step:
        return {near: 1.0} if abs(offsets[near]) <= step / 2 else {}
    share = abs(offsets[near]) / across[far]
    return {near: 1 - share, far: share}


def _covers(grid: ModelGrid, position: Position) -> bool:
    return bool(_bracket(grid.lat_deg, position.lat_deg) and _bracket(grid.lon_deg, position.lon_deg))


def extent(grid: ModelGrid) -> str:
    lon_deg = np.sort(grid.lon_deg % 360)
    gaps = np.diff(lon_deg, append=lon_deg[0] + 360)
    west, east = (math.remainder(end, 360) for end in np.roll(lon_deg, -1 - gaps.argmax())[[0, -1]])
    is_global = gaps.max() < _WIDEST_STEP * step_deg(grid.lon_deg)
    across = "all longitudes" if is_global else f"longitudes {west:g} to {east:g}°"
    return f"The grid covers latitudes {grid.lat_deg.min():g} to {grid.lat_deg.max():g}° and {across}."


@dataclass(frozen=True)
class Corners:
    """The grid points around a position, the nearest first: their rows and columns, and bilinear weights."""

    cells: np.ndarray
    weights: Floats

    @classmethod
    def around(cls, grid: ModelGrid, position: Position) -> "Corners":
        if not _covers(grid, position):
            mistakes = [
                question for question, meant in position.likely_mistakes().items() if _covers(grid, meant)
            ]
            raise InputError(" ".join([f"{position} is outside the grid.", *mistakes[:1]]))
        rows, columns = _bracket(grid.lat_deg, position.lat_deg), _bracket(grid.lon_deg, position.lon_deg)
        cells = [(row, column) for row in rows for column in columns]
        return cls(np.array(cells), np.array([rows[row] * columns[column] for row, column in cells]))

    def blend(self, values: Floats, usable: np.ndarray) -> Floats:
        """Along the last axis, over the usable corners; NaN where any of those is."""
        return values[..., usable] @ self.weights[usable] / self.weights[usable].sum()


def position_of_cell(grid: ModelGrid, cell: np.ndarray) -> Position:
    return Position(float(grid.lat_deg[cell[0]]), float(grid.lon_deg[cell[1]]))


def on_grid(grid: ModelGrid, text: str) -> Position:
    position = parse_position(text)
    Corners.around(grid, position)
    return position


def offer_position(grid: ModelGrid, log: Log) -> Position | None:
    """A grid of one point needs no answer."""
    if not (grid.lat_deg.size and grid.lon_deg.size) or np.abs(grid.lat_deg).max() > 90:
        raise InputError("The file's latitudes and longitudes are missing or impossible.")
    only = f"{grid.lat_deg[0]:g}, {grid.lon_deg[0]:g}" if grid.lat_deg.size * grid.lon_deg.size == 1 else None
    doubt = f"{extent(grid)} The position is written LAT,LON."
    return log.enter("at", "Position", lambda text: on_grid(grid, text), only, doubt)


def _matching(labels: list[str], text: str) -> str:
    """The one time that the text means. A date alone will do if it has only one."""
    start = text.strip()
    if not re.fullmatch(r"\d{4}-\d\d-\d\d", start):
        written = re.sub(r"^(\d{8})(\d\d)", r"\1T\2", re.sub(r"\s*(?:UTC|Z)$", "", start.upper()))
        try:
            time = datetime.fromisoformat(written)
            start = (time.astimezone(UTC) if time.tzinfo else time).strftime("%Y-%m-%dT%H:%M")
        except (ValueError, OverflowError):
            raise InputError(f"{quoted(text)} is not a time such as {labels[0]}.") from None
    if len(found := [label for label in labels if label.startswith(start)]) != 1:
        raise InputError(f"The file has {len(found) or 'no'} time{'s' * bool(found)} at {start}.")
    return found[0]


def offer_time(times: np.ndarray, log: Log) -> np.datetime64 | None:
    """None if the file states no time, or if the question is open."""
    labels = np.datetime_as_string(times, "m").tolist()
    if not labels:
        return None
    doubt = f"The file has {len(labels):,} times, from {labels[0]} to {labels[-1]} UTC."
    if len(labels) > _MAX_LISTED_TIMES:
        label = log.enter("time", "Time (UTC)", lambda text: _matching(labels, text), None, doubt)
    else:
        with suppress(KeyError, InputError):  # `offer` lists the times that there are
            log.answers["time"] = _matching(labels, log.answers["time"])
        label = log.offer("time", "Time (UTC)", labels, labels[0] if len(labels) == 1 else None, doubt)
    return times[labels.index(label)] if label else None
