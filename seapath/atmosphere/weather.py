"""The evaporation duct that a buoy's or a ship's weather implies."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal
from weakref import WeakKeyDictionary

from seapath.atmosphere.base import Atmosphere
from seapath.atmosphere.profile import Profile
from seapath.atmosphere.surface_layer import SurfaceLayer
from seapath.notes import Note, info, warning
from seapath.schema.fields import Number, quantity

STANDARD_PRESSURE_HPA = 1013.25
DEFAULT_SENSOR_HEIGHT_M = 4.0
#: Similarity gives far higher ducts in stable air, and measurements do not support them.
HIGHEST_STABLE_DUCT_M = 40.0
#: Past this z / L at the sensors turbulence is intermittent, and they are above the surface layer.
MAX_STABLE_AT_SENSORS = 1.0
#: COARE was fitted to measurements up to this wind.
STRONGEST_FITTED_WIND_M_S = 25.0


class Weather(Atmosphere):
    """Weather at sea

    M by Monin–Obukhov similarity from one set of bulk observations, and standard air above the surface layer.
    """

    kind: Literal["weather"] = "weather"
    air_temperature_c: Number = quantity(24.0, -30, 50, "°C", "Air temperature", "At the air sensors.")
    sea_temperature_c: Number = quantity(25.0, -2, 40, "°C", "Sea temperature", "At the surface.")
    relative_humidity_percent: Number = quantity(
        75.0, 1, 100, "%", "Relative humidity", "At the air sensors."
    )
    wind_speed_m_s: Number = quantity(
        5.0, 0, 40, "m/s", "Wind speed", "It shapes the duct. The sea's roughness is set under Sea."
    )
    pressure_hpa: Number = quantity(STANDARD_PRESSURE_HPA, 800, 1100, "hPa", "Air pressure", "At sea level.")
    wind_height_m: Number = quantity(
        DEFAULT_SENSOR_HEIGHT_M, 1, 60, "m", "Wind sensor height", "Above the sea."
    )
    air_height_m: Number = quantity(
        DEFAULT_SENSOR_HEIGHT_M,
        1,
        60,
        "m",
        "Air sensor height",
        "Of temperature and humidity, above the sea.",
    )

    def profile(self, range_m: float = 0.0) -> Profile:
        return _solved(self).profile

    @property
    def duct_height_m(self) -> float:
        """Height of the minimum of M: 0 with no duct, and NaN if M still falls at the surface layer's top."""
        return _solved(self).duct_height_m

    @property
    def doubt(self) -> Note | None:
        """Why this weather's duct is not reliable, if it is not."""
        layer, height_m = _solved(self), self.duct_height_m
        stable = layer.stability_per_m > 0
        if layer.stability_per_m * max(self.wind_height_m, self.air_height_m) > MAX_STABLE_AT_SENSORS:
            return warning(
                "air-too-stable", "The air is too stable for the duct model. Use a measured profile."
            )
        if math.isnan(height_m):
            air = f"In this {'stable' if stable else 'dry'} air M has no minimum below {layer.top_m:.0f} m"
            return warning("duct-undefined", f"{air}, so the duct is undefined. Use a measured profile.")
        if stable and height_m > HIGHEST_STABLE_DUCT_M:
            duct = f"This stable air gives a duct of {height_m:.0f} m, but measured ones stay below"
            return warning("duct-implausible", f"{duct} {HIGHEST_STABLE_DUCT_M:g} m. Use a measured profile.")
        return None

    def notes(self) -> tuple[Note, ...]:
        notes = [self.doubt] if self.doubt else []
        if self.wind_speed_m_s > STRONGEST_FITTED_WIND_M_S:
            winds = f"winds above {STRONGEST_FITTED_WIND_M_S:g} m/s"
            notes.append(info("wind-extrapolated", f"The duct model (COARE) is extrapolated in {winds}."))
        return tuple(notes)


@dataclass(frozen=True)
class _SolvedWeather:
    profile: Profile
    top_m: float
    stability_per_m: float

    @cached_property
    def duct_height_m(self) -> float:
        if self.profile.gradient(self.top_m) < 0:
            return math.nan
        heights = self.profile.monotonic_bases_m
        return float(heights[self.profile.m_units(heights).argmin()])


#: A solver asks for a profile many times. An entry lasts as long as the `Weather` that it was made for.
_SOLVED: WeakKeyDictionary[Weather, _SolvedWeather] = WeakKeyDictionary()


def solve_together(weathers: Sequence[Weather]) -> None:
    """Work out many surface layers in one call of COARE, which takes about as long for one as for a hundred.

    While these objects live, they and their equals give their profiles and duct heights with no more work.
    """
    if weathers:
        _SOLVED.update(zip(weathers, _solve(weathers), strict=True))


def _solve(weathers: Sequence[Weather]) -> list[_SolvedWeather]:
    keys = Weather.model_fields.keys() - {"kind"}
    layer = SurfaceLayer.from_bulk(**{key: [getattr(each, key) for each in weathers] for key in keys})
    return list(map(_SolvedWeather, layer.profiles(), layer.top_m.tolist(), layer.stability_per_m.tolist()))


def _solved(weather: Weather) -> _SolvedWeather:
    return _SOLVED.get(weather) or _SOLVED.setdefault(weather, _solve([weather])[0])
