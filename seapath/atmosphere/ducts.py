"""The trapping layers of a profile, and the ducts that they make."""

import math
from dataclasses import dataclass

import numpy as np

from seapath.arrays import true_runs
from seapath.atmosphere.profile import Profile
from seapath.link import SPEED_OF_LIGHT_M_S

_QUADRATURE_POINTS = 400


@dataclass(frozen=True)
class Duct:
    """M falls by `strength_m_units` from `layer_base_m` to `top_m`, and traps rays down to `bottom_m`."""

    kind: str
    bottom_m: float
    layer_base_m: float
    top_m: float
    strength_m_units: float
    lowest_frequency_ghz: float


def find_ducts(profile: Profile, weakest_m_units: float = 0.0) -> list[Duct]:
    """Every trapping layer stronger than `weakest_m_units`, from the sea up."""
    heights = profile.monotonic_bases_m
    values = profile.m_units(heights)
    ducts = []
    for base, top in true_runs(np.diff(values) < 0):
        strength = float(values[base] - values[top])
        if strength <= weakest_m_units:
            continue
        lower = np.flatnonzero(values[:base] < values[top])
        if lower.size:
            kind, bottom_m = "elevated", _height_of(profile, values[top], *heights[lower[-1] : lower[-1] + 2])
        else:
            kind, bottom_m = "evaporation" if base == 0 and profile.log_weight[0] else "surface-based", 0.0
        top_m = float(heights[top])
        frequency = _lowest_frequency_ghz(profile, bottom_m, top_m)
        ducts.append(Duct(kind, bottom_m, float(heights[base]), top_m, strength, frequency))
    return ducts


def _height_of(profile: Profile, m_units: float, low_m: float, high_m: float) -> float:
    from scipy.optimize import brentq  # Slow to import, and needed only for an elevated duct.

    return float(brentq(lambda z: profile.m_units(z) - m_units, low_m, high_m))


def _lowest_frequency_ghz(profile: Profile, bottom_m: float, top_m: float) -> float:
    """Where the first mode just fits, by WKB: k ∫ √(2e-6 (M − M_top)) dz = 3π/4 on the sea, π/2 aloft."""
    # Points crowd toward both ends, where the integrand is singular.
    angle = (np.arange(_QUADRATURE_POINTS) + 0.5) * math.pi / _QUADRATURE_POINTS
    half = (top_m - bottom_m) / 2
    excess = profile.m_units(bottom_m + half * (1 - np.cos(angle))) - profile.m_units(top_m)
    integral = math.pi * half * float(np.mean(np.sqrt(2e-6 * np.maximum(excess, 0)) * np.sin(angle)))
    phase = math.pi / 2 if bottom_m else 3 * math.pi / 4
    return phase / integral * SPEED_OF_LIGHT_M_S / (2e9 * math.pi) if integral else math.inf
