"""Which kinks of M send a wave back down to the receiver, and so how much of the profile matters."""

from dataclasses import dataclass

import numpy as np

from pe_compare.modes.medium import M_UNIT, Medium
from seapath.arrays import Floats

#: The layer that is left open to the sky must rise at least this fast, in M-units/m, to keep the tail short.
LEAST_TOP_SLOPE = 0.02
#: Echoes are followed through this many round trips between a kink and the sea.
ROUND_TRIPS = 4


@dataclass(frozen=True)
class Echoes:
    """`medium` keeps every kink that can be heard. `omitted` estimates the field that the others return."""

    medium: Medium
    omitted: float
    faintest: float

    @classmethod
    def within(cls, medium: Medium, range_m: float, top_m: float, faintest: float) -> "Echoes":
        """Out to a range, for antennas no higher than `top_m`. Fields are relative to free space."""
        profile = medium.profile
        kinks = profile.bases_m[1:]
        turns = profile.monotonic_bases_m
        m_units = profile.m_units(kinks)
        greatest_beneath = np.maximum.accumulate(profile.m_units(turns))[np.searchsorted(turns, kinks)]
        # Where M falls, a wave may turn back anywhere in the layer, so it need only reach the base.
        reached = np.where(np.diff(profile.base_m_units) < 0, profile.bases_m[:-1], kinks)
        mean_angle = np.arctan(2 * np.maximum(reached - top_m, 0) / range_m)
        least_angle_squared = np.maximum(
            mean_angle**2 - 2 * M_UNIT * (greatest_beneath - m_units),
            2 * M_UNIT * (m_units - medium.m_units_up_to(top_m).max()),
        )
        cubed = np.maximum(least_angle_squared, 0) ** 1.5
        strength = _strength(medium)
        heard = (strength >= faintest * cubed) | (kinks <= top_m)

        can_be_top = (profile.slope >= LEAST_TOP_SLOPE) & (profile.log_weight == 0)
        can_be_top[-1] = True
        needed = int(np.flatnonzero(heard).max(initial=-1)) + 1
        top = needed + int(np.argmax(can_be_top[needed:]))
        return cls(medium.lowest(top + 1), float(np.linalg.norm(strength[top:] / cubed[top:])), faintest)

    def least_offset(self, range_m: Floats, least_m_units: float) -> Floats:
        """Of the steepest echo that is heard at each range, or beyond it."""
        medium, link, kinks = self.medium, self.medium.surface.link, self.medium.profile.bases_m[1:]
        trips = np.arange(1, ROUND_TRIPS + 1)[:, None]
        fading_angle = np.minimum(np.cbrt(_strength(medium) / self.faintest ** (1 / trips)), np.pi / 2)
        fades = medium.offset_of(medium.profile.m_units(kinks), fading_angle)
        # A kink counts only if no higher one is heard more steeply.
        counts = fades == np.minimum.accumulate(fades[:, ::-1], axis=1)[:, ::-1]
        climb_m = (2 * trips * kinks)[counts] + link.tx_height_m + link.rx_height_m
        falls_short = medium.offset_of(least_m_units, np.arctan2(climb_m, range_m[:, None]))
        return np.maximum(fades[counts], falls_short).min(axis=1, initial=0.0)


def _strength(medium: Medium) -> Floats:
    """Each kink's reflection coefficient |ΔV′| / (2kθ)³, times the cube of the angle θ."""
    kinks = medium.profile.bases_m[1:]
    jump = medium.profile.gradient(kinks) - medium.profile.gradient(np.nextafter(kinks, 0))
    return medium.potential_per_m_unit * np.abs(jump) / (2 * medium.wavenumber) ** 3
