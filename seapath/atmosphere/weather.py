"""The evaporation duct that a buoy's or a ship's weather implies."""

from collections.abc import Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Literal
from weakref import WeakKeyDictionary

import numpy as np

from seapath.atmosphere.base import Atmosphere
from seapath.atmosphere.duct_models import DUCT_MODELS
from seapath.atmosphere.duct_models.base import ModelledDuct, Observations
from seapath.atmosphere.profile import Profile
from seapath.glossary import defined
from seapath.notes import Note
from seapath.schema.fields import Number, option, quantity

STANDARD_PRESSURE_HPA = 1013.25
DEFAULT_SENSOR_HEIGHT_M = 4.0

if TYPE_CHECKING:
    DuctModelName = str
else:
    DuctModelName = Literal[*DUCT_MODELS]


class Weather(Atmosphere):
    """Weather at sea

    The evaporation duct that a model gives for one set of bulk observations.
    """

    kind: Literal["weather"] = "weather"
    model: DuctModelName = option(
        next(iter(DUCT_MODELS)),
        "Duct model",
        defined(
            "Duct model",
            "The Rays and field tab compares them. NAVSLaM follows its published "
            "description, and has not been compared with the original code.",
        ),
        {name: model.label for name, model in DUCT_MODELS.items()},
    )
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
        return _solved(self).height_m

    @property
    def stability_per_m(self) -> float:
        """1 / L, of the Obukhov length: positive in stable air, and negative in unstable air."""
        return _solved(self).stability_per_m

    @property
    def wind_10_m_s(self) -> float:
        """The wind at 10 m, from the sensor's by the model's own wind profile."""
        return _solved(self).wind_10_m_s

    @property
    def doubt(self) -> Note | None:
        """Why this weather's duct is not reliable, if it is not."""
        return next((note for note in self.notes() if note.severity == "warning"), None)

    def notes(self) -> tuple[Note, ...]:
        return _solved(self).notes


#: A solver asks for a profile many times. An entry lasts as long as the `Weather` that it was made for.
_SOLVED: WeakKeyDictionary[Weather, ModelledDuct] = WeakKeyDictionary()


def solve_together(weathers: Sequence[Weather]) -> None:
    """Work out many ducts in one call of each model, which takes about as long for one as for a hundred.

    While these objects live, they and their equals give their profiles and duct heights with no more work.
    """
    for model in {each.model for each in weathers}:
        alike = [each for each in weathers if each.model == model]
        _SOLVED.update(zip(alike, DUCT_MODELS[model].ducts(observations(alike)), strict=True))


def observations(weathers: Sequence[Weather]) -> Observations:
    """Their numbers as arrays."""
    return Observations(
        *(np.array([getattr(each, key.name) for each in weathers], float) for key in fields(Observations))
    )


def _solved(weather: Weather) -> ModelledDuct:
    if duct := _SOLVED.get(weather):
        return duct
    return _SOLVED.setdefault(weather, *DUCT_MODELS[weather.model].ducts(observations([weather])))
