"""The reference cases' profiles of M, written out apart from Ductlab's own."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

SPEED_OF_LIGHT_M_S = 299_792_458.0
ROUGHNESS_M = 1.5e-4
STANDARD_SLOPE, NEUTRAL_SLOPE = 0.118, 0.125

#: A scenario file's tables, as TOML gives them.
Tables = dict[str, Any]


class ReferenceAir(NamedTuple):
    m_units: Callable[[Any], Any]  # takes complex heights above the last kink
    gradient: Callable[[Any], Any]
    kinks_m: list[float]

    def refractive_index(self, height_m: Any) -> Any:
        return 1 + 1e-6 * self.m_units(height_m)


def air_of(atmosphere: Tables) -> ReferenceAir:
    if atmosphere["kind"] == "evaporation":
        duct_m = atmosphere["duct_height_m"]
        return ReferenceAir(
            lambda z: 340 + NEUTRAL_SLOPE * (z - duct_m * np.log((z + ROUGHNESS_M) / ROUGHNESS_M)),
            lambda z: NEUTRAL_SLOPE * (1 - duct_m / (z + ROUGHNESS_M)),
            [],
        )
    if atmosphere["kind"] == "standard":
        return ReferenceAir(lambda z: 340 + STANDARD_SLOPE * z, lambda z: STANDARD_SLOPE, [])
    heights, values = np.array(atmosphere["height_m"], float), np.array(atmosphere["m_units"], float)
    slopes = np.append(np.diff(values) / np.diff(heights), STANDARD_SLOPE)

    def layer(z: Any) -> Any:
        return np.maximum(np.searchsorted(heights, np.real(z), "right") - 1, 0)

    return ReferenceAir(
        lambda z: values[layer(z)] + slopes[layer(z)] * (z - heights[layer(z)]),
        lambda z: slopes[layer(z)],
        heights[1:].tolist(),
    )


def vacuum_wavenumber(case: Tables) -> float:
    return 2e9 * np.pi * case["link"]["frequency_ghz"] / SPEED_OF_LIGHT_M_S


def aperture(case: Tables, wavenumber: float, height_m: np.ndarray) -> np.ndarray:
    """The Gaussian antenna's field at range 0, of unit area."""
    waist, tilt = waist_m(case, wavenumber), np.radians(case["antenna"].get("elevation_deg", 0))
    exponent = (
        1j * wavenumber * np.sin(tilt) * height_m - ((height_m - case["link"]["tx_height_m"]) / waist) ** 2
    )
    return np.exp(exponent) / (np.sqrt(np.pi) * waist)


def waist_m(case: Tables, wavenumber: float) -> float:
    return np.sqrt(2 * np.log(2)) / (wavenumber * np.sin(np.radians(case["antenna"]["beamwidth_deg"] / 2)))


def factor_table(case: Tables, wavenumber: float, step_m: float, field: list[complex]) -> np.ndarray:
    """Rows of range and propagation factor at the case's ranges, from the field after each step."""
    span, ranges_m = case["range"], step_m * np.arange(1, len(field) + 1)
    factor_db = 20 * np.log10(np.abs(field) * np.sqrt(2 * np.pi * ranges_m / wavenumber))
    wanted = (ranges_m >= 1e3 * span["start_km"]) & (ranges_m % span["step_m"] == 0)
    return np.column_stack([ranges_m, factor_db])[wanted]
