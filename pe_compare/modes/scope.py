"""The paths that wavenumber integration does not apply to."""

from seapath import Scenario, rough_sea
from seapath.arrays import Floats
from seapath.notes import Note, info


def reason_not_to_apply(scenario: Scenario, rx_heights_m: Floats | None = None) -> Note | None:
    if scenario.varies_with_range:
        return info("not-applicable", "Modes do not apply to terrain, or to air that changes with range.")
    if rx_heights_m is not None:
        scenario = scenario.updated({"link.rx_height_m": float(rx_heights_m.min())})
    if rough_sea.is_under_crests(scenario):
        return info("not-applicable", "Modes do not apply to antennas below the wave crests.")
    return None
