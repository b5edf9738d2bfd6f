"""The paths that the referee cannot judge."""

from seapath import Scenario

#: The significant wave height. Both antennas beneath its crests are outside the model of a rough sea.
WAVE_HEIGHT_IN_RMS = 4.0


def reason_not_to_apply(scenario: Scenario) -> str | None:
    link = scenario.link
    if scenario.varies_with_range:
        return "Modes do not apply to a path that changes with range, by stations or by terrain."
    if link.tx_height_m + link.rx_height_m < WAVE_HEIGHT_IN_RMS * scenario.surface.rms_height_m:
        return "Modes do not apply to antennas below the wave crests; lower the wind or raise them."
    return None
