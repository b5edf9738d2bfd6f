"""Range and intercept against p for the three legs of which every ray is made.

The legs run from the lower antenna down to the sea or a turning point, between the antennas, and from
the higher antenna up to a turning point.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from raytrace.layered.column import AirColumn
from raytrace.layered.panels import first_panels
from raytrace.layered.sampling import SAMPLES_PER_PANEL, TO_SERIES, along, sample
from seapath.arrays import Floats

#: A panel is halved until its last Chebyshev terms are this small beside the range.
TOLERANCE = 3e-8
_MAX_HALVINGS = 8
#: Cubics across this many cells of a panel hold its range to about 1e-7.
_CELLS_PER_PANEL = 20
#: In s. It carries a ray that skims the sharpest minimum past any range.
_TAIL_LENGTH = 1e6
#: A leg whose range grows by less than this per unit of s does not skim.
_LEAST_SKIM_M = 0.1
#: Antennas on a ridge of M are joined by endless ever smaller rays. Those whose ∫ q dz across the duct is
#: under this, far less than a wavelength, stay within about a centimetre of the ridge.
_LEAST_INTERCEPT_M = 5e-7

_KNOTS = np.linspace(-1, 1, _CELLS_PER_PANEL + 1)
_TO_VALUES = TO_SERIES @ chebyshev.chebvander(_KNOTS, SAMPLES_PER_PANEL - 1).T
_TO_SLOPES = chebyshev.chebval(_KNOTS, chebyshev.chebder(TO_SERIES.T)) * (_KNOTS[1] - _KNOTS[0])


@dataclass(frozen=True)
class Legs:
    """Cells in order of depth. Values are on (leg, end of the cell, cell), or on the last of these axes."""

    panel: np.ndarray
    s: Floats
    range_m: Floats
    slope_m: Floats  # of range, per width of the cell
    intercept_m: Floats


def tabulate(column: AirColumn) -> Legs:
    panels, samples = _converged(column)
    s, (range_m, intercept_m), slope_m = along(panels, _KNOTS), samples @ _TO_VALUES, samples[0] @ _TO_SLOPES
    cells = [np.stack([v[..., :-1], v[..., 1:]], axis=-3) for v in (s, range_m, slope_m, intercept_m)]
    return _with_tails(
        Legs(np.repeat(panels, _CELLS_PER_PANEL), *(v.reshape(*v.shape[:-2], -1) for v in cells)), panels
    )


def on_ridge(intercept_m: Floats) -> np.ndarray:
    """Which trapped rays are too small to count, given their intercepts with the leg as first axis."""
    return intercept_m.sum(axis=0) < _LEAST_INTERCEPT_M


def _converged(column: AirColumn) -> tuple[np.ndarray, Floats]:
    """Panels on which the legs are resolved, and their samples."""
    panels = first_panels(column)
    samples = sample(column, panels)
    for _ in range(_MAX_HALVINGS):
        error = np.abs(samples[0] @ TO_SERIES[:, -2:]).max(axis=(0, 2))
        rough = error > TOLERANCE * samples[0].sum(axis=0).max(axis=1)
        if not rough.any():
            break
        parent = np.repeat(np.arange(panels.size), 1 + rough)
        middle = (panels["start"] + panels["end"])[rough] / 2
        panels, samples, halves = panels[parent], samples[:, :, parent], np.flatnonzero(rough[parent])
        panels["end"][halves[::2]] = panels["start"][halves[1::2]] = middle
        panels["skims"][halves[::2] + (panels["side"][halves[::2]] > 0)] = False
        samples[:, :, halves] = sample(column, panels[halves])
    return panels, samples


def _with_tails(legs: Legs, panels: np.ndarray) -> Legs:
    """Continue each skimming end by one cell that is straight in s, past where depths can be written."""
    skimming = np.flatnonzero(panels["skims"])
    deeper = (panels["side"][skimming] < 0).astype(int)  # 1 where the tail follows its panel
    last = skimming * _CELLS_PER_PANEL + deeper * (_CELLS_PER_PANEL - 1)
    rate = legs.slope_m[:, deeper, last] / (legs.s[1, last] - legs.s[0, last])
    rate = np.where(rate < -_LEAST_SKIM_M, rate, 0)[:, None]
    step = -_TAIL_LENGTH * np.array([1 - deeper, deeper])

    source = np.insert(np.arange(legs.panel.size), last + deeper, last)
    tails = last + deeper + np.arange(last.size)
    result = Legs(*(each.take(source, axis=-1) for each in vars(legs).values()))
    result.s[:, tails] = legs.s[deeper, last] + step
    result.range_m[..., tails] = legs.range_m[:, deeper, last][:, None] + rate * step
    result.slope_m[..., tails] = rate * (step[1] - step[0])
    result.intercept_m[..., tails] = legs.intercept_m[:, deeper, last][:, None]
    return result
