"""What the PE reads from a profile, beyond its values."""

import numpy as np
from numpy.typing import ArrayLike

from seapath.arrays import Floats
from seapath.atmosphere.profile import ROUGHNESS_LENGTH_M, STANDARD_GRADIENT, Profile

M_UNIT = 1e-6


def diffraction_angle(wavenumber: float) -> float:
    """The angle by which a wave is blurred as it creeps round the Earth: the Airy function's scale."""
    return (2 * M_UNIT * STANDARD_GRADIENT / wavenumber) ** (1 / 3)


def integral_of_m(profile: Profile, height_m: ArrayLike) -> Floats:
    """∫ M dz from the sea to each height."""

    def within(layer: np.ndarray, climb: Floats) -> Floats:
        base = profile.bases_m[layer] + ROUGHNESS_LENGTH_M
        logarithm = (base + climb) * np.log1p(climb / base) - climb
        straight = climb * (profile.base_m_units[layer] + profile.slope[layer] * climb / 2)
        return straight + profile.log_weight[layer] * logarithm

    layer = profile.layer_at(height_m)
    whole = within(np.arange(profile.bases_m.size - 1), np.diff(profile.bases_m))
    return np.append(0, np.cumsum(whole))[layer] + within(layer, height_m - profile.bases_m[layer])


def kinks(profile: Profile, height_m: Floats) -> Floats:
    """By how much the gradient of the refractive index jumps at each height: 0 inside a layer."""
    beneath = np.maximum(np.searchsorted(profile.bases_m, height_m) - 1, 0)
    gradient = profile.slope[beneath] + profile.log_weight[beneath] / (height_m + ROUGHNESS_LENGTH_M)
    return M_UNIT * np.abs(profile.gradient(height_m) - gradient)
