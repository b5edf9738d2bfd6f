"""Jeske's duct height with Paulus's correction, for the log-linear profile.

The equations and their constants are those of Paulus, NOSC Technical Document 1596 (1989). It has all sensors
at 6 m. Here that height is the air sensor's, and the wind is carried to it by the model's own profile.
"""

import numpy as np

from seapath.arrays import Floats
from seapath.atmosphere.duct_models.base import REFERENCE_WIND_HEIGHT_M, ModelledDuct, Observations
from seapath.atmosphere.evaporation import NEUTRAL_GRADIENT, log_linear_profile
from seapath.atmosphere.profile import ROUGHNESS_LENGTH_M
from seapath.notes import info

HIGHEST_DUCT_M = 40.0
_ZERO_CELSIUS_K = 273.2
_KNOT_M_S = 1852 / 3600
#: In stable air, φ = 1 + this × z / L.
_STABLE_SLOPE = 5.2
#: The wind at the air sensor and the stability depend on each other, but weakly.
_ITERATIONS = 8

_CORRECTED = info(
    "stable-air-corrected",
    "Paulus–Jeske takes this air as 1 °C colder than the sea, since thermometers on ships read too warm.",
)
_CAPPED = info("duct-capped", f"Paulus–Jeske limits the duct height to {HIGHEST_DUCT_M:g} m.")


def ducts(weather: Observations) -> list[ModelledDuct]:
    air_k, sea_k = (
        celsius + _ZERO_CELSIUS_K for celsius in (weather.air_temperature_c, weather.sea_temperature_c)
    )
    sensor_m = weather.air_height_m

    def wind_m_s(height_m: Floats | float, stability_per_m: Floats) -> Floats:
        measured = _shape(weather.wind_height_m, stability_per_m)
        return weather.wind_speed_m_s * _shape(height_m, stability_per_m) / measured

    stability_per_m = np.zeros(sensor_m.size)
    for _ in range(_ITERATIONS):
        knots = np.maximum(wind_m_s(sensor_m, stability_per_m) / _KNOT_M_S, 1)
        stability_per_m = _stability_per_m(air_k, sea_k, knots, sensor_m)

    measured_m, neutral_m, colder_m = (
        _jeske_height_m(each_k, sea_k, weather.relative_humidity_percent, knots, sensor_m)
        for each_k in (air_k, sea_k, sea_k - 1)
    )
    windy = weather.wind_speed_m_s > 0
    corrected = windy & (air_k > sea_k - 1) & (colder_m < neutral_m)
    height_m = np.where(corrected, colder_m, measured_m) * windy
    return [
        ModelledDuct(
            log_linear_profile(min(duct_m, HIGHEST_DUCT_M)),
            min(duct_m, HIGHEST_DUCT_M),
            stability,
            wind_10_m_s,
            (_CORRECTED,) * is_corrected + (_CAPPED,) * (duct_m > HIGHEST_DUCT_M),
        )
        for duct_m, stability, wind_10_m_s, is_corrected in zip(
            height_m.tolist(),
            stability_per_m.tolist(),
            wind_m_s(REFERENCE_WIND_HEIGHT_M, stability_per_m).tolist(),
            corrected.tolist(),
            strict=True,
        )
    ]


def _stability_per_m(air_k: Floats, sea_k: Floats, knots: Floats, sensor_m: Floats) -> Floats:
    """1 / L, from the bulk Richardson number."""
    richardson = np.minimum(369 * sensor_m * (air_k - sea_k) / (air_k * knots**2), 1)
    gamma = np.select(
        [richardson <= -3.75, richardson <= -0.12, richardson <= 0.14],
        [0.05, 0.065 + 0.004 * richardson, 0.109 + 0.367 * richardson],
        0.155 + 0.021 * richardson,
    )
    return richardson / (10 * gamma * sensor_m)


def _shape(height_m: Floats | float, stability_per_m: Floats) -> Floats:
    """ln(z / z0) − ψ(z / L), which wind and refractivity share."""
    zeta = height_m * stability_per_m
    size = np.abs(zeta)
    psi = np.select(
        [zeta >= 0, size <= 0.01, size <= 0.026, size <= 0.1, size <= 1, size <= 2.2],
        [
            -_STABLE_SLOPE * zeta,
            4.5 * size,
            10**0.69 * size**1.02,
            10**0.306 * size**0.776,
            10**0.16 * size**0.63,
            10**0.16 * size**0.414,
        ],
        2.0,
    )
    return np.log(height_m / ROUGHNESS_LENGTH_M) - psi


def _potential_refractivity(kelvin: Floats, humidity_percent: Floats | float) -> Floats:
    exponent = 25.22 * (kelvin - _ZERO_CELSIUS_K) / kelvin - 5.31 * np.log(kelvin / _ZERO_CELSIUS_K)
    vapour_hpa = humidity_percent / 100 * 6.105 * np.exp(exponent)
    return 77.6 / kelvin * (1000 + 4810 * vapour_hpa / kelvin)


def _jeske_height_m(
    air_k: Floats, sea_k: Floats, humidity_percent: Floats, knots: Floats, sensor_m: Floats
) -> Floats:
    """Where potential refractivity falls by `NEUTRAL_GRADIENT`, so that M is level."""
    deficit = _potential_refractivity(sea_k, 100) - _potential_refractivity(air_k, humidity_percent)
    stability_per_m = _stability_per_m(air_k, sea_k, knots, sensor_m)
    with np.errstate(divide="ignore", invalid="ignore"):  # Each branch is worked out for all the air.
        per_m = NEUTRAL_GRADIENT * _shape(sensor_m, stability_per_m) / deficit
        unstable_m = (per_m**4 - 18 * stability_per_m * per_m**3) ** -0.25
        stable_m = 1 / (per_m - _STABLE_SLOPE * stability_per_m)
    # The stable profile holds up to L, so a higher duct is worked out with L at its own height.
    logarithm = np.log(sensor_m / ROUGHNESS_LENGTH_M)
    limited_m = ((1 + _STABLE_SLOPE) * deficit / NEUTRAL_GRADIENT - _STABLE_SLOPE * sensor_m) / logarithm
    return np.select(
        [deficit <= 0, stability_per_m < 0, per_m >= (1 + _STABLE_SLOPE) * stability_per_m],
        [0.0, unstable_m, stable_m],
        np.maximum(limited_m, 0),
    )
