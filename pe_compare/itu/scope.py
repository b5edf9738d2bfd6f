"""Where P.452 does not apply, and what it leaves out of a scenario."""

import numpy as np

from pe_compare.itu.conditions import Conditions
from pe_compare.itu.troposcatter import coupling_db
from seapath import Scenario
from seapath.arrays import Floats

INSIDE_TERRAIN = "The receiver is inside the terrain at some ranges."
#: Generous bounds on the world's yearly means, from which the method was fitted.
TYPICAL_N0, TYPICAL_DELTA_N = (280.0, 410.0), (20.0, 90.0)
#: The method is for stations on the ground, and the tallest masts are lower than this.
TALLEST_MAST_M = 1000.0
#: About 50 dBi at each end. Beyond it, the coupling loss soon grows faster than the gains.
_LARGEST_COUPLING_DB = 15.0
#: Half the power: farther off the beam than this, a loss between isotropic antennas misleads.
_OFF_BEAM_AMPLITUDE = 0.5**0.5


def reason_not_to_apply(scenario: Scenario) -> str | None:
    percent = scenario.radio_climate.time_percent
    if percent > 50:
        return f"P.452 holds for up to 50 % of the time, and radio_climate.time_percent is {percent:g}."
    return None


def statistical_doubts(scenario: Scenario) -> list[str]:
    """Values outside those that the Recommendation's fits rest on."""
    climate, notes = scenario.radio_climate, []
    for key, value, (low, high) in (
        ("n0", climate.n0, TYPICAL_N0),
        ("delta_n", climate.delta_n, TYPICAL_DELTA_N),
    ):
        if not low <= value <= high:
            notes.append(
                f"radio_climate.{key} is {value:g}, and yearly means lie from about {low:g} to {high:g}: "
                "P.452 is extrapolated."
            )
    ranges_m, ground_m = scenario.range.ranges_m, scenario.terrain.ground_height_m
    rx_mast_m = (scenario.rx_altitude_m(ranges_m) - ground_m(ranges_m)).min()
    if max(scenario.tx_altitude_m - float(ground_m(0.0)), rx_mast_m) > TALLEST_MAST_M:
        notes.append(
            f"An antenna is over {TALLEST_MAST_M:g} m up, and P.452 is meant for stations on the surface."
        )
    if (loss_db := coupling_db(Conditions.of(scenario))) > _LARGEST_COUPLING_DB:
        notes.append(
            f"The budget's gains cost the scatter {loss_db:.0f} dB of coupling, which is extrapolated."
        )
    return notes


def omissions(scenario: Scenario, tx_elevation_mrad: Floats) -> list[str]:
    """What the other methods take from the scenario, and this one does not."""
    notes = []
    if scenario.atmosphere.kind != "standard":
        notes.append(
            "It gives a year's statistics from the radio climate, and ignores the scenario's atmosphere."
        )
    if (np.abs(scenario.antenna.amplitude(np.sin(tx_elevation_mrad / 1000))) < _OFF_BEAM_AMPLITUDE).any():
        notes.append("It ignores the antenna's pattern, and at some ranges the path leaves the main beam.")
    return notes
