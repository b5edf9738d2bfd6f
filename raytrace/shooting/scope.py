"""What the paper's method leaves out."""

import numpy as np

from seapath import Scenario


def reason_not_to_apply(scenario: Scenario) -> str | None:
    link, ceiling_m = scenario.link, scenario.shooting.ceiling_m
    if scenario.varies_with_range:
        return "This method does not apply to a path with terrain or with air that changes in range."
    if max(link.tx_height_m, link.rx_height_m) >= ceiling_m:
        return (
            f"This method needs both antennas under its ceiling of {ceiling_m:g} m; raise shooting.ceiling_m."
        )
    return None


def traps_rays(scenario: Scenario) -> bool:
    """Whether the air above both antennas turns back a ray that can pass between them."""
    profile = scenario.atmosphere.profile()
    lower, upper = sorted((scenario.link.tx_height_m, scenario.link.rx_height_m))
    extrema = profile.monotonic_bases_m
    least_between = profile.m_units(np.append(np.clip(extrema, lower, upper), [lower, upper])).min()
    return bool(np.any(profile.m_units(extrema[extrema > upper]) < least_between))
