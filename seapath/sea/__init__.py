"""The kinds of sea."""

from typing import Any, Literal

from pydantic import model_validator

from seapath.link import Link
from seapath.schema.fields import Number, Section, quantity
from seapath.sea import seawater
from seapath.sea.surface import Surface, lossy_permittivity

#: Phillips' saturated spectrum: rms wave height over the square of the wind speed, in s²/m.
RMS_HEIGHT_PER_WIND_SQUARED = 0.0051
WATER_BY_CONSTANTS = {"relative_permittivity": 70.0, "conductivity_s_per_m": 5.0}
WATER_BY_CLIMATE = {"temperature_c": 20.0, "salinity_psu": 35.0}


class Sea(Section):
    kind: str
    wind_speed_m_s: Number = quantity(
        0.0,
        0,
        30,
        "m/s",
        "Wind speed for sea roughness",
        "At 10 m. A rough sea reflects less; 0 is a smooth sea.",
    )

    def permittivity(self, frequency_ghz: float) -> complex | None:
        """Complex relative permittivity; None for a perfect conductor."""
        return None

    def surface(self, link: Link) -> Surface:
        rms_height_m = RMS_HEIGHT_PER_WIND_SQUARED * self.wind_speed_m_s**2
        return Surface(link, self.permittivity(link.frequency_ghz), rms_height_m)


class Conductor(Sea):
    """Perfect conductor"""

    kind: Literal["conductor"] = "conductor"


class Water(Sea):
    """Water"""

    alternatives = (tuple(WATER_BY_CONSTANTS), tuple(WATER_BY_CLIMATE))

    kind: Literal["water"] = "water"
    relative_permittivity: Number | None = quantity(
        None,
        2,
        100,
        "",
        "Relative permittivity",
        "Real part: 70 for sea water, 80 for fresh. It is 70 if only the conductivity is given.",
    )
    conductivity_s_per_m: Number | None = quantity(
        None,
        0,
        100,
        "S/m",
        "Conductivity",
        "5 for sea water, 0.01 for fresh. It is 5 if only the permittivity is given.",
    )
    temperature_c: Number | None = quantity(
        None,
        -2,
        40,
        "°C",
        "Water temperature",
        "With the salinity, it sets both constants by ITU-R P.527. By default 20 °C.",
    )
    salinity_psu: Number | None = quantity(
        None, 0, 45, "psu", "Salinity", "35 in the ocean, which is the default, and 0 in a lake."
    )

    @model_validator(mode="before")
    @classmethod
    def _complete_one_description(cls, data: Any) -> Any:
        given = {name: value for name, value in data.items() if value is not None}
        by_constants = not given.keys().isdisjoint(WATER_BY_CONSTANTS)
        if by_constants and not given.keys().isdisjoint(WATER_BY_CLIMATE):
            raise ValueError(
                "give relative_permittivity and conductivity_s_per_m, or temperature_c and salinity_psu, "
                "not both"
            )
        return (WATER_BY_CONSTANTS if by_constants else WATER_BY_CLIMATE) | given

    def permittivity(self, frequency_ghz: float) -> complex:
        if self.relative_permittivity is not None and self.conductivity_s_per_m is not None:
            return lossy_permittivity(self.relative_permittivity, self.conductivity_s_per_m, frequency_ghz)
        assert self.temperature_c is not None and self.salinity_psu is not None
        return seawater.permittivity(frequency_ghz, self.temperature_c, self.salinity_psu)


SEAS: tuple[type[Sea], ...] = (Conductor, Water)
