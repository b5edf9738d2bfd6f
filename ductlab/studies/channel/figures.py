"""Figures of a channel."""

import math

import numpy as np
import xarray as xr

from ductlab.figures.by_method import each_method, method_series, span
from ductlab.figures.drawing import Drawing, Series, Style, round_limits
from ductlab.figures.path_loss import AXIS_LABELS
from pe_compare.methods import METHODS

_FREQUENCY = "Frequency (GHz)"
_PROFILE_DEPTH_DB = 50
#: The least height of the response's axis, so that a flat channel looks flat.
_LEAST_SPAN_DB = 2.0
_MARKERS = {"rays": "circle", "pe": "diamond"}


def response(result: xr.Dataset) -> Drawing:
    frequencies_ghz = result["frequency"].values
    series = method_series(result, frequencies_ghz, "propagation_factor")
    padded = [np.add(each.y, side * _LEAST_SPAN_DB / 2) for each in series for side in (-1, 1)]
    labels = _FREQUENCY, AXIS_LABELS["propagation_factor"]
    limits = span(frequencies_ghz), round_limits(padded, 0.5)
    return Drawing("channel_response", "Frequency response", *labels, *limits, series)


def phase(result: xr.Dataset) -> Drawing:
    frequencies_ghz = result["frequency"].values
    series, limits = method_series(result, frequencies_ghz, "phase"), (span(frequencies_ghz), (-3.3, 3.3))
    return Drawing("channel_phase", "Phase", _FREQUENCY, "Phase (rad)", *limits, series)


def delay_profile(result: xr.Dataset) -> Drawing:
    """What the band shows as curves, and the separate paths as points."""
    delay_ns = result["delay"].values
    series = method_series(result, delay_ns, "delay_profile")
    for name, part in each_method(result):
        style = Style(METHODS[name].colour, "points", width=2, alpha=0.7, marker=_MARKERS[name])
        paths = part[["path_delay", "path_power"]].dropna("path")
        label = f"{METHODS[name].label}: paths"
        series.append(Series(label, style, paths["path_delay"].values, paths["path_power"].values))
    top_db = 10 * math.ceil(round_limits(each.y for each in series)[1] / 10)
    labels = "Delay after the reference (ns)", "Power over free space (dB)"
    limits = span(delay_ns), (top_db - _PROFILE_DEPTH_DB, top_db)
    return Drawing("channel_delay", "Power delay profile", *labels, *limits, series, curves_of_x=False)
