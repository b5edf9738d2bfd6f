"""Attenuation by rain: ITU-R P.838-3 for each kilometre, and ITU-R P.530 for a path."""

import math
from typing import NamedTuple

import numpy as np

from seapath.arrays import Floats

#: P.838 starts here.
LOWEST_GHZ = 1.0
#: P.530's effective length was tested up to here.
LONGEST_KM = 60.0
#: P.530's cap on the ratio of the effective length to the true one.
_LARGEST_DISTANCE_FACTOR = 2.5
#: The law for other shares of the year has no end, but it seldom rains for more of the time than this.
_RAINY_PERCENT = 5.0


class _GaussianFit(NamedTuple):
    """P.838-3, Eqs. (2) and (3): a sum of Gaussians and a line, in log10 of the frequency."""

    heights: tuple[float, ...]
    centres: tuple[float, ...]
    widths: tuple[float, ...]
    slope: float
    offset: float

    def at(self, frequency_ghz: float) -> float:
        x = math.log10(frequency_ghz)
        bells = np.exp(-(((x - np.array(self.centres)) / self.widths) ** 2))
        return float(bells @ self.heights) + self.slope * x + self.offset


# Tables 1 to 4: horizontal polarisation, then vertical.
_LOG_K = (
    _GaussianFit(
        (-5.33980, -0.35351, -0.23789, -0.94158),
        (-0.10008, 1.26970, 0.86036, 0.64552),
        (1.13098, 0.45400, 0.15354, 0.16817),
        -0.18961,
        0.71147,
    ),
    _GaussianFit(
        (-3.80595, -3.44965, -0.39902, 0.50167),
        (0.56934, -0.22911, 0.73042, 1.07319),
        (0.81061, 0.51059, 0.11899, 0.27195),
        -0.16398,
        0.63297,
    ),
)
_ALPHA = (
    _GaussianFit(
        (-0.14318, 0.29591, 0.32177, -5.37610, 16.1721),
        (1.82442, 0.77564, 0.63773, -0.96230, -3.29980),
        (-0.55187, 0.19822, 0.13164, 1.47828, 3.43990),
        0.67849,
        -1.95537,
    ),
    _GaussianFit(
        (-0.07771, 0.56727, -0.20238, -48.2991, 48.5833),
        (2.33840, 0.95545, 1.14520, 0.791669, 0.791459),
        (-0.76284, 0.54039, 0.26809, 0.116226, 0.116479),
        -0.053739,
        0.83433,
    ),
)


def power_law(frequency_ghz: float, tilt_deg: float, elevation_deg: float = 0.0) -> tuple[float, float]:
    """k and α of k R^α dB/km, by Eqs. (4) and (5). The tilt is 0° for horizontal polarisation."""
    lean = math.cos(math.radians(elevation_deg)) ** 2 * math.cos(math.radians(2 * tilt_deg))
    parts = np.array([1 + lean, 1 - lean]) / 2 * [10 ** fit.at(frequency_ghz) for fit in _LOG_K]
    k = float(parts.sum())
    return k, float(parts @ [fit.at(frequency_ghz) for fit in _ALPHA]) / k


def loss_db(rain_mm_h: float, frequency_ghz: float, tilt_deg: float, range_km: Floats) -> Floats:
    """Over a level path. Past `LONGEST_KM` P.530's fit falls with range, so there its peak is held."""
    far_km = np.arange(LONGEST_KM, max(np.max(range_km), LONGEST_KM) + 1)
    peak_db = np.maximum.accumulate(_fitted_db(rain_mm_h, frequency_ghz, tilt_deg, far_km))
    fitted_db = _fitted_db(rain_mm_h, frequency_ghz, tilt_deg, range_km)
    return np.where(range_km > LONGEST_KM, np.interp(range_km, far_km, peak_db), fitted_db)


def _fitted_db(rain_mm_h: float, frequency_ghz: float, tilt_deg: float, range_km: Floats) -> Floats:
    """Heavy rain falls in cells, so P.530 (§2.4.1) gives the path an effective length."""
    k, alpha = power_law(max(frequency_ghz, LOWEST_GHZ), tilt_deg)
    shortening = 0.477 * range_km**0.633 * rain_mm_h ** (0.073 * alpha) * frequency_ghz**0.123
    shortening -= 10.579 * (1 - np.exp(-0.024 * range_km))
    return k * rain_mm_h**alpha * range_km / np.maximum(shortening, 1 / _LARGEST_DISTANCE_FACTOR)


def share_exceeded(ratio: Floats, frequency_ghz: float) -> Floats:
    """The share of a year in which the rain's loss passes `ratio` times its value for 0.01 % of the year.

    It inverts P.530's C1 p^−(C2 + C3 log p) of §2.4.1, which was fitted for p from 0.001 to 1 %.
    """
    c0 = 0.12 + 0.4 * max(math.log10(frequency_ghz / 10), 0) ** 0.8
    c1, c2, c3 = 0.07**c0 * 0.12 ** (1 - c0), 0.855 * c0 + 0.546 * (1 - c0), 0.139 * c0 + 0.043 * (1 - c0)
    discriminant = c2**2 - 4 * c3 * np.log10(np.maximum(ratio, math.ulp(1.0)) / c1)
    percent = 10 ** ((np.sqrt(np.maximum(discriminant, 0)) - c2) / (2 * c3))
    return np.where(discriminant > 0, np.minimum(percent, _RAINY_PERCENT), 0) / 100
