"""Choose the wavenumbers to integrate over.

Near ranges need steep waves, and far ranges need closely spaced ones. So each octave of range has an
integral of its own, and the work grows only with the logarithm of the span.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from scipy.special import erfc

from pe_compare.modes.antennas import Antennas
from pe_compare.modes.reflections import KinkReflections
from seapath.arrays import Complexes, Floats


@dataclass(frozen=True)
class Resolution:
    #: Slab thickness, in Airy heights.
    step: float
    #: The sampled integral repeats in range. This is its period, over the farthest range.
    period: float
    #: The path runs below the real axis, by enough to damp each repeat by this many nepers.
    damping: float
    #: The tapers end, and leak, at exp(−sharpness²).
    sharpness: float
    #: How many times stronger than the answer's faintest reflection is the faintest that is kept.
    threshold_ratio: float
    #: Points in the aperture, over the number needed.
    oversampling: float


#: The answer, and the check on it. They differ in every choice, so that no error is common to both.
FINE = Resolution(step=0.35, period=2.7, damping=20, sharpness=5.6, threshold_ratio=1, oversampling=1.3)
COARSE = Resolution(step=0.5, period=2.3, damping=17, sharpness=5.3, threshold_ratio=3, oversampling=1.0)
#: Kinks that reflect less than this, relative to free space, are left out unless the field is weak too.
DEFAULT_FAINTEST = 1e-5
#: The untapered part reaches this many Airy offsets past the level waves, to take in the leaky modes.
LEAKY_MARGIN = 4.0
#: The steep taper acts on waves that land within one of these shares of the nearest range.
_LANDINGS = np.linspace(0, 0.95, 20)
#: Miller–Brown's factor has poles about 0.2 / (kσ²) below the real axis, felt only near the sea.
#: For antennas within this many σ the path keeps above them, as it would for a range of this many kσ².
ROUGH_POLE_REACH, ROUGH_POLE_RANGE = 25.0, 100.0
#: No wave steeper than this is used: the path would pass the branch point of backward waves.
STEEPEST_ANGLE = math.radians(85)


@dataclass(frozen=True)
class SpectralWindow:
    """Offsets from `low` to `high` count in full, and error functions of these widths taper the rest."""

    low: float
    high: float
    low_width: float
    high_width: float
    sharpness: float

    @property
    def first(self) -> float:
        return self.low - 2 * self.sharpness * self.low_width

    @property
    def last(self) -> float:
        return self.high + 2 * self.sharpness * self.high_width

    def weight(self, offset: Floats) -> Floats:
        rising = erfc((self.low - offset) / self.low_width - self.sharpness)
        return rising * erfc((offset - self.high) / self.high_width - self.sharpness) / 4


@dataclass(frozen=True)
class WavenumberIntegral:
    """The integral that gives the field at some of the scenario's ranges."""

    ranges_m: Floats
    reflections: KinkReflections
    antennas: Antennas
    window: SpectralWindow
    resolution: Resolution

    @classmethod
    def of(cls, antennas: Antennas, ranges_m: Floats, resolution: Resolution, faintest: float) -> Self:
        reflections = KinkReflections.within(antennas, ranges_m[-1], faintest * resolution.threshold_ratio)
        return cls(
            ranges_m,
            reflections,
            antennas,
            _window(reflections, antennas, ranges_m[0], resolution.sharpness),
            resolution,
        )

    @property
    def too_steep(self) -> bool:
        return self.window.first < self.antennas.medium.wavenumber * (math.cos(STEEPEST_ANGLE) - 1)

    @property
    def period_m(self) -> float:
        link, sigma = self.antennas.medium.surface.link, self.antennas.medium.surface.rms_height_m
        feels_poles = link.tx_height_m + self.antennas.rx_heights_m[0] < ROUGH_POLE_REACH * sigma
        least_m = feels_poles * ROUGH_POLE_RANGE * sigma**2 * link.wavenumber
        return self.resolution.period * max(float(self.ranges_m[-1]), least_m)

    @property
    def spacing(self) -> float:
        return 2 * math.pi / self.period_m

    @property
    def count(self) -> int:
        return math.ceil((self.window.last - self.window.first) / self.spacing)

    @property
    def source_count(self) -> int:
        return math.ceil(self.antennas.tx.count(self.window.first) * self.resolution.oversampling)

    def offsets(self, part: slice) -> Complexes:
        index = np.arange(*part.indices(self.count))
        return self.window.first + self.spacing * index - 1j * self.resolution.damping / self.period_m


def answer_and_check(
    antennas: Antennas, ranges_m: Floats, faintest: float = DEFAULT_FAINTEST
) -> list[WavenumberIntegral]:
    return [WavenumberIntegral.of(antennas, ranges_m, resolution, faintest) for resolution in (FINE, COARSE)]


def octaves(antennas: Antennas, ranges_m: Floats) -> list[slice]:
    """They cover every range but those so near that their waves are too steep."""

    def in_reach(start: int) -> bool:
        return not WavenumberIntegral.of(antennas, ranges_m[start:], FINE, DEFAULT_FAINTEST).too_steep

    first = 0 if in_reach(0) else bisect_left(range(ranges_m.size), True, key=in_reach)
    if first == ranges_m.size:
        return []
    count = max(1, round(math.log2(ranges_m[-1] / ranges_m[first])))
    starts = np.unique(np.searchsorted(ranges_m, np.geomspace(ranges_m[first], ranges_m[-1], count + 1)[:-1]))
    return [slice(start, stop) for start, stop in pairwise([*starts.tolist(), ranges_m.size])]


def _window(
    reflections: KinkReflections, antennas: Antennas, near_m: float, sharpness: float
) -> SpectralWindow:
    """A taper of width w smears the field of its waves by exp(−(w Δx / 2)²), which must die by `near_m`."""
    medium = reflections.medium
    least = medium.m_units_up_to(medium.highest_duct_m).min()
    margin = LEAKY_MARGIN * medium.airy_offset

    landing_m = _LANDINGS * near_m
    reflected = medium.offset_of(least, np.arctan2(antennas.tx.top_m + antennas.rx_top_m, landing_m))
    low = np.minimum(reflected, reflections.least_offset(landing_m, least, antennas.rx_top_m))
    low = np.maximum(low, medium.offset_of(least, antennas.tx.steepest_angle)) - margin
    width = 2 * sharpness / (near_m - landing_m)
    best = np.argmax(low - 2 * sharpness * width)

    high = medium.offset_of(medium.m_units_up_to(max(antennas.top_m, medium.highest_duct_m)).max()) + margin
    return SpectralWindow(float(low[best]), float(high), float(width[best]), float(width[0]), sharpness)
