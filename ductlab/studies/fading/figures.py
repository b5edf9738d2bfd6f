"""Figures of a fading run."""

from dataclasses import replace

import numpy as np
import xarray as xr

from ductlab.figures import palette
from ductlab.figures.by_method import each_method, method_series, span
from ductlab.figures.drawing import Drawing, Series, Style, round_limits, rule, thinned
from ductlab.figures.path_loss import AXIS_LABELS
from ductlab.studies.fading.fades import exceeded_db
from pe_compare.methods import METHODS
from seapath.results import scenario_of

_TIME, _LOSS = "Time (s)", AXIS_LABELS["path_loss"]
_EXCEEDANCE_POINTS = 200


def _budget(result: xr.Dataset) -> Series:
    budget = scenario_of(result).budget
    return rule(
        "Link budget", replace(palette.BUDGET, glyph="hrule"), [budget.max_path_loss_db] * budget.enabled
    )


def over_time(result: xr.Dataset) -> Drawing:
    time_s = result["time"].values
    series = [*method_series(result, time_s, "path_loss"), _budget(result)]
    limits = span(time_s), round_limits(each.y for each in series)
    return Drawing("fading_loss", "Loss over time", _TIME, _LOSS, *limits, series)


def distribution(result: xr.Dataset) -> Drawing:
    percent = np.geomspace(100 / max(result.sizes["time"], 10), 100, _EXCEEDANCE_POINTS)
    series = [
        Series(
            METHODS[name].label,
            palette.METHOD_STYLES[name],
            percent,
            exceeded_db(part["path_loss"].values, percent),
        )
        for name, part in each_method(result)
    ]
    series.append(_budget(result))
    limits, label = (
        (span(percent), round_limits(each.y for each in series)),
        "Time with this loss or more (%)",
    )
    return Drawing("fading_distribution", "Distribution", label, _LOSS, *limits, series, x_scale="log")


def durations(result: xr.Dataset) -> Drawing:
    depths_db = result["depth"].values
    series = method_series(result, depths_db, "mean_fade_duration")
    limits = (0, float(depths_db[-1])), round_limits([[0, 1], *(each.y for each in series)])
    labels = "Fade depth under the median (dB)", "Mean duration (s)"
    return Drawing("fading_durations", "How long fades last", *labels, *limits, series)


def motion(result: xr.Dataset) -> Drawing:
    time_s, link = result["time"].values, scenario_of(result).link
    series = [
        Series(label, Style(colour, width=1.1), *thinned(time_s, result[name].values - still_m))
        for label, colour, name, still_m in (
            ("Transmitter", palette.INK, "tx_height", link.tx_height_m),
            ("Receiver", "#E69F00", "rx_height", link.rx_height_m),
        )
    ]
    limits = span(time_s), round_limits(each.y for each in series)
    return Drawing("fading_motion", "The antennas' motion", _TIME, "Change of height (m)", *limits, series)
