"""Radio refractivity of moist air, after ITU-R P.453."""

import numpy as np
from numpy.typing import ArrayLike

from seapath.arrays import Floats

ZERO_CELSIUS_K = 273.15
CURVATURE_M_UNITS_PER_M = 0.157
#: Molar mass of water over that of dry air.
_MASS_RATIO = 0.622


def saturation_pressure_hpa(temperature_c: ArrayLike, pressure_hpa: ArrayLike) -> Floats:
    """Over water, with the enhancement factor. At the dew point it is the vapour pressure."""
    t, p = np.asarray(temperature_c, dtype=float), np.asarray(pressure_hpa, dtype=float)
    enhancement = 1 + 1e-4 * (7.2 + p * (0.0320 + 5.9e-6 * t**2))
    return enhancement * 6.1121 * np.exp((18.678 - t / 234.5) * t / (t + 257.14))


def vapour_pressure_hpa(specific_humidity: ArrayLike, pressure_hpa: ArrayLike) -> Floats:
    """From specific humidity in kg/kg and total pressure."""
    q = np.asarray(specific_humidity, dtype=float)
    return q * np.asarray(pressure_hpa, dtype=float) / (_MASS_RATIO + (1 - _MASS_RATIO) * q)


def specific_humidity(vapour_hpa: Floats, pressure_hpa: Floats) -> Floats:
    """In kg/kg, from vapour pressure and total pressure."""
    return _MASS_RATIO * vapour_hpa / (pressure_hpa - (1 - _MASS_RATIO) * vapour_hpa)


def refractivity(pressure_hpa: ArrayLike, temperature_c: ArrayLike, vapour_hpa: ArrayLike) -> Floats:
    """N from total pressure, temperature and vapour pressure."""
    kelvin = np.asarray(temperature_c, dtype=float) + ZERO_CELSIUS_K
    vapour = np.asarray(vapour_hpa, dtype=float)
    dry = np.asarray(pressure_hpa, dtype=float) - vapour
    return (77.6 * dry + 72 * vapour + 3.75e5 * vapour / kelvin) / kelvin


def modified(n_units: ArrayLike, height_m: ArrayLike) -> Floats:
    """M from N: adds the Earth's curvature."""
    return np.asarray(n_units, dtype=float) + CURVATURE_M_UNITS_PER_M * np.asarray(height_m, dtype=float)
