"""The statistics of the air over a year, which the ITU's methods take in place of a profile."""

from seapath.glossary import defined
from seapath.schema.fields import Number, Section, quantity


class RadioClimate(Section):
    """For the methods `total` and `p452`. The defaults are those of a temperate coast."""

    time_percent: Number = quantity(
        50.0,
        0.001,
        99.9,
        "%",
        "Time percentage",
        "The loss is not exceeded for this percentage of an average year.",
    )
    n0: Number = quantity(
        325.0,
        200,
        450,
        "N-units",
        "Refractivity N0",
        defined("Refractivity", "This is its yearly mean at sea level."),
    )
    delta_n: Number = quantity(
        45.0,
        0,
        150,
        "N-units/km",
        "Refractivity lapse rate ΔN",
        "The average fall of refractivity in the lowest kilometre.",
    )
    latitude_deg: Number = quantity(45.0, -90, 90, "°", "Latitude", "At the middle of the path.")
