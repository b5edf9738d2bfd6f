"""The phase screens that stand for the air."""

from collections.abc import Iterator
from itertools import repeat

import numpy as np
from scipy import fft

from pe_compare.pe.absorber import absorption_per_m
from pe_compare.pe.air import M_UNIT, integral_of_m
from pe_compare.pe.grid import Grid, Leg
from seapath import Scenario
from seapath.arrays import Complexes, Floats
from seapath.atmosphere.profile import Profile

#: M is averaged over this many cells to a height step before it is cut down to the grid's band.
CELLS_PER_STEP = 2
#: The top mirrors a rough sea, and amplifies where the sea absorbs. Screens fade over this share of a fold.
FADE_FOLDS = 0.7
REF=0.12
TI=1


class Screens:
    """One screen at each end of each step of a leg, as the change that it makes to a field of 1.

    Phases are relative to the air just above the ground, which turns them all at `surface_rate`.
    """

    def __init__(self, scenario: Scenario, grid: Grid, leg: Leg) -> None:
        self._atmosphere, self._leg, self._top_m = scenario.atmosphere, leg, grid.domain.top_m
        self._per_m_unit = scenario.link.wavenumber * M_UNIT
        self._heights_m = np.arange(leg.points + 1) * (self._top_m / leg.points)
        self._absorption = absorption_per_m(self._heights_m, grid.domain, leg)
        self._fade = 1.0
        if grid.domain.guard_m:
            depth = (self._top_m - self._heights_m) / (FADE_FOLDS * grid.domain.guard_m)
            self._fade = -np.expm1(-(depth**4))
        ground_m = float(leg.ground.height_at((leg.start_m + leg.stop_m) / 2))
        cells = CELLS_PER_STEP * leg.points
        edges_m = grid.heights.true(ground_m + self._top_m / cells * np.arange(cells + 1))
        self._edges_m = edges_m - edges_m[0]
        self._k=grid.wavenumber
        halfway = self._m_units(leg.steps / 2)
        self.surface_rate = self._per_m_unit * float(halfway[0]+REF*(halfway[1]-halfway[0]) - grid.heights.reference_m_units)
        self._halfway_rates = self._rates(halfway)
        self.rates=self._halfway_rates*self._fade

    def __iter__(self) -> Iterator[Complexes]:
        leg = self._leg
        if leg.ground.slope or self._atmosphere.varies_with_range:
            for node in range(leg.steps + 1):
                yield self._screen(self._rates(self._m_units(node)), 1 if 0 < node < leg.steps else 0.5)
        else:
            half = self._screen(self._halfway_rates, 0.5)
            yield half
            yield from repeat(self._screen(self._halfway_rates, 1), leg.steps - 1)
            yield half

    def rate_at(self, height_m: Floats) -> Floats:
        """Radians per metre of range, halfway along the leg."""
        return np.interp(height_m, self._heights_m, self._halfway_rates)

    def _m_units(self, node: float) -> Floats:
        leg = self._leg
        range_m = leg.start_m + node * leg.step_m
        profile = self._atmosphere.profile(abs(range_m))
        return band_limited(profile, leg.ground.height_at(range_m) + self._edges_m)

    def _rates(self, m_units: Floats) -> Floats:
        return self._per_m_unit * (m_units - m_units[0]-REF*(m_units[1]-m_units[0]))

    def _screen(self, rates: Floats, steps: float) -> Complexes:
        rates=rates+TI*(np.gradient(rates,self._heights_m[1])*self._leg.step_m)**2/(24*self._k)
        return self._fade * (np.exp((1j * rates - self._absorption) * (steps * self._leg.step_m)) - 1)


def band_limited(profile: Profile, edges_m: Floats) -> Floats:
    """M at the grid's heights, from its mean in each cell, less the detail that the grid cannot hold.

    Plain samples would alias a kink or a thin layer, and miss the logarithm at the surface.
    """
    means = np.diff(integral_of_m(profile, edges_m)) / np.diff(edges_m)
    cells, points = means.size, means.size // CELLS_PER_STEP
    cosines = fft.dct(means, norm="forward")[: points + 1] / np.sinc(np.arange(points + 1) / (2 * cells))
    return fft.dct(cosines, type=1)
