"""Where P.452 does not apply, and what it leaves out of a scenario."""

from collections.abc import Iterator

import numpy as np

from pe_compare.itu.conditions import Conditions
from pe_compare.itu.troposcatter import coupling_db
from seapath import Scenario
from seapath.arrays import Floats
from seapath.notes import Note, info, warning

INSIDE_TERRAIN = info("inside-terrain", "The receiver is inside the terrain at some ranges.")
#: Generous bounds on the world's yearly means, from which the method was fitted.
TYPICAL_N0, TYPICAL_DELTA_N = (280.0, 410.0), (20.0, 90.0)
#: The method is for stations on the ground, and the tallest masts are lower than this.
TALLEST_MAST_M = 1000.0
#: About 50 dBi at each end. Beyond it, the coupling loss soon grows faster than the gains.
_LARGEST_COUPLING_DB = 15.0
#: Half the power: farther off the beam than this, a loss between isotropic antennas misleads.
_OFF_BEAM_AMPLITUDE = 0.5**0.5


def reason_not_to_apply(scenario: Scenario) -> Note | None:
    if scenario.radio_climate.time_percent <= 50:
        return None
    return warning(
        "time-above-50", "P.452 holds for up to 50 % of the time. Lower radio_climate.time_percent."
    )


def extrapolations(scenario: Scenario) -> Iterator[Note]:
    """Values outside those that the Recommendation's fits rest on."""
    for key, (low, high) in (("n0", TYPICAL_N0), ("delta_n", TYPICAL_DELTA_N)):
        if not low <= (value := getattr(scenario.radio_climate, key)) <= high:
            usual = f"Yearly means lie from about {low:g} to {high:g}, so P.452 is extrapolated."
            yield warning("climate-unusual", f"Check radio_climate.{key}, which is {value:g}. {usual}")
    ranges_m, ground_m = scenario.range.ranges_m, scenario.terrain.ground_height_m
    rx_mast_m = (scenario.rx_altitude_m(ranges_m) - ground_m(ranges_m)).min()
    if max(scenario.tx_altitude_m - float(ground_m(0.0)), rx_mast_m) > TALLEST_MAST_M:
        yield warning("antenna-aloft", f"P.452 is not meant for an antenna over {TALLEST_MAST_M:g} m up.")
    if (loss_db := coupling_db(Conditions.of(scenario))) > _LARGEST_COUPLING_DB:
        coupling = f"The aperture-to-medium coupling loss of {loss_db:.0f} dB is extrapolated."
        yield warning("coupling-extrapolated", f"{coupling} Check the antenna gains.")


def omissions(scenario: Scenario, elevations_mrad: tuple[Floats, Floats]) -> Iterator[Note]:
    """What the other methods take from the scenario, and this one does not."""
    if scenario.atmosphere.kind != "standard":
        yield info("atmosphere-ignored", "It uses the yearly radio climate, not the scenario's atmosphere.")
    beams = scenario.antenna_amplitude(*(each / 1000 for each in elevations_mrad))
    if (np.abs(beams) < _OFF_BEAM_AMPLITUDE).any():
        yield info("pattern-ignored", "It ignores the antenna patterns, and some paths leave a main beam.")
