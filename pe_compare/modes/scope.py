"""The paths that wavenumber integration does not apply to."""

from seapath import Scenario
from seapath.arrays import Floats
from seapath.sea import roughness


def reason_not_to_apply(scenario: Scenario, rx_heights_m: Floats | None = None) -> str | None:
    if scenario.varies_with_range:
        return "Modes do not apply to a path that changes with range, by stations or by terrain."
    if rx_heights_m is not None:
        scenario = scenario.updated({"link.rx_height_m": float(rx_heights_m.min())})
    if roughness.is_under_crests(scenario):
        return "Modes do not apply to antennas below the wave crests; lower the wind or raise them."
    return None
