"""Hourly values against time."""

from dataclasses import replace

import numpy as np
import xarray as xr

from ductlab.figures import palette
from ductlab.figures.drawing import MAX_POINTS, Drawing, Series, Style, round_limits
from seapath.arrays import Floats

_CROWDED_POINTS = 1000
HOUR_MS = 3.6e6


def milliseconds(times: np.ndarray) -> Floats:
    return times.astype("datetime64[ms]").astype(float)


def over_time(result: xr.Dataset, name: str, title: str, y_label: str, series: list[Series]) -> Drawing:
    first, last = milliseconds(np.sort(result["time"].values)[[0, -1]])
    limits = (first - HOUR_MS, last + HOUR_MS), round_limits(each.y for each in series)
    return Drawing(
        name, title, "Time (UTC)", y_label, *limits, series, 220, curves_of_x=False, x_scale="time"
    )


def hourly(result: xr.Dataset, variable: str, colour: str) -> Series:
    values = result[variable].dropna("time")
    style = Style(colour, "points", width=0.6 if values.size > _CROWDED_POINTS else 1.1, alpha=0.6)
    return Series("", style, milliseconds(values["time"].values), values.values)


def signal_log(log: xr.Dataset) -> Drawing:
    """A log as it was read, with all its receivers together."""
    name = "path_loss" if "path_loss" in log else "received_power"
    shown = log[name][np.random.default_rng(0).permutation(log.sizes["sample"])[:MAX_POINTS]]
    points = Series(
        "",
        Style(palette.INK, "points", width=0.6, alpha=0.6),
        milliseconds(shown["time"].values),
        shown.values,
    )
    return over_time(log, "signal_log", "", f"{shown.long_name.capitalize()} ({shown.units})", [points])


def weather(records: xr.Dataset) -> list[Drawing]:
    """A weather file as it was read."""
    temperatures = [
        replace(hourly(records, "air_temperature", "#E69F00"), label="Air"),
        replace(hourly(records, "sea_temperature", "#0072B2"), label="Sea"),
    ]
    humidity, wind = ([hourly(records, name, palette.INK)] for name in ("relative_humidity", "wind_speed"))
    return [
        over_time(records, "weather_temperature", "", "Temperature (°C)", temperatures),
        over_time(records, "weather_humidity", "", "Relative humidity (%)", humidity),
        over_time(records, "weather_wind", "", "Wind speed (m/s)", wind),
    ]
