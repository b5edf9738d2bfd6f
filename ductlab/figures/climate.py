"""Figures of a climate study."""

import calendar
from typing import Any

import holoviews as hv
import numpy as np
import xarray as xr

from ductlab.figures import palette
from ductlab.figures.holoviews_plots import exclusive, rendered

_PE = palette.METHOD_STYLES["pe"].colour
_DUCT = palette.INK
_BOKEH = {"backend": "bokeh"}
_EXCEEDANCE_POINTS = 400
_TIME = hv.Dimension("time", label="Time (UTC)")
_DUCT_HEIGHT = hv.Dimension("duct_height", label="Duct height (m)")
_LOSS = hv.Dimension("path_loss", label="Path loss (dB)")
_AVAILABILITY = hv.Dimension("availability", label="Availability (%)")
_SHARE_TICKS = [(share, f"{share:g}") for share in (0.01, 0.1, 1, 3, 10, 30, 100)]
_PERCENT_LIMITS = (0, 102)


def _threshold(result: xr.Dataset) -> Any:
    return hv.HLine(float(result["max_path_loss"])).opts(
        color="black", line_dash="dashed", line_width=1.2, **_BOKEH
    )


def _over_time(result: xr.Dataset, dimension: Any, colour: str) -> Any:
    solved = np.isfinite(result[dimension.name].values)
    points = hv.Scatter(
        (result["time"].values[solved], result[dimension.name].values[solved]), _TIME, dimension
    )
    return points.opts(color=colour, size=2.5, alpha=0.6, tools=["hover"], show_grid=True, **_BOKEH)


def _unsolved(result: xr.Dataset) -> Any:
    """Each day's count of the hours that were not solved, by reason."""
    days, day_of = np.unique(result["time"].values.astype("datetime64[D]"), return_inverse=True)
    colours = {"missing": "#999999", "flagged": "#E69F00", "failed": "#000000"}
    curves = [
        hv.Curve(
            (days, np.bincount(day_of, result["status"].values == status)), _TIME, "Hours a day", label=status
        ).opts(color=colour, interpolation="steps-mid", line_width=1.3, tools=["hover"], **_BOKEH)
        for status, colour in colours.items()
    ]
    return hv.Overlay(curves).opts(legend_position="top", ylim=(0, 25), **_BOKEH)


def _histogram(result: xr.Dataset) -> Any:
    heights = result["duct_height"].dropna("time").values
    counts, edges = np.histogram(heights, np.arange(0, np.max(heights, initial=0) + 2))
    bars = hv.Histogram((edges, counts), kdims=_DUCT_HEIGHT, vdims="Hours")
    return bars.opts(color=_DUCT, line_color="white", tools=["hover"], **_BOKEH)


def _exceedance(result: xr.Dataset) -> Any:
    loss = np.sort(result["path_loss"].dropna("time").values)[::-1]
    ranks = np.unique(np.geomspace(1, loss.size, _EXCEEDANCE_POINTS).round().astype(int))
    share = hv.Dimension("share", label="Solved hours with this loss or more (%)")
    curve = hv.Curve([(100 * rank / loss.size, loss[rank - 1]) for rank in ranks], share, _LOSS)
    return curve.opts(
        color=_PE, logx=True, tools=["hover"], show_grid=True, xticks=_SHARE_TICKS, **_BOKEH
    ) * _threshold(result)


def _by_month(result: xr.Dataset) -> Any:
    months = [calendar.month_abbr[month] for month in result["month"].values]
    columns = months, result["monthly_availability"].values, result["monthly_solved_hours"].values
    bars = hv.Bars(columns, "Month", [_AVAILABILITY, "Solved hours"])
    return bars.opts(color=_PE, line_alpha=0, ylim=_PERCENT_LIMITS, tools=["hover"], **_BOKEH)


def _by_height(result: xr.Dataset) -> Any:
    height = hv.Dimension("rx_height", label="Receiver height (m)")
    curve = hv.Curve(
        (result["rx_height"].values, result["availability_by_height"].values), height, _AVAILABILITY
    )
    curve.opts(color=_PE, ylim=_PERCENT_LIMITS, tools=["hover"], show_grid=True, **_BOKEH)
    best = hv.VLine(float(result["best_rx_height"])).opts(color="#E69F00", line_width=2, **_BOKEH)
    return curve * best


def climate_plots(result: xr.Dataset) -> list[list[Any]]:
    """Rows of plots."""
    limit = f"dashed: the budget's {float(result['max_path_loss']):.0f} dB"
    best = f"best: {float(result['best_rx_height']):g} m"
    with exclusive():
        in_time = [
            rendered(_over_time(result, _DUCT_HEIGHT, _DUCT), "climate_duct", "Duct height", 200),
            rendered(
                _over_time(result, _LOSS, _PE) * _threshold(result),
                "climate_loss",
                f"PE path loss ({limit})",
                230,
            ),
            rendered(_unsolved(result), "climate_unsolved", "Hours left out", 190),
        ]
        rows = [
            [
                rendered(_by_month(result), "climate_months", "Availability by month"),
                rendered(_by_height(result), "climate_heights", f"Availability by receiver height ({best})"),
            ],
            [
                rendered(_histogram(result), "climate_histogram", "How often each duct occurs"),
                rendered(_exceedance(result), "climate_exceedance", f"Loss exceedance ({limit})"),
            ],
        ]
    for plot in in_time[:2]:
        plot.x_range = in_time[2].x_range
    return [*rows, *([plot] for plot in in_time)]
