"""Put the legs together into every family of rays, and invert each family's range for its eigenrays."""

import math
from dataclasses import dataclass

import numpy as np

from raytrace.cubic import Cubic
from raytrace.layered import legs as tables
from raytrace.layered.column import Column
from raytrace.layered.legs import Legs
from raytrace.locus import Locus, Rays
from seapath import Scenario
from seapath.arrays import Complexes, Floats
from seapath.errors import TooLargeError
from seapath.surface import Surface

#: About 1 GB while they are built. Antennas 0.5 m up in a 60 m duct need half of it at 500 km.
MOST_CELLS = 3_000_000
#: Antennas on a ridge of M are joined by endless ever smaller rays. Those whose ∫ q dz across the duct is
#: under this, a ten-thousandth of the shortest wavelength, stay within about a centimetre of the ridge.
_LEAST_INTERCEPT_M = 5e-7
_RIDGE_NOTE = "Both antennas lie on a maximum of M. The endless rays that cling to it are left out."
#: Shares of the range: a smaller step between cells is no break, and a smaller cell is noise.
_BREAK, _NOISE = 1e-6, 1e-7
#: Families that run on past this never meet, however close their ranges.
_ENDLESS_M = 1e7
#: At the very end of a cell the spreading can be 0/0.
_MARGIN = 1e-7
_DB_PER_E_FOLD = 10 / math.log(10)


@dataclass(frozen=True)
class _Cells:
    """Cells of the legs' table, each as part of one family."""

    source: np.ndarray
    dives: np.ndarray  # from the lower antenna, the ray sets off downward
    soars: np.ndarray  # it comes down to the higher antenna
    cycles: np.ndarray  # whole round trips between its lowest and highest points
    s: Floats
    range_m: Floats
    slope_m: Floats
    intercept_m: Floats

    def take(self, index: np.ndarray) -> "_Cells":
        return _Cells(*(each.take(index, axis=-1) for each in vars(self).values()))


def trace(scenario: Scenario) -> Locus:
    column = Column.between(
        scenario.atmosphere.profile(), scenario.link.tx_height_m, scenario.link.rx_height_m
    )
    legs = tables.tabulate(column)
    stop_m = scenario.range.stop_km * 1000
    trapped = legs.panel["above"] >= 0
    clinging = trapped & (legs.intercept_m.sum(axis=0).max(axis=0) < _LEAST_INTERCEPT_M)
    cycle_m = 2 * legs.range_m.sum(axis=0).min(axis=0)
    cells = _split_at_folds(_chain(column, legs, trapped & ~clinging, cycle_m, stop_m), column, legs)

    bounces = (cells.dives + cells.cycles) * (legs.panel["beneath"] < 0)[cells.source]
    start, end = cells.range_m
    breaks = (np.abs(start[1:] - end[:-1]) > _BREAK * end[:-1]) | (np.diff(bounces) != 0)
    breaks |= end[:-1] > _ENDLESS_M
    kept = np.flatnonzero(np.abs(end - start) > _NOISE * end)
    joined = np.diff(np.cumsum(np.append(True, breaks))[kept], prepend=0) == 0
    families = _Families(column, legs, cells.take(kept), bounces[kept])

    range_m = families.cells.range_m.copy()
    range_m[0, joined] = range_m[1, np.roll(joined, -1)]  # so that no range falls between two cells
    offset = families.offset(slice(None), families.cells.s)
    launch, arrival = families.angles(slice(None), offset)
    return Locus(
        range_m=range_m,
        launch=launch,
        arrival=arrival,
        slowness=-(column.level[column.tx] + families.anchor + offset),
        intercept_m=families.cells.intercept_m,
        bounces=families.bounces,
        joined=joined,
        blocked_m=math.inf,
        rays=families.rays,
        settings={"tracer": "layered", "ray_parameters": legs.panel.size, "tolerance": tables.TOLERANCE},
        notes=[_RIDGE_NOTE] if (cycle_m[clinging] < stop_m).any() else [],
    )


def _chain(column: Column, legs: Legs, cycling: np.ndarray, cycle_m: Floats, stop_m: float) -> _Cells:
    """Every family that can reach `stop_m`, in an order that keeps each curve together.

    The ray that is level at one antenna joins two families, which differ in the leg that vanishes there.
    So the first of each pair runs backward, from deep to shallow.
    """
    most_cycles = int(stop_m / cycle_m[cycling].min(initial=math.inf))
    if 4 * most_cycles * cycling.sum() > MOST_CELLS:
        raise TooLargeError(
            f"Rays cross this duct up to {2 * most_cycles:,} times, which is too many to follow. "
            "Reduce range.stop_km, or thin the profile."
        )
    every, trapped = np.arange(cycling.size), np.flatnonzero(legs.panel["above"] >= 0)
    level_at_low = column.level[column.low] == 0
    pairs = [(0, 0), (1, 0), (0, 1), (1, 1)] if level_at_low else [(0, 0), (0, 1), (1, 0), (1, 1)]

    def cycle(upward: np.ndarray, downward: np.ndarray) -> np.ndarray:
        sources = [(downward if soars else upward)[:: i % 2 or -1] for i, (_, soars) in enumerate(pairs)]
        kinds = np.repeat(
            [(*pair, 1 - i % 2) for i, pair in enumerate(pairs)], list(map(len, sources)), axis=0
        )
        return np.vstack([np.concatenate(sources), kinds.T])

    first, later = cycle(every, trapped), cycle(every[cycling], every[cycling])
    source, dives, soars, backward = np.hstack([first, np.tile(later, most_cycles)])
    cycles = np.repeat(np.arange(most_cycles + 1), [first.shape[1]] + [later.shape[1]] * most_cycles)
    ends = np.array([backward, 1 - backward]) * cycling.size + source
    uses = 2 * (dives + cycles), 1 + 2 * cycles, 2 * (soars + cycles)
    range_m, slope_m, intercept_m = (
        uses[0] * below.take(ends) + uses[1] * between.take(ends) + uses[2] * above.take(ends)
        for below, between, above in (legs.range_m, legs.slope_m, legs.intercept_m)
    )
    slope_m *= 1 - 2 * backward
    return _Cells(source, dives, soars, cycles, legs.s.take(ends), range_m, slope_m, intercept_m)


def _split_at_folds(cells: _Cells, column: Column, legs: Legs) -> _Cells:
    """Cut each cell in which range turns back, at its caustic."""
    folded = np.flatnonzero(cells.slope_m[0] * cells.slope_m[1] < 0)
    if not folded.size:
        return cells
    whole = _Families(column, legs, cells.take(folded), np.zeros(folded.size))
    u = whole.range_m.extremum()
    s = whole.cells.s[0] + u * (whole.cells.s[1] - whole.cells.s[0])
    intercept_m = whole.intercept_m(np.arange(folded.size), u)
    cells = cells.take(np.insert(np.arange(cells.source.size), folded, folded))
    near = folded + np.arange(folded.size)
    for values, at_fold in (
        (cells.s, s),
        (cells.range_m, whole.range_m.at(u)),
        (cells.slope_m, 0),
        (cells.intercept_m, intercept_m),
    ):
        values[1, near] = values[0, near + 1] = at_fold
    cells.slope_m[0, near] *= u
    cells.slope_m[1, near + 1] *= 1 - u
    return cells


class _Families:
    """The rays inside cells, where s is linear and range is cubic in the position u."""

    def __init__(self, column: Column, legs: Legs, cells: _Cells, bounces: np.ndarray) -> None:
        self.column, self.cells, self.bounces = column, cells, bounces
        self.anchor, self.side, self.shift = (
            legs.panel[key][cells.source] for key in ("anchor", "side", "shift")
        )
        self.range_m = Cubic.through(cells.range_m, cells.slope_m)
        self.width = cells.s[1] - cells.s[0]

    def offset(self, cell: np.ndarray | slice, s: Floats) -> Floats:
        """Depth less the anchor's."""
        return self.side[cell] * (np.exp(s) - self.shift[cell]) ** 2

    def _elevation(self, node: int, cell: np.ndarray | slice, offset: Floats) -> Floats:
        gap = np.maximum(self.column.level[node] + self.anchor[cell] + offset, 0)
        return 2 * np.arcsin(np.sqrt(gap / (2 * (self.column.top_p + self.column.level[node]))))

    def angles(self, cell: np.ndarray | slice, offset: Floats) -> tuple[Floats, Floats]:
        """At launch and on arrival."""
        low = self._elevation(self.column.low, cell, offset) * (1 - 2 * self.cells.dives[cell])
        high = self._elevation(self.column.high, cell, offset) * (1 - 2 * self.cells.soars[cell])
        return (low, high) if self.column.tx < self.column.rx else (-high, -low)

    def intercept_m(self, cell: np.ndarray, u: Floats) -> Floats:
        """Its gain from the start of the cell is ∫ range d(depth), here by Simpson's rule."""
        cubic, start, shift = self.range_m.take(cell), self.cells.s[0][cell], self.shift[cell]
        step = u * self.width[cell]
        first, middle, last = np.exp(start), np.exp(start + step / 2), np.exp(start + step)
        curving = 4 * cubic.rise(u / 2) * (middle - shift) * middle + cubic.rise(u) * (last - shift) * last
        gain = cubic.constant * (last - first) * (last + first - 2 * shift) + curving * step / 3
        return self.cells.intercept_m[0][cell] + self.side[cell] * gain

    def rays(self, cell: np.ndarray, range_m: Floats) -> Rays:
        column, cells, cubic, width = self.column, self.cells, self.range_m.take(cell), self.width[cell]
        u = cubic.solve(range_m, _MARGIN)
        s = cells.s[0][cell] + u * width
        offset, anchor, bounces = self.offset(cell, s), self.anchor[cell], self.bounces[cell]
        launch, arrival = self.angles(cell, offset)
        grazing = np.where(bounces > 0, self._elevation(0, cell, offset), np.nan)
        range_per_s = cubic.slope(u) / width
        # A turning point gives a quarter turn of phase only once the ray has touched its caustic.
        turns = cells.dives[cell] + cells.soars[cell] + 2 * cells.cycles[cell] - bounces
        caustics = turns - (range_per_s * self.side[cell] > 0)

        # r / |q_tx q_rx dx/dp| in logarithms, since the offset of a far skimming ray underflows.
        shift = self.shift[cell]
        log_root = np.log(np.abs(np.exp(s) - shift), out=s.copy(), where=shift > 0)
        log_power = s + log_root + np.log(2 * column.top_p * range_m / np.abs(range_per_s))
        for node in (column.tx, column.rx):
            gap = column.level[node] + anchor
            log_gap = np.log(gap + offset, out=2 * log_root, where=gap > 0)
            log_power -= (log_gap + np.log(2 * column.top_p + column.level[node] - anchor - offset)) / 2

        def reflection(surface: Surface) -> Complexes:
            result, bounced = np.ones(cell.size, dtype=complex), bounces > 0
            result[bounced] = surface.reflection(np.sin(grazing[bounced])) ** bounces[bounced]
            return result

        excess_m = self.intercept_m(cell, u) - (column.level[column.tx] + anchor + offset) * range_m
        return Rays(u, launch, arrival, grazing, caustics, excess_m, _DB_PER_E_FOLD * log_power, reflection)
