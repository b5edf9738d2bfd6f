"""Diffraction by the delta-Bullington method (§4.2): a knife edge for the terrain, corrected for a sphere."""

import numpy as np

from pe_compare.itu.conditions import Conditions
from pe_compare.itu.paths import Ends, PathProfiles
from pe_compare.itu.sight import Sightlines
from seapath.arrays import Floats

#: Relative permittivity, and conductivity in S/m (§4.2.2.1).
_LAND, _SEA = (22.0, 0.003), (80.0, 5.0)
#: Below this ν a knife edge costs nothing: Eq. (13).
_CLEAR_NU = -0.78


def diffraction_db(paths: PathProfiles, conditions: Conditions, radius_km: float) -> Floats:
    """The loss above free space, for one effective radius of the Earth: Eq. (40)."""
    ground, heights_m = paths.ground, paths.diffraction_heights_m
    is_median = radius_km == paths.radius_km and ground.cover_m is None
    actual = paths.sight if is_median else paths.sightlines(ground.covered_height_m, radius_km)
    level = ground.range_km, np.zeros(ground.range_km.size)
    smooth = Sightlines(level, radius_km, paths.distance_km, heights_m)
    shortfall_db = sphere_db(paths, conditions, radius_km) - _bullington_db(smooth, conditions)
    return _bullington_db(actual, conditions) + np.maximum(shortfall_db, 0)


def _bullington_db(sight: Sightlines, conditions: Conditions) -> Floats:
    """Eqs. (13) and (22)."""
    nu = sight.knife_edge_nu(conditions.wavelength_m)
    edge_db = np.where(nu > _CLEAR_NU, 6.9 + 20 / np.log(10) * np.arcsinh(nu - 0.1), 0)
    return edge_db + (1 - np.exp(-edge_db / 6)) * (10 + 0.02 * sight.distance_km)


def sphere_db(paths: PathProfiles, conditions: Conditions, radius_km: float) -> Floats:
    """Diffraction by the smooth Earth (§4.2.2). In sight, the loss at grazing is scaled by the clearance."""
    distance_km, heights_m = paths.distance_km, paths.diffraction_heights_m
    grazing_radius_km = 500 * (distance_km / np.sqrt(heights_m).sum(axis=0)) ** 2  # Eq. (27)
    in_sight = grazing_radius_km < radius_km  # Eq. (23)
    land_db, sea_db = (
        _first_term_db(distance_km, heights_m, np.minimum(grazing_radius_km, radius_km), surface, conditions)
        for surface in (_LAND, _SEA)
    )
    loss_db = land_db + paths.sea_share * (sea_db - land_db)  # Eq. (29)
    clearance = _clearance(distance_km, heights_m, radius_km, conditions.wavelength_m)
    return np.where(in_sight, np.maximum(1 - clearance, 0) * np.maximum(loss_db, 0), loss_db)  # Eq. (28)


def _clearance(distance_km: Floats, heights_m: Ends, radius_km: float, wavelength_m: float) -> Floats:
    """The ray's height at the point of reflection, over the height that costs nothing: Eqs. (24) to (26)."""
    tx_m, rx_m = heights_m
    c, m = (tx_m - rx_m) / (tx_m + rx_m), 250 * distance_km**2 / (radius_km * (tx_m + rx_m))
    # Eq. (25c), with cos(π/3 + acos(x)/3) as sin(asin(x)/3), which keeps its digits on short paths.
    b = 2 * np.sqrt((m + 1) / (3 * m)) * np.sin(np.arcsin(1.5 * c * np.sqrt(3 * m / (m + 1) ** 3)) / 3)
    near_km, far_km = distance_km * (1 + b) / 2, distance_km * (1 - b) / 2
    ray_m = (tx_m - 500 * near_km**2 / radius_km) * far_km + (rx_m - 500 * far_km**2 / radius_km) * near_km
    return ray_m / (17.456 * np.sqrt(near_km * far_km * wavelength_m * distance_km))


def _first_term_db(
    distance_km: Floats,
    heights_m: Ends,
    radius_km: Floats,
    surface: tuple[float, float],
    conditions: Conditions,
) -> Floats:
    """The first term of the residue series: Eqs. (30) to (37)."""
    ghz, permittivity = (
        conditions.frequency_ghz,
        complex(surface[0], 18 * surface[1] / conditions.frequency_ghz),
    )
    k = 0.036 / np.cbrt(radius_km * ghz) / abs(permittivity - 1) ** 0.5
    if conditions.vertical:
        k *= abs(permittivity)
    beta = (1 + 1.6 * k**2 + 0.67 * k**4) / (1 + 4.5 * k**2 + 1.53 * k**4)
    x = 21.88 * beta * np.cbrt(ghz / radius_km**2) * distance_km
    distance_db = np.where(x >= 1.6, 11 + 10 * np.log10(x) - 17.6 * x, -20 * np.log10(x) - 5.6488 * x**1.425)
    b = 0.9575 * beta**2 * np.cbrt(ghz**2 / radius_km) * np.array(heights_m)
    high = np.maximum(b, 2) - 1.1
    gain_db = np.where(b > 2, 17.6 * np.sqrt(high) - 5 * np.log10(high) - 8, 20 * np.log10(b + 0.1 * b**3))
    return -distance_db - np.maximum(gain_db, 2 + 20 * np.log10(k)).sum(axis=0)
