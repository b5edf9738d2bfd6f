"""The neutral evaporation duct, and the standard atmosphere that has none."""

from typing import Literal

import numpy as np

from seapath.atmosphere.base import SURFACE_M_UNITS, Atmosphere
from seapath.atmosphere.profile import Profile
from seapath.glossary import defined
from seapath.schema.fields import Number, quantity

NEUTRAL_GRADIENT = 0.125  # M-units per metre, far above the duct
HIGHEST_DUCT_M = 60.0


def log_linear_profile(duct_height_m: float) -> Profile:
    slope = np.array([NEUTRAL_GRADIENT])
    return Profile(SURFACE_M_UNITS, np.zeros(1), slope, -duct_height_m * slope)


class Evaporation(Atmosphere):
    """Evaporation duct

    M = 340 + 0.125 (z − d ln((z + z0) / z0)), the paper's Eq. (1) made finite at the surface.
    """

    kind: Literal["evaporation"] = "evaporation"
    duct_height_m: Number = quantity(
        10.0,
        0,
        HIGHEST_DUCT_M,
        "m",
        "Duct height",
        defined("Duct height", "The world average is 13 m."),
    )

    def profile(self, range_m: float = 0.0) -> Profile:
        return log_linear_profile(self.duct_height_m)


class Standard(Atmosphere):
    """Standard atmosphere"""

    kind: Literal["standard"] = "standard"

    def profile(self, range_m: float = 0.0) -> Profile:
        return Profile.through([0.0], [SURFACE_M_UNITS])
