"""What keeps the field off the edges of the grid: an absorber at the top, and a taper on steep waves.

Both grow exponentially, and so have no edge to reflect from. An absorber that grows by e in a height w
returns exp(−π p w) of a wave whose vertical wavenumber is p.
"""

import cmath
import math

import numpy as np

from pe_compare.pe.grid.segments import E_FOLDS_PER_STEP, LAND_E_FOLDS_PER_STEP, AngularBand, Domain, Segment
from pe_compare.pe.spectrum.transform import MixedTransform
from seapath.arrays import Complexes, Floats

#: What the steepest wave loses on its way up through the absorber, and again on its way down.
ABSORBER_NEPERS = 9.0
#: The taper grows by e this many times, from the steepest wave that matters to the steepest that is kept.
TAPER_FOLDS = 13.0
#: What a wave at the end of the taper loses when the band is cut, or while refraction carries it there.
TAPER_NEPERS = 18.0
#: The Earth's curvature: how fast a wave steepens with no refraction to hold it back.
STEEPENING_PER_M = 1.57e-7
#: What a wave at the very end of the taper loses in every step. The transforms of an impedance surface are
#: not exact there, and would let it grow.
EDGE_NEPERS = 18.0
#: The screens fade over this share of the guard.
FADE_SHARE = 0.7


def absorption_per_m(heights_m: Floats, domain: Domain, segment: Segment) -> Floats:
    """Nepers per metre of range at each height."""
    strongest = ABSORBER_NEPERS * segment.band.steepest_slope / domain.e_fold_m
    if segment.land:
        climb = segment.land.lengths_m.max() * segment.band.steepest_slope / domain.e_fold_m
        strongest *= _least_share(E_FOLDS_PER_STEP) / _least_share(min(climb, LAND_E_FOLDS_PER_STEP))
    return strongest * np.exp(np.minimum(heights_m + domain.guard_m - domain.top_m, 0) / domain.e_fold_m)


def _least_share(e_folds: float) -> float:
    """Of its loss, what a wave that climbs so far in a step suffers if two screens straddle the top."""
    half = max(e_folds, E_FOLDS_PER_STEP) / 2
    return half / math.sinh(half)


def top_window(heights_m: Floats, domain: Domain) -> Floats:
    """Does the absorber's work at once, on a field that has been put into it."""
    return np.exp(-TAPER_NEPERS * np.exp((heights_m - domain.top_m) / domain.e_fold_m))


def guard_fade(heights_m: Floats, domain: Domain) -> Floats | float:
    """Fades the screens at the top, which mirrors the ground and so amplifies what that absorbs."""
    if not domain.guard_m:
        return 1.0
    return -np.expm1(-(((domain.top_m - heights_m) / (FADE_SHARE * domain.guard_m)) ** 4))


def band_filter(transform: MixedTransform, segment: Segment) -> Complexes:
    """Cuts a spectrum smoothly down to a segment's band."""
    rising = np.exp(
        -TAPER_NEPERS * _taper(transform.rising / transform.wavenumber, segment.band, TAPER_FOLDS)
    )
    surface_wave = _surface_taper(transform.upward[-1] / transform.wavenumber, segment.band, TAPER_FOLDS)
    return transform.unfolded(rising, cmath.exp(-TAPER_NEPERS * surface_wave))


class TiltFilter:
    """Removes the waves that a tilt would turn out of a band, before they wrap round into it."""

    def __init__(self, transform: MixedTransform, segment: Segment) -> None:
        self._points, self._per_sine = transform.points, transform.wavenumber * transform.top_m / math.pi
        self.taper = band_filter(transform, segment)
        rising = self.taper[: self._points + 1]
        self._table = np.zeros(6 * self._points + 1, dtype=transform.dtype)
        self._table[2 * self._points : -2 * self._points] = np.concatenate([rising[:0:-1], rising])
        self._band, self._surface_sine = segment.band, transform.upward[-1] / transform.wavenumber

    def __call__(self, spectrum: Complexes, sine: float) -> Complexes:
        points = self._points
        shift = max(-2 * points, min(round(sine * self._per_sine), 2 * points))
        level, surface_wave = 3 * points + shift, 0j
        if self._surface_sine:
            # It cancels the image of the plane waves at Brewster's angle, so it must fare as they do.
            tilted = self._surface_sine - shift / self._per_sine
            tilted = tilted if tilted.real > 0 else -tilted
            surface_wave = cmath.exp(-TAPER_NEPERS * _surface_taper(tilted, self._band, TAPER_FOLDS))
        kept = np.empty_like(spectrum)
        np.multiply(spectrum[:points], self._table[level : level + points], out=kept[:points])
        np.multiply(spectrum[points:-1], self._table[level - points : level], out=kept[points:-1])
        kept[-1] = spectrum[-1] * surface_wave
        return kept


def steep_wave_loss(transform: MixedTransform, segment: Segment) -> Complexes:
    """Nepers in one step for each wave, so that none steepens past the grid and wraps round."""
    band, k = segment.band, transform.wavenumber
    fold = (band.edge - band.sine) / TAPER_FOLDS
    nepers = TAPER_NEPERS * max(STEEPENING_PER_M / fold, 1 / band.taper_range_m) * segment.step_m
    taper = transform.unfolded(
        _taper(transform.rising / k, band, TAPER_FOLDS),
        _surface_taper(transform.upward[-1] / k, band, TAPER_FOLDS),
    )
    edge = taper**2
    edge[-1] = _surface_taper(transform.upward[-1] / k, band, 2 * TAPER_FOLDS)
    return nepers * taper + EDGE_NEPERS * edge


def _taper(sines: Floats, band: AngularBand, folds: float) -> Floats:
    """1 at the band's edge."""
    return np.exp(folds * np.minimum((sines - band.edge) / (band.edge - band.sine), 1))


def _surface_taper(sine: complex, band: AngularBand, folds: float) -> complex:
    """The surface wave takes the taper at its complex angle, while that is a loss."""
    exponent = folds * (sine - band.edge) / (band.edge - band.sine)
    return cmath.exp(complex(min(exponent.real, folds), min(max(exponent.imag, -math.pi / 2), math.pi / 2)))
