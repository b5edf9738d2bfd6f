"""How the sea moves the antennas. Fading and availability read it: it changes no method's field."""

from typing import Literal

import numpy as np

from seapath.arrays import Floats
from seapath.glossary import defined
from seapath.schema.fields import Count, Number, Section, option, quantity


class Motion(Section):
    """Two ships move alike, but independently. The defaults are a mid-sized ship in a moderate sea."""

    afloat: Literal["both", "transmitter", "receiver", "neither"] = option(
        "both", "Antennas on ships", "These heave and roll. For an antenna on shore, the tide moves the sea."
    )
    heave_m: Number = quantity(
        0.5, 0, 5, "m", "Heave", defined("Heave", "As RMS: about a quarter of the wave height.")
    )
    heave_period_s: Number = quantity(
        8.0, 1, 30, "s", "Heave period", "The period of the waves, as the ship meets them."
    )
    roll_deg: Number = quantity(3.0, 0, 15, "°", "Roll", defined("Roll", "As RMS. It lowers the antenna."))
    roll_period_s: Number = quantity(12.0, 1, 40, "s", "Roll period", "The ship's natural period.")
    stabilised: bool = option(True, "Stabilised beam", "If off, each antenna's beam tilts with its ship.")
    tide_m: Number = quantity(0.0, 0, 10, "m", "Tide amplitude", "Half the rise from low to high water.")
    tide_period_h: Number = quantity(12.42, 0.1, 30, "h", "Tide period", "12.42 h is the Moon's main tide.")
    tide_phase_deg: Number = quantity(
        0.0, 0, 360, "°", "Tide at the start", "0 is mean level and rising, and 90 is high water."
    )
    seed: Count = quantity(0, 0, 1_000_000, "", "Random seed", "The same seed gives the same motion.")

    def sea_level_m(self, time_h: Floats) -> Floats:
        """The tide above its mean, so many hours after the start."""
        return self.tide_m * np.sin(2 * np.pi * (time_h / self.tide_period_h + self.tide_phase_deg / 360))

    def floats(self, end: str) -> bool:
        """Whether the "transmitter" or the "receiver" is on a ship."""
        return self.afloat in ("both", end)
