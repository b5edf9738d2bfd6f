"""Cells of the legs' table as parts of families, and the eigenrays inside them.

Range, intercept and spreading in layered air are those of Jensen and others, Computational Ocean Acoustics,
chapter 3, with m in place of the inverse of the sound speed.
"""

import math
from dataclasses import dataclass

import numpy as np

from raytrace.geometry.cubic import Cubic
from raytrace.geometry.locus import Rays
from raytrace.layered.column import AirColumn
from seapath.arrays import Complexes, Floats
from seapath.sea.surface import Surface

#: At the very end of a cell the spreading can be 0/0.
_MARGIN = 1e-7
_DB_PER_E_FOLD = 10 / math.log(10)


@dataclass(frozen=True)
class Cells:
    """Across a cell, s is linear and range is cubic in the position u. Pairs are on (end, cell)."""

    anchor: Floats
    side: Floats
    shift: Floats
    leaves_downward: np.ndarray  # from the lower antenna, the ray sets off downward
    arrives_downward: np.ndarray  # it comes down to the higher antenna
    bounces: np.ndarray
    turns: np.ndarray
    s: Floats
    range_m: Floats
    slope_m: Floats
    intercept_m: Floats

    def take(self, index: np.ndarray) -> "Cells":
        return Cells(*(each.take(index, axis=-1) for each in vars(self).values()))

    def split_at_folds(self) -> "Cells":
        """Cut each cell in which range turns back, at its caustic."""
        folded = np.flatnonzero(self.slope_m[0] * self.slope_m[1] < 0)
        if not folded.size:
            return self
        cubic = Cubic.through(self.range_m[:, folded], self.slope_m[:, folded])
        u = cubic.extremum()
        fold = CellRays(self, folded, u)
        cells = self.take(np.insert(np.arange(self.anchor.size), folded, folded))
        near = folded + np.arange(folded.size)
        for values, at_fold in (
            (cells.s, fold.s),
            (cells.range_m, cubic.at(u)),
            (cells.slope_m, 0),
            (cells.intercept_m, fold.intercept_m(cubic)),
        ):
            values[1, near] = values[0, near + 1] = at_fold
        cells.slope_m[0, near] *= u
        cells.slope_m[1, near + 1] *= 1 - u
        return cells


class CellRays:
    """Rays at positions in some cells."""

    def __init__(self, cells: Cells, cell: np.ndarray, u: Floats) -> None:
        self.cells, self.cell, self.u = cells, cell, u
        self.anchor, self.side, self.shift = cells.anchor[cell], cells.side[cell], cells.shift[cell]
        self.start = cells.s[0][cell]
        self.width = cells.s[1][cell] - self.start
        self.s = self.start + u * self.width
        self.root = np.exp(self.s) - self.shift
        self.offset = self.side * self.root**2

    def gap(self, level: float) -> Floats:
        """m − p at a level. The order of the sum keeps it exact at the anchor's own."""
        return np.maximum(level + self.anchor + self.offset, 0)

    def elevation(self, column: AirColumn, node: int) -> Floats:
        level = column.level[node]
        return 2 * np.arcsin(np.sqrt(self.gap(level) * (0.5 / (column.top_p + level))))

    def angles(self, column: AirColumn) -> tuple[Floats, Floats]:
        """At launch and on arrival."""
        low, high = self.elevation(column, column.low), self.elevation(column, column.high)
        np.negative(low, out=low, where=self.cells.leaves_downward[self.cell])
        np.negative(high, out=high, where=self.cells.arrives_downward[self.cell])
        return (low, high) if column.tx < column.rx else (-high, -low)

    def intercept_m(self, range_m: Cubic) -> Floats:
        """Its gain from the start of the cell is ∫ range d(depth), here by Simpson's rule."""
        first, middle = np.exp(self.start), np.exp((self.start + self.s) / 2)
        curving = 4 * range_m.rise(self.u / 2) * (middle - self.shift) * middle
        curving += range_m.rise(self.u) * self.root * (self.root + self.shift)
        gain = (
            range_m.constant * (self.root**2 - (first - self.shift) ** 2)
            + curving * (self.s - self.start) / 3
        )
        return self.cells.intercept_m[0][self.cell] + self.side * gain

    def spreading_db(self, column: AirColumn, range_m: Floats, range_per_s: Floats) -> Floats:
        """r m / |q_tx q_rx dx/dp|, in logarithms since the offset of a far skimming ray underflows."""
        log_root = np.log(np.abs(self.root), out=self.s.copy(), where=self.shift > 0)
        tx, rx = column.level[[column.tx, column.rx]]
        twice_p = 2 * (column.top_p - self.anchor - self.offset)
        sums = np.sqrt((twice_p + self.gap(tx)) * (twice_p + self.gap(rx)))
        log_power = self.s + log_root + np.log(2 * column.top_p * range_m / (np.abs(range_per_s) * sums))
        for level in (tx, rx):
            log_power -= np.log(self.gap(level), out=2 * log_root, where=level + self.anchor > 0) / 2
        return _DB_PER_E_FOLD * log_power


def eigenrays(column: AirColumn, cells: Cells, ranges: Cubic, cell: np.ndarray, range_m: Floats) -> Rays:
    """The ray in each of some cells that reaches a range. `ranges` are the cubics of all the cells."""
    cubic, bounces = ranges.take(cell), cells.bounces[cell]
    points = CellRays(cells, cell, cubic.solve(range_m, _MARGIN))
    range_per_s = cubic.slope(points.u) / points.width
    launch, arrival = points.angles(column)
    bounced = bounces > 0
    grazing = np.where(bounced, points.elevation(column, 0), np.nan)

    def reflection(surface: Surface) -> Complexes:
        result = np.ones(cell.size, dtype=complex)
        result[bounced] = surface.reflection(np.sin(grazing[bounced])) ** bounces[bounced]
        return result

    return Rays(
        position=points.u,
        launch=launch,
        arrival=arrival,
        grazing=grazing,
        # Each turning point has a caustic, but the last is still ahead where range grows with depth.
        caustics=cells.turns[cell] - (range_per_s * points.side > 0),
        excess_m=points.intercept_m(cubic) - points.gap(column.level[column.tx]) * range_m,
        spreading_db=points.spreading_db(column, range_m, range_per_s),
        reflection=reflection,
    )
