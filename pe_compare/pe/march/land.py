"""The split-step march over land: the grid stands on the ground and tilts with it, one facet to a step.

This is the piecewise linear shift map of Donohue and Kuttler, after Beilis and Tappert. Where the ground is
steeper than the grid follows, the rest of its rise or fall is a stair.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.fft import next_fast_len

from pe_compare.pe.air import M_UNIT
from pe_compare.pe.grid.segments import Grid, Segment
from pe_compare.pe.march.absorber import TiltFilter, absorption_per_m, guard_fade, top_window
from pe_compare.pe.march.junction import LOWEST_FACE_M
from pe_compare.pe.march.refraction import CELLS_PER_STEP, band_limited
from pe_compare.pe.march.sea import range_wavenumbers
from pe_compare.pe.spectrum.phasor import phasor
from pe_compare.pe.spectrum.transform import MixedTransform
from pe_compare.pe.terrain.ground import Facets
from seapath import Scenario
from seapath.arrays import Complexes, Floats

#: A smaller change of slope is rounding, between two steps on one facet.
LEAST_TILT = 1e-9
#: The phases of several steps are worked out at once: about this many, so that they stay in the cache.
BATCH_PHASES = 2**14


class LandScreens:
    """The air over ground of any height, read from one table in altitude."""

    def __init__(self, scenario: Scenario, grid: Grid, segment: Segment) -> None:
        assert segment.land
        self._scenario, self._reference = scenario, grid.heights.reference_m_units
        domain, self._points = segment.domain, segment.points
        self._step_m = domain.top_m / segment.points
        highest_m = max(segment.land.near_m.max(), segment.land.far_m.max())
        steps = next_fast_len(segment.points + math.ceil(highest_m / self._step_m) + 2, real=True)
        self._edges_m = grid.heights.true(
            np.arange(CELLS_PER_STEP * steps + 1) * self._step_m / CELLS_PER_STEP
        )
        self._table, self._varies = self._tabulated(segment.start_m), scenario.atmosphere.varies_with_range

        heights_m = self._step_m * np.arange(segment.points + 1.0)
        self.absorption = absorption_per_m(heights_m, domain, segment).astype(np.float32)
        self.fade = np.asarray(guard_fade(heights_m, domain), dtype=np.float32)
        #: Clears the top after a stair so deep that the wave has jumped much of the absorber.
        self.window = top_window(heights_m, domain)
        self.deep_stair_m = domain.e_fold_m

    def rates(self, range_m: Floats, ground_m: Floats) -> Floats:
        """Radians per metre of range, by node and by height on the grid."""
        first, share = np.divmod(np.maximum(ground_m, 0) / self._step_m, 1)
        rates = np.empty((range_m.size, self._points + 1))
        for node, (row, start) in enumerate(zip(rates, first.astype(int).tolist(), strict=True)):
            table, change = self._tabulated(float(range_m[node])) if self._varies else self._table
            np.multiply(change[start : start + row.size], share[node], out=row)
            row += table[start : start + row.size]
        return rates

    def _tabulated(self, range_m: float) -> tuple[Floats, Floats]:
        m_units = band_limited(self._scenario.atmosphere.profile(abs(range_m)), self._edges_m)
        rates = self._scenario.link.wavenumber * M_UNIT * (m_units - self._reference)
        return rates, np.diff(rates)


class NodePhases(NamedTuple):
    """What acts on the wave at one node, and in the step that follows it."""

    tilt: float
    screen: Complexes
    carrier: complex  # the phase that the screen leaves out
    diffraction: Complexes
    rising_along: Floats  # the range wavenumbers of the rising waves
    surface_along: complex
    rates: Floats


def march_over_land(
    spectrum: Complexes, transform: MixedTransform, screens: LandScreens, segment: Segment
) -> Iterator[tuple[Complexes, NodePhases]]:
    """Yield the spectrum as it sets out on each step, and lastly as it arrives at the end."""
    ground = segment.followed
    assert ground and segment.land
    before_tilt = TiltFilter(transform, segment)
    stairs_m = np.concatenate([[0], ground.near_m[1:] - ground.far_m[:-1], [0]]).tolist()
    crests_m = np.maximum(segment.land.near_m[1:], segment.land.far_m[:-1]) - ground.near_m[1:]
    nodes = zip(stairs_m, [0, *crests_m.tolist(), 0], _phases(transform, screens, ground), strict=True)
    for stair_m, crest_m, node in nodes:
        tilt, screen = node.tilt, node.screen
        if max(stair_m, crest_m) > LOWEST_FACE_M:
            spectrum = _over_stair(before_tilt(spectrum, tilt), transform, screens, screen, stair_m, crest_m)
        elif abs(tilt) > LEAST_TILT:
            spectrum = transform.spectrum_of(transform.field_of(before_tilt(spectrum, tilt)) * screen)
        else:
            spectrum = spectrum + transform.spectrum_of(
                transform.field_of(spectrum) * (screen - screens.fade)
            )
        spectrum *= before_tilt.taper
        spectrum *= node.carrier
        yield spectrum, node
        spectrum = spectrum * node.diffraction


def _phases(transform: MixedTransform, screens: LandScreens, ground: Facets) -> Iterator[NodePhases]:
    k = transform.wavenumber
    slopes = np.append(ground.slopes, ground.slopes[-1])
    sines = slopes / np.hypot(1, slopes)
    sines_before = np.append(sines[0], sines[:-1])
    tilts, lengths_m = sines_before - sines, np.append(ground.lengths_m, 0)
    spans_m = (np.append(0, ground.lengths_m) + lengths_m) / 2
    heights_m = np.append(ground.near_m, ground.far_m[-1])
    climbs = k * sines_before * (heights_m - np.append(heights_m[0], ground.far_m))
    surface_along = np.zeros(slopes.size, dtype=complex)
    if transform.upward[-1]:
        surface_along = range_wavenumbers(k, transform.upward[-1], slopes)
    surface_diffraction = np.exp(1j * surface_along * lengths_m)

    count = max(1, BATCH_PHASES // transform.points)
    for first in range(0, slopes.size, count):
        at = slice(first, first + count)
        rates, span_m = screens.rates(ground.nodes_m[at], heights_m[at]), spans_m[at, None]
        # Phases are counted from the air on the ground, where the transforms are least exact.
        phases = rates - rates[:, :1]
        phases *= span_m
        phases += k * tilts[at, None] * transform.heights_m
        kept = screens.fade * np.exp(screens.absorption * -span_m.astype(np.float32))
        screen = phasor(phases, kept, transform.dtype)
        carriers = np.exp(1j * (rates[:, 0] * spans_m[at] + climbs[at])).tolist()
        along = range_wavenumbers(k, transform.rising, slopes[at, None])
        diffraction = transform.unfolded(
            phasor(along * lengths_m[at, None], dtype=transform.dtype), surface_diffraction[at]
        )
        yield from map(
            NodePhases, tilts[at].tolist(), screen, carriers, diffraction, along, surface_along[at], rates
        )


def _over_stair(
    spectrum: Complexes,
    transform: MixedTransform,
    screens: LandScreens,
    screen: Complexes,
    rise_m: float,
    crest_m: float,
) -> Complexes:
    """Onto ground that is higher by `rise_m`, past a crest that stands `crest_m` above that."""
    field = transform.lifted(spectrum, rise_m) * screen
    if crest_m > 0:
        # Each point stands for a cell, and keeps the share of it that is above the crest.
        depth = crest_m / transform.step_m
        cut = min(round(depth), transform.points)
        field[:cut] = 0
        field[cut] *= cut + 0.5 - depth if cut else 1 - 2 * depth
    return transform.spectrum_of(field * screens.window if -rise_m > screens.deep_stair_m else field)
