"""The phase screens that stand for the air over the sea."""

from collections.abc import Iterator

import numpy as np
from scipy import fft

from pe_compare.pe.air import M_UNIT, integral_of_m
from pe_compare.pe.grid.segments import Grid, Segment
from pe_compare.pe.march.absorber import absorption_per_m, guard_fade
from seapath import Scenario
from seapath.arrays import Complexes, Floats
from seapath.atmosphere.profile import Profile

#: M is averaged over this many cells to a height step before it is cut down to the grid's band.
CELLS_PER_STEP = 2
#: A screen of 0 at this share of the first height step cancels the trapezoid rule's error at the ground.
SMOOTH_DATUM_STEPS = 0.12


class Screens:
    """One screen at each end of each step of a segment, as the change that it makes to a field of 1.

    Phases are counted from the air just above the ground, where the transforms are least exact. That air
    turns every wave at `datum_rate`. `rates` are radians per metre of range, halfway along the segment.
    """

    def __init__(self, scenario: Scenario, grid: Grid, segment: Segment) -> None:
        self._atmosphere, self._segment, self._wavenumber = (
            scenario.atmosphere,
            segment,
            scenario.link.wavenumber,
        )
        cell_m = segment.domain.top_m / segment.points / CELLS_PER_STEP
        edges_m: Floats = cell_m * np.arange(CELLS_PER_STEP * segment.points + 1.0)
        self.heights_m: Floats = edges_m[::CELLS_PER_STEP]
        self._edges_m = grid.heights.true(edges_m)
        self._absorption = absorption_per_m(self.heights_m, segment.domain, segment).astype(complex)
        self._absorption[0] += grid.grazing.level_wave_loss(segment.surface) / self.heights_m[1]
        self._fade = guard_fade(self.heights_m, segment.domain)
        rough = segment.surface.rms_height_m > 0
        self._datum_m = grid.grazing.layer_m if rough else SMOOTH_DATUM_STEPS * self.heights_m[1]

        self._halfway, datum_m_units = self._air(segment.steps / 2)
        self.rates = self._halfway * self._fade
        self.datum_rate = self._wavenumber * M_UNIT * (datum_m_units - grid.heights.reference_m_units)

    def __iter__(self) -> Iterator[tuple[Complexes, int]]:
        """Each screen, and how many times in a row it stands."""
        segment = self._segment
        if self._atmosphere.varies_with_range:
            for node in range(segment.steps + 1):
                rates, _ = self._air(node)
                yield self._change(self._exponent(rates) / (1 if 0 < node < segment.steps else 2)), 1
        else:
            exponent = self._exponent(self._halfway)
            half = self._change(exponent / 2)
            yield from ((half, 1), (self._change(exponent), segment.steps - 1), (half, 1))

    def _air(self, node: float) -> tuple[Floats, float]:
        """So many steps along: the rates, and M at the datum."""
        range_m = self._segment.start_m + node * self._segment.step_m
        profile = self._atmosphere.profile(abs(range_m))
        m_units = band_limited(profile, self._edges_m)
        datum_m_units = float(np.interp(self._datum_m, self.heights_m, m_units))
        return self._wavenumber * M_UNIT * (m_units - datum_m_units), datum_m_units

    def _exponent(self, rates: Floats) -> Complexes:
        """For a whole step. Takahashi and Imada's term keeps the error of splitting from building up."""
        step_m = self._segment.step_m
        splitting = (np.gradient(rates, self.heights_m[1]) * step_m) ** 2 / (24 * self._wavenumber)
        return (1j * (rates + splitting) - self._absorption) * step_m

    def _change(self, exponent: Complexes) -> Complexes:
        return self._fade * (np.exp(exponent) - 1)


def band_limited(profile: Profile, edges_m: Floats) -> Floats:
    """M at the grid's heights, from its mean in each cell, less the detail that the grid cannot hold.

    Plain samples would alias a kink or a thin layer, and miss the logarithm at the surface.
    """
    means = np.diff(integral_of_m(profile, edges_m)) / np.diff(edges_m)
    kept = np.arange(means.size // CELLS_PER_STEP + 1)
    cosines = fft.dct(means, norm="forward")[: kept.size] / np.sinc(kept / (2 * means.size))
    return fft.dct(cosines, type=1)
