"""Where the model of a wind-roughened sea stops holding."""

import numpy as np

from seapath.arrays import Floats
from seapath.atmosphere.profile import STANDARD_GRADIENT
from seapath.notes import Note, info, warning
from seapath.scenario import Scenario

#: The significant wave height. Both antennas beneath its crests are outside the model.
WAVE_HEIGHT_IN_RMS = 4.0
#: Past this rms wave height, in heights of the layer that creeps round the Earth, the wave solvers part.
ROUGHEST_IN_AIRY_HEIGHTS = 0.4
#: Past this they differ by decibels where the field is strong among the waves: see benchmarks/wind.py.
ROUGH_IN_AIRY_HEIGHTS = 0.05


def is_under_crests(scenario: Scenario) -> bool:
    return bool(_lowest_altitudes_m(scenario, None)[0] < _crests_m(scenario) - scenario.tx_altitude_m)


def doubts(scenario: Scenario, rx_heights_m: Floats | None = None) -> list[Note]:
    """Notes for a wave solver's result. One that holds for only some of the receivers says for which."""
    if not scenario.surface.rms_height_m:
        return []
    altitudes_m, crests_m = _lowest_altitudes_m(scenario, rx_heights_m), _crests_m(scenario)

    def about(receivers: np.ndarray, clause: str) -> str:
        if rx_heights_m is None or receivers.all():
            return clause[0].upper() + clause[1:]
        return f"With the receiver at {round(rx_heights_m[receivers].max(), 1):g} m or lower, {clause}"

    notes, under = [], scenario.tx_altitude_m + altitudes_m < crests_m
    if under.any():
        outside = "the antennas are below the wave crests, where the rough-sea model fails. Raise an antenna."
        notes.append(warning("below-wave-crests", about(under, outside)))
    if under.all():
        return notes
    airy_height_m = (2e-6 * STANDARD_GRADIENT * scenario.link.wavenumber**2) ** (-1 / 3)
    roughness = scenario.surface.rms_height_m / airy_height_m
    among_waves = np.minimum(scenario.tx_altitude_m, altitudes_m) < crests_m
    if roughness > ROUGHEST_IN_AIRY_HEIGHTS:
        rough = (
            "The sea is too rough for its model. Near and beyond the horizon the loss may be tens of dB off"
        )
        notes.append(warning("sea-too-rough", f"{rough}: compare with a lower sea.wind_speed_m_s."))
    elif roughness > ROUGH_IN_AIRY_HEIGHTS and scenario.surface.impedance == 0:
        uncertain = (
            "With vertical polarisation on a conductor, the rough-sea model is uncertain by about 3 dB."
        )
        notes.append(info("rough-conductor", uncertain))
    elif roughness > ROUGH_IN_AIRY_HEIGHTS and (among_waves & ~under).any():
        near = "an antenna is so near the waves that the rough-sea model is uncertain by about 2 dB."
        notes.append(info("near-waves", about(among_waves, near)))
    return notes


def _crests_m(scenario: Scenario) -> float:
    return WAVE_HEIGHT_IN_RMS * scenario.surface.rms_height_m


def _lowest_altitudes_m(scenario: Scenario, rx_heights_m: Floats | None) -> Floats:
    """Of each receiver, along the path."""
    heights_m = np.array([scenario.link.rx_height_m]) if rx_heights_m is None else rx_heights_m
    return heights_m + scenario.rx_altitude_m(scenario.range.ranges_m, 0.0).min()
