"""Every duct model's profile and duct height, for the same weather."""

import math
from dataclasses import replace

import numpy as np

from ductlab.figures import palette
from ductlab.figures.drawing import HEIGHT_LABEL, Drawing, Series, Style, round_limits
from seapath import InputError
from seapath.atmosphere.base import Atmosphere
from seapath.atmosphere.duct_models import DUCT_MODELS
from seapath.atmosphere.duct_models.surface_layer import HIGHEST_TOP_M
from seapath.atmosphere.weather import Weather

_LOWEST_CEILING_M = 20.0
#: Beneath this height M rises by tens of units, which would hide the shape of the duct.
_LOWEST_SHOWN_M = 0.5
_POINTS = 200


def _label(weather: Weather) -> str:
    height_m = weather.duct_height_m
    duct = (
        "no minimum" if math.isnan(height_m) else f"{height_m:.1f} m" + ", not reliable" * bool(weather.doubt)
    )
    return f"{DUCT_MODELS[weather.model].label}: {duct}"


def duct_models(atmosphere: Atmosphere) -> Drawing:
    """The curves meet at the air sensor, where all the models have the same air."""
    if not isinstance(atmosphere, Weather):
        raise InputError(f"The duct models need atmosphere.kind = weather; got {atmosphere.kind}.")
    weathers = [atmosphere.model_copy(update={"model": name}) for name in DUCT_MODELS]
    highest_m = np.nan_to_num([each.duct_height_m for each in weathers], nan=HIGHEST_TOP_M).max()
    ceiling_m = float(np.clip(10 * math.ceil(highest_m / 5), _LOWEST_CEILING_M, HIGHEST_TOP_M))
    heights_m = ceiling_m * np.linspace(0, 1, _POINTS) ** 2
    lines, tops = [], []
    for index, weather in enumerate(weathers):
        profile, style = weather.profile(), replace(palette.duct_model_style(index), width=2)
        sensor_m_units, top_m = profile.m_units(weather.air_height_m), np.array([weather.duct_height_m])
        lines.append(Series(_label(weather), style, profile.m_units(heights_m) - sensor_m_units, heights_m))
        tops.append(
            Series("", Style(style.colour, "points", width=2), profile.m_units(top_m) - sensor_m_units, top_m)
        )
    return Drawing(
        "duct_models",
        "Duct height by each model, for this weather",
        "M minus its value at the air sensor (M-units)",
        HEIGHT_LABEL,
        round_limits(np.asarray(line.x)[heights_m >= _LOWEST_SHOWN_M] for line in lines),
        (0, ceiling_m),
        [*lines, *tops],
        curves_of_x=False,
    )
