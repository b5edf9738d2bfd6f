"""How the sea moves the antennas. Only a fading run reads it: it changes no method's field."""

from typing import Literal

from seapath.schema.fields import Count, Number, Section, option, quantity


class Motion(Section):
    """Two ships move alike, but independently. The defaults are a mid-sized ship in a moderate sea."""

    afloat: Literal["both", "transmitter", "receiver", "neither"] = option(
        "both", "Afloat", "An antenna afloat heaves and rolls. One on shore has the tide move under it."
    )
    heave_m: Number = quantity(0.5, 0, 5, "m", "Heave", "RMS: about a quarter of the waves' height.")
    heave_period_s: Number = quantity(
        8.0, 1, 30, "s", "Heave period", "That of the waves that the ship meets."
    )
    roll_deg: Number = quantity(3.0, 0, 15, "°", "Roll", "RMS. A mast that leans lowers its antenna.")
    roll_period_s: Number = quantity(12.0, 1, 40, "s", "Roll period", "The ship's natural period.")
    stabilised: bool = option(
        True, "Stabilised beam", "Otherwise the transmitter's beam tilts by the whole of the roll."
    )
    tide_m: Number = quantity(0.0, 0, 10, "m", "Tide", "Amplitude: half the rise from low to high water.")
    tide_period_h: Number = quantity(12.42, 0.1, 30, "h", "Tide period", "12.42 h is the Moon's main tide.")
    tide_phase_deg: Number = quantity(
        0.0, 0, 360, "°", "Tide at the start", "0 is mean level and rising, and 90 is high water."
    )
    seed: Count = quantity(0, 0, 1_000_000, "", "Seed", "The same seed gives the same motion.")
