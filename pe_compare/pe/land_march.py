"""The split-step march over land: the grid stands on the ground and tilts with it, one facet to a step.

This is the piecewise linear shift map of Donohue and Kuttler, after Beilis and Tappert. Where the ground is
steeper than the grid follows, the rest of its rise or fall is a stair.
"""

import cmath
import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.fft import next_fast_len

from pe_compare.pe.absorber import TAPER_NEPERS, TiltFilter, absorption_per_m, band_filter, guard_fade
from pe_compare.pe.air import M_UNIT
from pe_compare.pe.grid import Grid, Segment
from pe_compare.pe.ground import GroundLine
from pe_compare.pe.junction import LOWEST_FACE_M
from pe_compare.pe.march import range_wavenumbers
from pe_compare.pe.phasor import phasor
from pe_compare.pe.refraction import CELLS_PER_STEP, band_limited
from pe_compare.pe.transform import MixedTransform
from seapath import Scenario
from seapath.arrays import Complexes, Floats

#: A smaller change of slope is rounding, between two steps on one facet.
LEAST_TILT = 1e-9


class LandScreens:
    """The air over ground of any height, read from one table in altitude."""

    def __init__(self, scenario: Scenario, grid: Grid, segment: Segment) -> None:
        assert segment.land
        self._scenario, self._reference = scenario, grid.heights.reference_m_units
        domain, self._points = grid.domain, segment.points
        self._step_m = domain.top_m / segment.points
        highest_m = max(segment.land.near_m.max(), segment.land.far_m.max())
        steps = next_fast_len(segment.points + math.ceil(highest_m / self._step_m) + 2, real=True)
        self._edges_m = grid.heights.true(
            np.arange(CELLS_PER_STEP * steps + 1) * self._step_m / CELLS_PER_STEP
        )
        self._table = self._tabulated(segment.start_m)

        heights_m = self._step_m * np.arange(segment.points + 1.0)
        self.absorption = absorption_per_m(heights_m, domain, segment).astype(np.float32)
        self.fade = guard_fade(heights_m, domain)
        #: Clears the top after a stair so deep that the wave has jumped much of the absorber.
        self.window = np.exp(-TAPER_NEPERS * np.exp((heights_m - domain.top_m) / domain.e_fold_m))
        self.deep_stair_m = domain.e_fold_m

    def rates(self, range_m: float, ground_m: float) -> Floats:
        """Radians per metre of range at the grid's heights."""
        table = self._tabulated(range_m) if self._scenario.atmosphere.varies_with_range else self._table
        first, share = divmod(max(ground_m, 0) / self._step_m, 1)
        rows = slice(int(first), int(first) + self._points + 1)
        return table[0][rows] + share * table[1][rows]

    def _tabulated(self, range_m: float) -> tuple[Floats, Floats]:
        m_units = band_limited(self._scenario.atmosphere.profile(abs(range_m)), self._edges_m)
        rates = self._scenario.link.wavenumber * M_UNIT * (m_units - self._reference)
        return rates, np.diff(rates)


def march_over_land(
    spectrum: Complexes, transform: MixedTransform, screens: LandScreens, segment: Segment
) -> Iterator[tuple[Complexes, Callable[[], Complexes], Floats]]:
    """Yield the spectrum as it sets out on each step, and lastly as it arrives at the end.

    With it come the range wavenumbers of that step, on demand, and the rates of its screen.
    """
    ground, k = segment.followed, transform.wavenumber
    assert ground and segment.land
    taper, before_tilt = band_filter(transform, segment), TiltFilter(transform, segment)
    lengths_m = np.pad(ground.lengths_m, 1).tolist()
    stairs_m = np.pad(ground.near_m[1:] - ground.far_m[:-1], 1).tolist()
    crests_m = np.pad(
        np.maximum(segment.land.near_m[1:], segment.land.far_m[:-1]) - ground.near_m[1:], 1
    ).tolist()
    heights_m = [*ground.near_m.tolist(), float(ground.far_m[-1])]
    before = ground.line(0)
    for node, range_m in enumerate(ground.nodes_m.tolist()):
        after = ground.line(min(node, segment.steps - 1))
        span_m = (lengths_m[node] + lengths_m[node + 1]) / 2
        rates = screens.rates(range_m, heights_m[node])
        # Phases are counted from the air on the ground, where the transforms are least exact.
        datum_rate = float(rates[0])
        rates -= datum_rate
        tilt = before.sine - after.sine
        screen = phasor(rates * span_m + k * tilt * transform.heights_m)
        screen *= np.exp(screens.absorption * -span_m)
        if max(stairs_m[node], crests_m[node]) > LOWEST_FACE_M:
            spectrum = before_tilt(spectrum, tilt)
            spectrum = _over_stair(spectrum, transform, screens, screen, stairs_m[node], crests_m[node])
        elif abs(tilt) > LEAST_TILT:
            spectrum = transform.spectrum_of(
                transform.field_of(before_tilt(spectrum, tilt)) * screen * screens.fade
            )
        else:
            spectrum = spectrum + transform.spectrum_of(
                transform.field_of(spectrum) * (screen - 1) * screens.fade
            )
        spectrum *= taper
        spectrum *= cmath.exp(1j * (datum_rate * span_m + k * before.sine * stairs_m[node]))
        along = _range_wavenumbers(transform, after)
        yield spectrum, partial(_unfolded, transform, along), rates + datum_rate
        diffraction = phasor(along[0] * lengths_m[node + 1])
        spectrum = spectrum * transform.unfolded(diffraction, cmath.exp(1j * along[1] * lengths_m[node + 1]))
        before = after


def _over_stair(
    spectrum: Complexes,
    transform: MixedTransform,
    screens: LandScreens,
    screen: Complexes,
    rise_m: float,
    crest_m: float,
) -> Complexes:
    """Onto ground that is higher by `rise_m`, past a crest that stands `crest_m` above that."""
    field = transform.lifted(spectrum, rise_m) * screen * screens.fade
    if crest_m > 0:
        # Each point stands for a cell, and keeps the share of it that is above the crest.
        depth = crest_m / transform.step_m
        cut = min(round(depth), transform.points)
        field[:cut] = 0
        field[cut] *= cut + 0.5 - depth if cut else 1 - 2 * depth
    return transform.spectrum_of(field * screens.window if -rise_m > screens.deep_stair_m else field)


def _range_wavenumbers(transform: MixedTransform, ground: GroundLine) -> tuple[Floats, complex]:
    """Of the rising plane waves, and of the surface wave."""
    k, surface_wave = transform.wavenumber, transform.upward[-1]
    along = range_wavenumbers(k, transform.rising, ground)
    return along, complex(range_wavenumbers(k, surface_wave, ground)) if surface_wave else 0j


def _unfolded(transform: MixedTransform, along: tuple[Floats, complex]) -> Complexes:
    return transform.unfolded(*along)
