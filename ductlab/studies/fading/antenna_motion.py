"""Where the antennas are at each instant, as the ships heave and roll and the tide moves."""

from dataclasses import dataclass

import numpy as np

from seapath import Scenario
from seapath.arrays import Floats

#: A ship's response to the waves is a narrow band: this many sinusoids, within this share of its frequency.
_SINUSOIDS, _BAND = 32, 0.3
_SECONDS_PER_HOUR = 3600


@dataclass(frozen=True)
class AntennaMotion:
    tx_height_m: Floats
    rx_height_m: Floats
    tilt_deg: Floats  # of the transmitter's beam
    rx_tilt_deg: Floats
    rx_upright: Floats  # the share of a length along the receiver's mast that is height

    def by_key(self) -> dict[str, Floats]:
        """The scenario's keys that need a new solution as they change. One serves every receiver height."""
        return {
            "link.tx_height_m": self.tx_height_m,
            "antenna.elevation_deg": self.tilt_deg,
            "rx_antenna.elevation_deg": self.rx_tilt_deg,
        }


def _swaying(time_s: Floats, rms: float, period_s: float, random: np.random.Generator) -> Floats:
    """Nearly Gaussian. Each sinusoid has a frequency of its own slot, so that the sum never repeats."""
    slots = (np.arange(_SINUSOIDS) + random.random(_SINUSOIDS)) / _SINUSOIDS
    frequencies_hz, phases = (1 + _BAND * (2 * slots - 1)) / period_s, 2 * np.pi * random.random(_SINUSOIDS)
    return (
        rms
        * np.sqrt(2 / _SINUSOIDS)
        * np.cos(2 * np.pi * np.outer(time_s, frequencies_hz) + phases).sum(axis=1)
    )


def antenna_motion(scenario: Scenario, time_s: Floats) -> AntennaMotion:
    """The motion at an instant depends on the seed alone, and not on the other instants."""
    motion, random = scenario.motion, np.random.default_rng(scenario.motion.seed)
    tide_m = motion.sea_level_m(time_s / _SECONDS_PER_HOUR)

    def moved(end: str, height_m: float) -> tuple[Floats, Floats]:
        heave_m = _swaying(time_s, motion.heave_m, motion.heave_period_s, random)
        roll_deg = _swaying(time_s, motion.roll_deg, motion.roll_period_s, random)
        if not motion.floats(end):
            return height_m - tide_m, np.zeros(time_s.size)
        return height_m * np.cos(np.radians(roll_deg)) + heave_m, roll_deg

    tx_m, tx_roll_deg = moved("transmitter", scenario.link.tx_height_m)
    rx_m, rx_roll_deg = moved("receiver", scenario.link.rx_height_m)
    tilt_deg, rx_tilt_deg = (
        antenna.elevation_deg + roll_deg * (not motion.stabilised and antenna.pattern != "isotropic")
        for antenna, roll_deg in ((scenario.antenna, tx_roll_deg), (scenario.rx_antenna, rx_roll_deg))
    )
    return AntennaMotion(tx_m, rx_m, tilt_deg, rx_tilt_deg, np.cos(np.radians(rx_roll_deg)))
