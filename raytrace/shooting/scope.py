"""What the paper's method leaves out."""

import numpy as np

from seapath import Scenario
from seapath.notes import Note, info, warning


def reason_not_to_apply(scenario: Scenario) -> Note | None:
    link, ceiling_m = scenario.link, scenario.shooting.ceiling_m
    if scenario.varies_with_range:
        return info(
            "not-applicable", "Shooting does not apply to terrain, or to air that changes with range."
        )
    if max(link.tx_height_m, link.rx_height_m) >= ceiling_m:
        return warning(
            "above-ceiling", f"An antenna is above shooting.ceiling_m ({ceiling_m:g} m). Raise that."
        )
    return None


def traps_rays(scenario: Scenario) -> bool:
    """Whether the air above both antennas turns back a ray that can pass between them."""
    profile = scenario.atmosphere.profile()
    lower, upper = sorted((scenario.link.tx_height_m, scenario.link.rx_height_m))
    extrema = profile.monotonic_bases_m
    least_between = profile.m_units(np.append(np.clip(extrema, lower, upper), [lower, upper])).min()
    return bool(np.any(profile.m_units(extrema[extrema > upper]) < least_between))
