"""The radio link: its frequency, its antennas, the ranges of interest and its power budget."""

import math
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from seapath.antenna import Antenna as Antenna
from seapath.arrays import Floats
from seapath.glossary import defined
from seapath.notes import Note, warning
from seapath.schema.fields import Number, Section, Switchable, option, quantity

SPEED_OF_LIGHT_M_S = 299_792_458.0
EFFECTIVE_EARTH_RADIUS_M = 4 / 3 * 6_371_000.0
MAX_RANGES = 200_001
HIGHEST_ANTENNA_M = 10_000
_HEIGHT_HELP = "Above mean sea level, unless you choose to measure from the ground."
DEFAULT_BUDGET = warning(
    "needs-budget",
    "The answer uses the default link budget. Set your own power, gains, losses and sensitivity.",
)


def radio_horizon_m(*altitudes_m: float) -> float:
    """How far apart antennas see each other over a smooth 4/3 Earth."""
    return sum(math.sqrt(2 * EFFECTIVE_EARTH_RADIUS_M * altitude) for altitude in altitudes_m)


class Link(Section):
    frequency_ghz: Number = quantity(4.5, 0.1, 40, "GHz", "Frequency", "Carrier frequency.")
    tx_height_m: Number = quantity(40.0, 0.5, HIGHEST_ANTENNA_M, "m", "Transmitter height", _HEIGHT_HELP)
    rx_height_m: Number = quantity(35.0, 0.5, HIGHEST_ANTENNA_M, "m", "Receiver height", _HEIGHT_HELP)
    heights_above: Literal["sea", "ground"] = option(
        "sea",
        "Heights above",
        "Where both antennas are measured from. With ground, the receiver follows the terrain.",
    )
    polarization: Literal["horizontal", "vertical"] = option(
        "horizontal", "Polarisation", "Direction of the electric field."
    )

    @property
    def wavelength_m(self) -> float:
        """In vacuum."""
        return SPEED_OF_LIGHT_M_S / (self.frequency_ghz * 1e9)

    @property
    def wavenumber(self) -> float:
        """In vacuum, in rad/m."""
        return 2 * math.pi / self.wavelength_m

    @property
    def horizon_m(self) -> float:
        """The radio horizon over a 4/3 Earth. `Scenario.horizon_m` also counts the ground under masts."""
        return radio_horizon_m(self.tx_height_m, self.rx_height_m)

    def free_space_loss_db(self, range_m: ArrayLike) -> Floats:
        """20 log10(4πr/λ)."""
        return 20 * np.log10(2 * self.wavenumber * np.asarray(range_m, dtype=float))


class Range(Section):
    start_km: Number = quantity(
        5.0, 0.01, 500, "km", "First range", "The shortest distance from the transmitter to solve."
    )
    stop_km: Number = quantity(
        60.0, 0.01, 500, "km", "Last range", "The length of the link. The answer is given at this distance."
    )
    step_m: Number = quantity(
        10.0,
        0.01,
        100_000,
        "m",
        "Range step",
        f"Spacing of the results, up to {MAX_RANGES:,} of them. It does not change their accuracy.",
    )

    @model_validator(mode="after")
    def _check_span(self) -> Self:
        if self.stop_km < self.start_km:
            raise ValueError(f"stop_km ({self.stop_km:g}) must not be less than start_km ({self.start_km:g})")
        if self.count > MAX_RANGES:
            raise ValueError(
                f"step_m = {self.step_m:g} gives {self.count:,} ranges, and the limit is {MAX_RANGES:,}; "
                "raise step_m or shorten the span"
            )
        return self

    @property
    def count(self) -> int:
        # The margin keeps a stop that is a whole number of steps away from being lost to rounding.
        return math.floor((self.stop_km - self.start_km) * 1000 / self.step_m + 1e-6) + 1

    @property
    def ranges_m(self) -> Floats:
        """The output ranges, evenly spaced from the start to no further than the stop."""
        return (self.start_km * 1000 + self.step_m * np.arange(self.count, dtype=np.float64)).round(6)


class Budget(Switchable):
    enabled: bool = option(
        False, "Show the link budget", defined("Link budget", "Show it, and the link margin.")
    )
    tx_power_dbm: Number = quantity(30.0, -50, 100, "dBm", "Transmit power", "At the transmitter's output.")
    tx_gain_dbi: Number = quantity(
        15.0,
        -30,
        80,
        "dBi",
        "Transmit gain",
        "At the beam's peak. It also sets troposcatter's coupling loss.",
    )
    rx_gain_dbi: Number = quantity(
        15.0, -30, 80, "dBi", "Receive gain", "At the peak of the receiving antenna's beam."
    )
    losses_db: Number = quantity(3.0, 0, 100, "dB", "Other losses", "Cables, radomes and any fade margin.")
    sensitivity_dbm: Number = quantity(-90.0, -180, 0, "dBm", "Sensitivity", defined("Sensitivity"))

    @property
    def lossless_power_dbm(self) -> float:
        """Received power plus path loss."""
        return self.tx_power_dbm + self.tx_gain_dbi + self.rx_gain_dbi - self.losses_db

    @property
    def max_path_loss_db(self) -> float:
        """The link works while the path loss is no more than this."""
        return self.lossless_power_dbm - self.sensitivity_dbm

    def notes(self) -> list[Note]:
        """For a study whose answer depends on the budget, whether or not that is shown."""
        return [DEFAULT_BUDGET] if self == Budget() else []
