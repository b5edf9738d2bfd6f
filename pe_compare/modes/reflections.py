"""Which kinks of M send a wave back down to the receiver, and so how much of the profile matters."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.integrate import cumulative_trapezoid

from pe_compare.modes.antennas import Antennas
from pe_compare.modes.medium import M_UNIT, StratifiedMedium
from seapath.arrays import Floats
from seapath.atmosphere.profile import ROUGHNESS_LENGTH_M

#: Reflections are followed through this many round trips between a kink and the sea.
ROUND_TRIPS = 4


@dataclass(frozen=True)
class KinkReflections:
    """`medium` keeps every kink whose reflection counts. `omitted` estimates the field of the others."""

    medium: StratifiedMedium
    omitted: float
    faintest: float

    @classmethod
    def within(cls, antennas: Antennas, range_m: float, faintest: float) -> Self:
        """Out to a range. Fields are relative to free space."""
        medium = antennas.medium
        angle = _least_angle(medium, range_m, antennas.top_m)
        bending = (
            2 * M_UNIT * (medium.profile.base_m_units[1:] - medium.m_units_up_to(antennas.tx.top_m).min())
        )
        launch = np.sqrt(np.maximum(angle**2 - bending, 0))
        strength, cubed = _strength(medium) * antennas.tx.strongest_beyond(launch), angle**3
        kept = medium.open_above(medium.profile.bases_m[1:][strength >= faintest * cubed].max(initial=0.0))
        left_out = slice(kept.profile.bases_m.size - 1, None)
        return cls(kept, float(np.linalg.norm(strength[left_out] / cubed[left_out])), faintest)

    def least_offset(self, range_m: Floats, least_m_units: float, rx_m: float) -> Floats:
        """Of the steepest reflection that counts at each range, or beyond it."""
        medium, link, kinks = self.medium, self.medium.surface.link, self.medium.profile.bases_m[1:]
        trips = np.arange(1, ROUND_TRIPS + 1)[:, None]
        fading_angle = np.minimum(np.cbrt(_strength(medium) / self.faintest ** (1 / trips)), np.pi / 2)
        fades = medium.offset_of(medium.profile.m_units(kinks), fading_angle)
        # A kink counts only if no higher one reflects more steeply.
        counts = fades == np.minimum.accumulate(fades[:, ::-1], axis=1)[:, ::-1]
        climb_m = (2 * trips * kinks)[counts] + link.tx_height_m + rx_m
        falls_short = medium.offset_of(least_m_units, np.arctan2(climb_m, range_m[:, None]))
        return np.maximum(fades[counts], falls_short).min(axis=1, initial=0.0)


def _least_angle(medium: StratifiedMedium, range_m: float, top_m: float) -> Floats:
    """At each kink, of a wave that gets there from the antennas and back within a range."""
    profile = medium.profile
    kinks, m_units = profile.bases_m[1:], profile.base_m_units[1:]
    # Where M falls a wave may turn back anywhere in the layer, so it need only reach the base.
    reached = np.where(np.diff(profile.base_m_units) < 0, profile.bases_m[:-1], kinks)
    climb = reached - top_m
    heights = np.union1d(top_m, kinks[kinks > top_m])
    area = np.interp(reached, heights, cumulative_trapezoid(profile.m_units(heights), heights, initial=0))
    mean_m_units = np.divide(area, climb, out=np.full(kinks.size, np.inf), where=climb > 0)
    # By Snell's law θ² − 2e-6 M is constant, and θ² must average at least the square of the straight climb.
    in_time = np.arctan(2 * climb / range_m) ** 2 + 2 * M_UNIT * (m_units - mean_m_units)
    launched_level = 2 * M_UNIT * (m_units - medium.m_units_up_to(top_m).max())
    return np.sqrt(np.maximum(np.maximum(in_time, launched_level), 0))


def _strength(medium: StratifiedMedium) -> Floats:
    """Each kink's reflection coefficient |ΔV′| / (2kθ)³, times the cube of the angle θ.

    It is the first Born approximation for a jump in the gradient of V.
    """
    profile = medium.profile
    shifted_m, log_jump = profile.bases_m[1:] + ROUGHNESS_LENGTH_M, np.diff(profile.log_weight)
    gradient_jump = np.abs(np.diff(profile.slope) + log_jump / shifted_m)
    # A jump in curvature reflects no more than the jump in gradient that it makes over an Airy height.
    jump = gradient_jump + np.abs(log_jump) / shifted_m**2 * np.minimum(medium.airy_height_m, shifted_m)
    return medium.potential_per_m_unit * jump / (2 * medium.wavenumber) ** 3
