"""The air on the grid, and the phase screens that stand for it over the sea."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator

import numpy as np
from scipy import fft

from pe_compare.pe.air import M_UNIT, integral_of_m
from pe_compare.pe.grid.segments import Grid, Segment
from pe_compare.pe.march.absorber import absorption_per_m, guard_fade
from pe_compare.pe.spectrum.phasor import phasor
from seapath import Scenario
from seapath.arrays import Complexes, Floats
from seapath.atmosphere.stations import Stations

#: M is averaged over this many cells to a height step before it is cut down to the grid's band.
CELLS_PER_STEP = 2
#: A screen of 0 at this share of the first height step cancels the trapezoid rule's error at the ground.
SMOOTH_DATUM_STEPS = 0.12
#: The phases of several steps are worked out at once: about this many, so that they stay in the cache.
BATCH_PHASES = 2**15
#: M changes linearly between two stations if halfway it is this close to their mean, in M-units.
LINEAR_WITHIN = 1e-6
#: The detail that a segment leaves out of M fades with this power of its wavenumber, and is gone
#: at so many times the finest that it keeps.
SMOOTHING_ORDER, SMOOTHING_END = 16, 1.2


class RefractionTable:
    """Radians per metre of range against the air at the transmitter, at `steps` + 1 altitudes of a grid."""

    def __init__(self, scenario: Scenario, grid: Grid, segment: Segment, steps: int) -> None:
        self._atmosphere, self._reference = scenario.atmosphere, grid.heights.reference_m_units
        step_m, k = segment.domain.top_m / segment.points, scenario.link.wavenumber
        top_m, self._steps = steps * step_m, steps
        finest = k * top_m / np.pi * segment.finest_detail_sine  # in half waves across the table
        orders = (
            steps
            if SMOOTHING_END * finest > steps
            else fft.next_fast_len(int(SMOOTHING_END * finest) + 1, real=True)
        )
        self._edges_m = grid.heights.true(np.linspace(0, top_m, CELLS_PER_STEP * orders + 1))
        order = np.arange(min(orders, steps) + 1)
        self._response = k * M_UNIT * np.exp(-((order / finest) ** SMOOTHING_ORDER))
        self._response /= np.sinc(order / (2 * CELLS_PER_STEP * orders))
        self._stations_m: tuple[float, ...] = (0.0,)
        if isinstance(scenario.atmosphere, Stations) and scenario.atmosphere.varies_with_range:
            self._stations_m = scenario.atmosphere.ranges_m
        self._rounding = k * M_UNIT * LINEAR_WITHIN
        self._following = -1
        self._linear: tuple[Floats, Floats | None]

    def at(self, range_m: float) -> Floats:
        following = bisect_right(self._stations_m, abs(range_m))
        ends_m = self._stations_m[max(following - 1, 0) : following + 1]
        if following != self._following:
            self._following, self._linear = following, self._between(ends_m)
        near, per_m = self._linear
        if len(ends_m) == 1:
            return near
        return (
            self._band_limited(abs(range_m)) if per_m is None else near + (abs(range_m) - ends_m[0]) * per_m
        )

    def _between(self, ends_m: tuple[float, ...]) -> tuple[Floats, Floats | None]:
        """The rates at a station, and their change per metre toward the next unless a layer moves there."""
        near = self._band_limited(ends_m[0])
        if len(ends_m) == 1:
            return near, None
        change = self._band_limited(ends_m[1]) - near
        apart = np.abs(self._band_limited(sum(ends_m) / 2) - near - change / 2).max()
        return near, change / (ends_m[1] - ends_m[0]) if apart < self._rounding else None

    def _band_limited(self, range_m: float) -> Floats:
        """From M's mean in each cell. Samples would alias a thin layer, and miss the logarithm at the sea."""
        means = np.diff(integral_of_m(self._atmosphere.profile(range_m), self._edges_m))
        means = means / np.diff(self._edges_m) - self._reference
        return fft.dct(
            fft.dct(means, norm="forward")[: self._response.size] * self._response, 1, self._steps + 1
        )


class Screens:
    """One screen at each end of each step of a segment, as the change that it makes to a field of 1.

    Phases are counted from the air just above the ground, where the transforms are least exact. That air
    turns every wave at `datum_rate`. `rates` are radians per metre of range, halfway along the segment.
    """

    def __init__(self, scenario: Scenario, grid: Grid, segment: Segment) -> None:
        self._segment, self._wavenumber = segment, scenario.link.wavenumber
        self._table = RefractionTable(scenario, grid, segment, segment.points)
        self._varies = scenario.atmosphere.varies_with_range
        self.heights_m: Floats = np.linspace(0, segment.domain.top_m, segment.points + 1)
        absorption = absorption_per_m(self.heights_m, segment.domain, segment).astype(complex)
        absorption[0] += grid.grazing.level_wave_loss(segment.surface) / self.heights_m[1]
        self._half_kept = np.exp(-segment.step_m / 2 * absorption)
        self._fade = guard_fade(self.heights_m, segment.domain)
        rough = segment.surface.rms_height_m > 0
        self._datum_m = grid.grazing.layer_m if rough else SMOOTH_DATUM_STEPS * self.heights_m[1]

        (self._halfway,), (self.datum_rate,) = self._air([segment.steps / 2])
        self.rates = self._halfway * self._fade

    def __iter__(self) -> Iterator[tuple[Complexes, int]]:
        """Each screen, and how many times in a row it stands."""
        steps = self._segment.steps
        if not self._varies:
            half = np.exp(0.5j * self._phases(self._halfway)) * self._half_kept
            end = self._fade * (half - 1)
            yield from ((end, 1), (self._fade * (half**2 - 1), steps - 1), (end, 1))
            return
        count = max(1, BATCH_PHASES // self.heights_m.size)
        for first in range(0, steps + 1, count):
            nodes = range(first, min(first + count, steps + 1))
            screens = phasor(self._phases(self._air(nodes)[0]) / 2)
            screens *= self._half_kept
            screens[int(first == 0) : steps - first] **= 2  # but for the ends, which stand for half a step
            yield from ((each, 1) for each in self._fade * (screens - 1))

    def _air(self, nodes: Iterable[float]) -> tuple[Floats, Floats]:
        """So many steps along: the rates against the datum's, and that."""
        segment = self._segment
        rates = np.array([self._table.at(segment.start_m + node * segment.step_m) for node in nodes])
        below, share = divmod(min(self._datum_m / self.heights_m[1], segment.points - 1), 1)
        datum_rates = rates[:, int(below) : int(below) + 2] @ [1 - share, share]
        return rates - datum_rates[:, None], datum_rates

    def _phases(self, rates: Floats) -> Floats:
        """For a whole step. Takahashi and Imada's term keeps the error of splitting from building up."""
        step_m = self._segment.step_m
        splitting = np.gradient(rates, self.heights_m[1] / step_m, axis=-1) ** 2 / (24 * self._wavenumber)
        return (rates + splitting) * step_m
