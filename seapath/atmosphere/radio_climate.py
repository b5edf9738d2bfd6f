"""The statistics of the air over a year, which the ITU's methods take in place of a profile."""

from seapath.schema.fields import Number, Section, quantity


class RadioClimate(Section):
    """For the methods `total` and `p452`. The defaults are those of a temperate coast."""

    time_percent: Number = quantity(
        50.0, 0.001, 99.9, "%", "Share of the time", "The loss is not exceeded for this share of a year."
    )
    n0: Number = quantity(325.0, 200, 450, "N-units", "Refractivity N0", "The yearly mean at sea level.")
    delta_n: Number = quantity(
        45.0, 0, 150, "N-units/km", "Lapse ΔN", "The mean fall of refractivity through the lowest kilometre."
    )
    latitude_deg: Number = quantity(45.0, -90, 90, "°", "Latitude", "Of the path's middle.")
