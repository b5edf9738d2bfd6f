"""Ducting and reflection from layers (§4.4), and how often the air allows them."""

import numpy as np

from pe_compare.itu.conditions import Conditions
from pe_compare.itu.paths import PathProfiles
from seapath.arrays import Floats


def anomalous_percent(paths: PathProfiles, latitude_deg: float) -> Floats:
    """β0, the share of the time with a lapse over 100 N-units/km near the ground: Eqs. (2) to (4)."""
    tau, latitude = paths.inland_factor, abs(latitude_deg)
    land_km = paths.ground.longest_km(~paths.ground.sea, paths.distance_km)
    mu1 = np.minimum((10 ** (-land_km / (16 - 6.6 * tau)) + 10 ** (-5 * (0.496 + 0.354 * tau))) ** 0.2, 1)
    if latitude > 70:
        return 4.17 * mu1**1.3
    return 10 ** (1.67 - 0.015 * latitude) * mu1 ** (0.065 + 0.0176 * latitude)


def ducting_db(paths: PathProfiles, conditions: Conditions, beta0: Floats) -> Floats:
    """The basic transmission loss without the gases: Eqs. (46) and (50) to (52)."""
    ghz, radius_km = conditions.frequency_ghz, paths.radius_km
    elevations_mrad = np.minimum(paths.sight.elevations_mrad, 0.1 * np.array(paths.horizons_km))
    angle_mrad = 1000 * paths.distance_km / radius_km + elevations_mrad.sum(axis=0)
    along_db = 5e-5 * radius_km * np.cbrt(ghz) * angle_mrad
    return _coupling_db(paths, ghz) + along_db + _variability_db(paths, conditions.time_percent, beta0)


def _coupling_db(paths: PathProfiles, ghz: float) -> Floats:
    """Between the antennas and the duct: Eqs. (47) to (49). Arrays have a row for each end."""
    horizon_km, coast_km = np.array(paths.horizons_km), np.array(paths.coasts_km)
    long_wave_db = 45.375 - 137.0 * ghz + 92.5 * ghz**2 if ghz < 0.5 else 0.0

    shield_mrad = np.maximum(paths.sight.elevations_mrad - 0.1 * horizon_km, 0)
    shielding_db = 20 * np.log10(1 + 0.361 * shield_mrad * np.sqrt(ghz * horizon_km))
    shielding_db += 0.264 * shield_mrad * np.cbrt(ghz)

    altitude_m = np.array(np.broadcast_arrays(paths.tx_m, paths.rx_m))
    by_the_sea = (paths.sea_share >= 0.75) & (coast_km <= np.minimum(horizon_km, 5))
    sea_db = -3 * by_the_sea * np.exp(-0.25 * coast_km**2) * (1 + np.tanh(0.07 * (50 - altitude_m)))
    return (
        102.45
        + 20 * np.log10(ghz * horizon_km.sum(axis=0))
        + long_wave_db
        + (shielding_db + sea_db).sum(axis=0)
    )


def _variability_db(paths: PathProfiles, percent: float, beta0: Floats) -> Floats:
    """Eqs. (53) to (56), in logarithms, since β underflows among high mountains."""
    distance_km = paths.distance_km
    alpha = np.maximum(-0.6 - 3.5e-9 * distance_km**3.1 * paths.inland_factor, -3.4)
    horizons = 500 / paths.radius_km * (distance_km / np.sqrt(paths.ducting_heights_m).sum(axis=0)) ** 2
    between_km = np.minimum(distance_km - np.sum(paths.horizons_km, axis=0), 40)
    log_mu2 = np.minimum(alpha * np.log10(horizons), 0)
    log_mu3 = -4.6e-5 * np.maximum(paths.roughness_m - 10, 0) * (43 + 6 * between_km) / np.log(10)
    log_beta = np.log10(beta0) + log_mu2 + log_mu3

    gamma = 1.076 / (2.0058 - log_beta) ** 1.012
    gamma *= np.exp(-(9.51 - 4.8 * log_beta + 0.198 * log_beta**2) * 1e-6 * distance_km**1.13)
    log_ratio = np.log10(percent) - log_beta
    return -12 + (1.2 + 3.7e-3 * distance_km) * log_ratio + 12 * 10 ** (gamma * log_ratio)
