"""The study of Dahman, Gagnon and Poitau: its cases, and the figures that its text reports."""

from seapath import Scenario

FREQUENCIES_GHZ = (1.5, 4.5)
DUCT_HEIGHTS_M = (2.0, 10.0, 20.0)
#: The text does not list the heights of Fig. 4. These are its three ducts, and one between each pair.
FIGURE_4_DUCT_HEIGHTS_M = (2.0, 5.0, 10.0, 15.0, 20.0)

PATH_KM = 60.0

#: Ray loss above free space at the end of the path, by frequency and duct height.
EXCESS_LOSS_DB = {(1.5, 10.0): 28.0, (4.5, 10.0): 23.0, (1.5, 20.0): 11.0, (4.5, 20.0): 9.0}
#: Where the two rays cancel over the lowest duct, at both frequencies.
FADE_KM = 37.5
HORIZON_KM = 40.0
AGREEMENT_KM = 30.0
#: The Earth's curvature in its Eq. (2), in M-units per metre.
CURVATURE_GRADIENT = 0.157


def cases() -> dict[tuple[float, float], Scenario]:
    """The six cases of Fig. 2, by frequency in GHz and duct height in metres."""
    return {
        (frequency, duct): Scenario().updated(
            {"link.frequency_ghz": frequency, "atmosphere.duct_height_m": duct}
        )
        for frequency in FREQUENCIES_GHZ
        for duct in DUCT_HEIGHTS_M
    }
