"""What keeps the field off the edges of the grid: an absorber at the top, and a taper on steep waves.

Both grow exponentially, and so have no edge to reflect from. An absorber that grows by e in a height w
returns exp(−π p w) of a wave whose vertical wavenumber is p.
"""

import numpy as np

from pe_compare.pe.grid import Domain, Leg
from pe_compare.pe.surface import Waves
from seapath.arrays import Floats

#: What the steepest wave loses on its way up through the absorber, and again on its way down.
ABSORBER_NEPERS = 9.0
#: The taper grows by e this many times, from the steepest wave that matters to the steepest that is kept.
TAPER_FOLDS = 13.0
#: What a wave at the end of the taper loses when the band is cut, or while refraction carries it there.
TAPER_NEPERS = 18.0
#: The Earth's curvature: how fast a wave steepens with no refraction to hold it back.
STEEPENING_PER_M = 1.57e-7


def absorption_per_m(heights_m: Floats, domain: Domain, leg: Leg) -> Floats:
    """Nepers per metre of range at each height."""
    at_top = ABSORBER_NEPERS * leg.band.steepest_slope / domain.fold_m
    return at_top * np.exp((heights_m - domain.top_m) / domain.fold_m)


def band_filter(waves: Waves, leg: Leg) -> Floats:
    """Cuts a spectrum smoothly down to a leg's band."""
    return np.exp(-TAPER_NEPERS * _taper(waves, leg))


def steep_wave_damping(waves: Waves, leg: Leg) -> Floats:
    """Nepers per metre of range for each wave, so that none steepens past the grid and wraps round."""
    fold = (leg.band.edge - leg.band.sine) / TAPER_FOLDS
    return TAPER_NEPERS * max(STEEPENING_PER_M / fold, 1 / leg.band.life_m) * _taper(waves, leg)


def _taper(waves: Waves, leg: Leg) -> Floats:
    past_edge = (np.abs(waves.vertical.real) / waves.wavenumber - leg.band.edge) / (
        leg.band.edge - leg.band.sine
    )
    return np.exp(TAPER_FOLDS * np.minimum(past_edge, 1))
