"""Where the model of a wind-roughened sea stops holding."""

from seapath.atmosphere.profile import STANDARD_GRADIENT
from seapath.scenario import Scenario

#: The significant wave height. Both antennas beneath its crests are outside the model.
WAVE_HEIGHT_IN_RMS = 4.0
#: Past this rms wave height, in heights of the layer that creeps round the Earth, the wave solvers part.
ROUGHEST_IN_AIRY_HEIGHTS = 0.4


def is_under_crests(scenario: Scenario) -> bool:
    lowest_rx_m = float(scenario.rx_altitude_m(scenario.range.ranges_m).min())
    return scenario.tx_altitude_m + lowest_rx_m < WAVE_HEIGHT_IN_RMS * scenario.surface.rms_height_m


def doubts(scenario: Scenario) -> list[str]:
    """Notes for a wave solver's result."""
    if is_under_crests(scenario):
        return ["The antennas are below the wave crests, where the model of a rough sea does not hold."]
    airy_height_m = (2e-6 * STANDARD_GRADIENT * scenario.link.wavenumber**2) ** (-1 / 3)
    if scenario.surface.rms_height_m > ROUGHEST_IN_AIRY_HEIGHTS * airy_height_m:
        return [
            "The sea is too rough for its model at this frequency: "
            "near and beyond the horizon, the loss may be wrong by tens of dB."
        ]
    return []
