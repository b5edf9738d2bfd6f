"""The heights between which rays are traced."""

from seapath import Scenario
from seapath.atmosphere.profile import Profile


def altitudes_m(scenario: Scenario) -> tuple[float, float]:
    """Above the sea, of the transmitter and of the receiver at the first range."""
    return scenario.tx_altitude_m, float(scenario.rx_altitude_m(scenario.range.ranges_m[0]))


def separated_rx_m(profile: Profile, tx_m: float, rx_m: float, least_m: float) -> float:
    """The receiver's height, moved to `least_m` from the transmitter's if it is closer.

    That makes the level ray of uniform air, or of a minimum of M, an ordinary direct ray.
    """
    if abs(rx_m - tx_m) >= least_m:
        return rx_m
    uniform_beneath = profile.gradient(tx_m - least_m) == 0
    return tx_m - least_m if uniform_beneath else tx_m + least_m
