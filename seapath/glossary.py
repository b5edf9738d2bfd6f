"""The terms of the page and the code. Help texts and the manual's glossary are made from these."""

import re
from typing import NamedTuple


class Term(NamedTuple):
    definition: str
    #: Its name as a scenario's key, a result's variable, a method or a function.
    code: str = ""


TERMS = {
    "Agreement range": Term(
        "The range up to which two methods stay within 1 dB, apart from small shifts of the nulls.",
        "agreement_range",
    ),
    "Availability": Term("The percentage of the time for which the link works.", "availability"),
    "Beamwidth": Term("The beam's full width in elevation, between the −3 dB points.", "beamwidth_deg"),
    "Bias": Term("The mean of measured minus modelled loss.", "bias"),
    "Campaign": Term("A link's signal, logged over time, often with the weather.", "campaign"),
    "Caustic": Term("A place where neighbouring rays cross, and ray optics fails.", "near_caustic"),
    "Coherence bandwidth": Term("The band over which the channel stays similar.", "coherence_bandwidth"),
    "Cut-off frequency": Term("The lowest frequency that a duct traps. The duct still helps below it."),
    "Delay spread": Term("The RMS spread of the paths' delays, weighted by power.", "delay_spread"),
    "Diversity gain": Term(
        "The fall in the worst losses when the better of two antennas or frequencies is used.", "best_gain"
    ),
    "Duct": Term("The band of heights in which a trapping layer holds radio waves."),
    "Duct height": Term(
        "The top of an evaporation duct, where the modified refractivity M is lowest.", "duct_height_m"
    ),
    "Duct model": Term("A formula that finds the evaporation duct from the weather at sea.", "model"),
    "Eigenray": Term("A ray that goes from the transmitter to the receiver.", "ray_count"),
    "Elevated duct": Term("A duct that does not reach down to the sea.", "elevated_duct"),
    "Elevation model": Term("A grid of ground heights by latitude and longitude.", "dem"),
    "Evaporation duct": Term(
        "A thin duct on the sea, where the air dries quickly with height.", "evaporation"
    ),
    "Fade depth": Term("How far the loss rises above its median, in dB.", "fade_depth"),
    "Fade margin": Term("How much more than the median path loss a link must bear, in dB.", "fade_margin"),
    "Free-space loss": Term(
        "The path loss in empty space: 20 log10(4π × range / wavelength).", "free_space_loss"
    ),
    "Grazing angle": Term("The angle between a ray and the surface that reflects it.", "grazing_angle"),
    "Heave": Term("A ship's up-and-down motion.", "heave_m"),
    "Launch angle": Term("A ray's angle above the horizontal at the transmitter.", "launch_angle"),
    "Link budget": Term(
        "Power plus gains, minus other losses and sensitivity: the greatest path loss at which a link works.",
        "budget",
    ),
    "Link margin": Term("The link budget minus the path loss. The link works if it is not negative."),
    "Lobe": Term("A peak of the signal, where two waves arrive in phase."),
    "M deficit": Term(
        "How far the modified refractivity M falls across a trapping layer.", "deficit_m_units"
    ),
    "Mode": Term("A pattern of the field in height that keeps its shape along the path.", "modes"),
    "Modified refractivity": Term(
        "M = N + 0.157 × height in m. It includes the Earth's curvature, so the sea is drawn flat.", "m_units"
    ),
    "Noise floor": Term("What a receiver reads with no signal.", "noise_floor_dbm"),
    "Null": Term("A deep dip of the signal, where two waves cancel."),
    "Numerical floor": Term("The weakest field that the PE can compute reliably.", "below_floor"),
    "Offset": Term("Measured minus modelled loss, as a constant in dB.", "offset_db"),
    "Optical excess": Term(
        "A ray's optical path, less that of a level path at the transmitter's height.", "optical_excess"
    ),
    "Outage": Term("A run of hours in which the path loss is more than the link budget.", "outage_count"),
    "Overlay": Term("A curve of your own, drawn on Ductlab's plots.", "overlays"),
    "Path loss": Term(
        "Free-space loss, minus the propagation factor, plus absorption. It leaves out the antennas' gains.",
        "path_loss",
    ),
    "PE": Term("The parabolic equation: a wave method that steps the field forward in range.", "pe"),
    "Pin": Term("A result that is kept on the plots, to compare with other settings.", "pins"),
    "Propagation factor": Term(
        "F, the field in dB relative to that of free space at the beam's peak.", "propagation_factor"
    ),
    "Radial": Term("The path along one azimuth of a coverage study.", "radial_scenario"),
    "Radio horizon": Term(
        "The greatest range at which the antennas see each other in standard air (a 4/3 Earth).", "horizon"
    ),
    "Range": Term("Distance from the transmitter, along the sea.", "range"),
    "Reach": Term("The last range at which the link works, along a radial.", "reach"),
    "Refractivity": Term("N = (n − 1) × 10⁶, where n is the air's refractive index.", "n0"),
    "Rice factor": Term("K, a signal's steady power over its fading power.", "rice_k_db"),
    "Roll": Term("A ship's side-to-side rotation.", "roll_deg"),
    "Scenario": Term("One link, with its antennas, atmosphere, sea and terrain.", "Scenario"),
    "Sensitivity": Term("The lowest received power at which the link works.", "sensitivity_dbm"),
    "Shadow": Term("A region that no ray reaches. Waves still enter it by diffraction.", "shadow"),
    "Sounding": Term("The air measured against height, usually from a balloon.", "read_profile"),
    "Spreading": Term("A ray's gain over free space, as its neighbours close in or move apart.", "spreading"),
    "Standard atmosphere": Term("Air with no duct, in which M rises by 0.118 per metre.", "standard"),
    "Station": Term("A range along the path at which an atmosphere is given.", "stations"),
    "Surface-based duct": Term(
        "A duct whose trapping layer is strong enough to hold waves down to the sea.", "surface_duct"
    ),
    "Tilt": Term("The beam's angle above the horizontal.", "elevation_deg"),
    "Trapping layer": Term("A layer in which M falls with height, so that waves bend back down."),
    "Troposcatter": Term(
        "The weak signal that turbulence scatters far beyond the horizon.", "troposcatter_loss"
    ),
    "Verdict": Term("A result's answer, in a sentence or a word.", "summary"),
    "Worst month": Term("The calendar month with the lowest availability.", "worst_month_availability"),
}
_DEFINITIONS = {name.lower(): term.definition for name, term in TERMS.items()}
#: What follows the subject of a label: "Path loss at 60 km", "Path loss (dB)".
_QUALIFIER = re.compile(r"(?:,| at | in | of | \().*")


def defined(term: str, more: str = "") -> str:
    """A help text that begins with the term's definition."""
    return f"{TERMS[term].definition} {more}".rstrip()


def definition_for(label: str) -> str:
    """Of the longest term that a result's label ends in, as "Median path loss" does. Empty if none."""
    words = _QUALIFIER.sub("", label).lower().split()
    endings = (" ".join(words[start:]) for start in range(len(words)))
    return next((_DEFINITIONS[ending] for ending in endings if ending in _DEFINITIONS), "")
