"""The split-step march over land: the grid stands on the ground and tilts with it, one facet to a step.

This is the piecewise linear shift map of Donohue and Kuttler, after Beilis and Tappert. Where the ground is
steeper than the grid follows, the rest of its rise or fall is a stair.

Transforms take about a third of its time and the phases of each step a quarter. Narrower bands save under a
fifth of it, and raise the error on measured links to 1.6 dB.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.fft import next_fast_len

from pe_compare.pe.grid.segments import Grid, Segment
from pe_compare.pe.march.absorber import TiltFilter, absorption_per_m, guard_fade, top_window
from pe_compare.pe.march.junction import LOWEST_FACE_M
from pe_compare.pe.march.refraction import BATCH_PHASES, RefractionTable
from pe_compare.pe.march.sea import range_wavenumbers
from pe_compare.pe.spectrum.phasor import phasor, phasor_ramp
from pe_compare.pe.spectrum.transform import MixedTransform
from pe_compare.pe.terrain.ground import Facets
from seapath import Scenario
from seapath.arrays import Complexes, Floats

#: A smaller change of slope is rounding, between two steps on one facet.
LEAST_TILT = 1e-9


class LandScreens:
    """The air over ground of any height, read from one table in altitude."""

    def __init__(self, scenario: Scenario, grid: Grid, segment: Segment) -> None:
        assert segment.land
        domain, self._points = segment.domain, segment.points
        self._step_m, self._real = domain.top_m / segment.points, np.finfo(segment.dtype).dtype
        highest_m = max(segment.land.near_m.max(), segment.land.far_m.max())
        steps = next_fast_len(segment.points + math.ceil(highest_m / self._step_m) + 2, real=True)
        self._table = RefractionTable(scenario, grid, segment, steps)
        self._varies = scenario.atmosphere.varies_with_range

        heights_m = self._step_m * np.arange(segment.points + 1.0)
        self.absorption = absorption_per_m(heights_m, domain, segment).astype(np.float32)
        self.fade = np.asarray(guard_fade(heights_m, domain), dtype=np.float32)
        #: Clears the top after a stair so deep that the wave has jumped much of the absorber.
        self.window = top_window(heights_m, domain).astype(np.float32)
        self.deep_stair_m = domain.e_fold_m

    def rates(self, range_m: Floats, ground_m: Floats) -> Floats:
        """Radians per metre of range, by node and by height on the grid."""
        first, share = np.divmod(np.maximum(ground_m, 0) / self._step_m, 1)
        rows, table = np.empty((range_m.size, self._points + 2), self._real), self._table.at(range_m[0])
        for node, start in enumerate(first.astype(int).tolist()):
            if self._varies and node:
                table = self._table.at(range_m[node])
            rows[node] = table[start : start + self._points + 2]
        rates = rows[:, 1:] - rows[:, :-1]
        rates *= share[:, None].astype(self._real)
        rates += rows[:, :-1]
        return rates


class NodePhases(NamedTuple):
    """By node of a batch: what acts on the wave there, and in the step that follows."""

    nodes: slice
    tilts: list[float]
    screens: Complexes
    carriers: list[complex]  # the phase that a screen leaves out
    diffractions: Complexes
    rising_along: Floats  # the range wavenumbers of the rising waves
    surface_along: Complexes
    rates: Floats


def march_over_land(
    spectrum: Complexes, transform: MixedTransform, screens: LandScreens, segment: Segment
) -> Iterator[tuple[Complexes, NodePhases]]:
    """Yield, in batches, the spectrum as it sets out on each step, and lastly as it arrives at the end."""
    ground = segment.followed
    assert ground and segment.land
    before_tilt, spectrum = TiltFilter(transform, segment), spectrum.astype(transform.dtype)
    stairs_m = [0, *(ground.near_m[1:] - ground.far_m[:-1]).tolist(), 0]
    crests_m = [0, *(np.maximum(segment.land.near_m[1:], segment.land.far_m[:-1]) - ground.near_m[1:]), 0]
    for batch in _phases(transform, screens, ground):
        spectra = np.empty_like(batch.diffractions)
        stairs = zip(stairs_m[batch.nodes], crests_m[batch.nodes], strict=True)
        for row, (stair_m, crest_m) in enumerate(stairs):
            tilt, screen = batch.tilts[row], batch.screens[row]
            if max(stair_m, crest_m) > LOWEST_FACE_M:
                spectrum = before_tilt(spectrum, tilt)
                spectrum = _over_stair(spectrum, transform, screens, screen, stair_m, crest_m)
            elif abs(tilt) > LEAST_TILT:
                spectrum = transform.spectrum_of(transform.field_of(before_tilt(spectrum, tilt)) * screen)
            else:
                spectrum += transform.spectrum_of(transform.field_of(spectrum) * (screen - screens.fade))
            spectrum *= before_tilt.taper
            np.multiply(spectrum, batch.carriers[row], out=spectra[row])
            np.multiply(spectra[row], batch.diffractions[row], out=spectrum)
        yield spectra, batch


def _phases(transform: MixedTransform, screens: LandScreens, ground: Facets) -> Iterator[NodePhases]:
    k, dtype = transform.wavenumber, transform.dtype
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
        rates = screens.rates(ground.nodes_m[at], heights_m[at])
        span_m = spans_m[at, None].astype(rates.dtype)
        # Phases are counted from the air on the ground, where the transforms are least exact.
        screen = phasor((rates - rates[:, :1]) * span_m, dtype)
        screen *= phasor_ramp(k * tilts[at] * transform.step_m, transform.points + 1, dtype)
        screen *= screens.fade * np.exp(screens.absorption * -span_m.astype(np.float32))
        carriers = np.exp(1j * (rates[:, 0] * spans_m[at] + climbs[at])).tolist()
        along = range_wavenumbers(k, transform.rising, slopes[at, None])
        diffraction = transform.unfolded(phasor(along * lengths_m[at, None], dtype), surface_diffraction[at])
        yield NodePhases(
            at, tilts[at].tolist(), screen, carriers, diffraction, along, surface_along[at], rates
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
