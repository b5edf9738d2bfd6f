"""What the PE reads from a profile, beyond its values."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from seapath.arrays import Floats
from seapath.atmosphere.profile import ROUGHNESS_LENGTH_M, STANDARD_GRADIENT, Profile

M_UNIT = 1e-6


@dataclass(frozen=True)
class GridHeights:
    """The grid's heights are ∫ √n dz, with n the refractive index relative to the transmitter's.

    A screen refracts every wave as if it were horizontal, which puts an error of k (n − 1) θ²/2 a metre in
    the phase of a steep one. This stretch, of centimetres in a kilometre, cancels it.
    """

    profile: Profile
    reference_m_units: float

    def of(self, height_m: Floats) -> Floats:
        return height_m + self._gain_m(height_m)

    def true(self, grid_height_m: Floats) -> Floats:
        return grid_height_m - self._gain_m(grid_height_m)

    def _gain_m(self, height_m: Floats) -> Floats:
        return M_UNIT / 2 * (integral_of_m(self.profile, height_m) - self.reference_m_units * height_m)


def diffraction_angle(wavenumber: float) -> float:
    """The angle by which a wave is blurred as it creeps round the Earth: the Airy function's scale."""
    return (2 * M_UNIT * STANDARD_GRADIENT / wavenumber) ** (1 / 3)


def integral_of_m(profile: Profile, height_m: Floats) -> Floats:
    """∫ M dz from the sea to each height."""
    layer = profile.layer_at(height_m) if profile.bases_m.size > 1 else 0
    return _integrals_to_bases(profile)[layer] + _within(profile, layer, height_m - profile.bases_m[layer])


@lru_cache(maxsize=8)
def _integrals_to_bases(profile: Profile) -> Floats:
    return np.append(
        0, np.cumsum(_within(profile, np.arange(profile.bases_m.size - 1), np.diff(profile.bases_m)))
    )


def _within(profile: Profile, layer: np.ndarray | int, climb_m: Floats) -> Floats:
    integral = climb_m * (profile.base_m_units[layer] + profile.slope[layer] / 2 * climb_m)
    if profile.log_weight.any():
        base_m = profile.bases_m[layer] + ROUGHNESS_LENGTH_M
        integral += profile.log_weight[layer] * ((base_m + climb_m) * np.log1p(climb_m / base_m) - climb_m)
    return integral


def kinks(profile: Profile) -> Floats:
    """By how much the gradient of the refractive index jumps at each layer's base but the first."""
    logarithms = np.diff(profile.log_weight) / (profile.bases_m[1:] + ROUGHNESS_LENGTH_M)
    return M_UNIT * (np.diff(profile.slope) + logarithms)
