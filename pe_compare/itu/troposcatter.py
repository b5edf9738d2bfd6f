"""Scatter from the troposphere (§4.3)."""

import math

import numpy as np

from pe_compare.itu.conditions import EARTH_RADIUS_KM, Conditions
from seapath.arrays import Floats

#: The scattered wave travels aloft, where the air is dry.
WATER_VAPOUR_G_M3 = 3.0
#: P.617's global mean for the fall of refractivity with height.
_SCALE_HEIGHT_KM = 7.35


def coupling_db(conditions: Conditions) -> float:
    """Narrow beams light less of the scattering volume: Eq. (45b)."""
    return 0.051 * math.exp(0.055 * conditions.gains_dbi)


def troposcatter_db(distance_km: Floats, angle_mrad: Floats, conditions: Conditions) -> Floats:
    """The basic transmission loss without the gases, for an angle between the horizon rays: Eq. (45)."""
    ghz = conditions.frequency_ghz
    frequency_db = 25 * math.log10(ghz) - 2.5 * math.log10(ghz / 2) ** 2
    fixed_db = 190 + frequency_db - 0.15 * conditions.n0 + coupling_db(conditions)
    return (
        fixed_db + 20 * np.log10(distance_km) + 0.573 * angle_mrad + _from_median_db(angle_mrad, conditions)
    )


def _from_median_db(angle_mrad: Floats, conditions: Conditions) -> Floats | float:
    """P.452 ends at 50 % of the time. The fading beyond that is ITU-R P.617's."""
    percent = conditions.time_percent
    if percent <= 50:
        return -10.1 * math.log10(50 / percent) ** 0.7
    volume_height_km = 1e-6 * angle_mrad**2 * (4 / 3 * EARTH_RADIUS_KM) / 8
    spread_db = 0.035 * conditions.n0 * np.exp(-volume_height_km / _SCALE_HEIGHT_KM)
    return spread_db * math.log10(50 / (100 - percent)) ** 0.67
