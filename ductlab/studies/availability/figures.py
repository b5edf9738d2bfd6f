"""Figures of an availability study."""

import calendar
from dataclasses import replace

import numpy as np
import xarray as xr

from ductlab.figures import palette
from ductlab.figures.drawing import Drawing, Series, Style, category_limits, round_limits, rule
from ductlab.figures.path_loss import AXIS_LABELS
from ductlab.figures.weather import HOUR_MS, hourly, milliseconds, over_time
from ductlab.studies.availability.statistics import is_of_profiles
from seapath import InputError

_LOSS_COLOUR = palette.METHOD_STYLES["pe"].colour
_LOSS, _DUCT, _AVAILABILITY = AXIS_LABELS["path_loss"], "Duct height (m)", "Availability (%)"
_MARK_COLOUR = "#E69F00"
_EXCEEDANCE_POINTS = 400
_UNSOLVED_STYLES = {
    "missing": Style("#999999", "steps", width=1.3),
    "flagged": Style("#E69F00", "steps", dash=(6, 2), width=1.3),
    "failed": Style("#000000", "steps", dash=(2, 2), width=1.3),
}


def _budget(result: xr.Dataset) -> Series:
    limit_db = float(result["max_path_loss"])
    return rule(
        f"Link budget, {limit_db:.0f} dB", Style("#000000", "hrule", dash=(6, 3), width=1.2), [limit_db]
    )


def _percent_limits(percent: np.ndarray) -> tuple[float, float]:
    """From below the worst value, so that 99 % and 99.9 % do not look alike."""
    lowest, _ = round_limits([percent, [99.9, 100]])
    return max(lowest, 0), 100 + (100 - max(lowest, 0)) / 25


def _dated(result: xr.Dataset) -> xr.Dataset:
    if not result["time"].count():
        raise InputError("The profiles have no dates, so there is no figure against time.")
    return result.isel(time=result["time"].notnull().values)


def duct_over_time(result: xr.Dataset) -> Drawing:
    result = _dated(result)
    return over_time(
        result, "climate_duct", "Duct height", _DUCT, [hourly(result, "duct_height", palette.INK)]
    )


def loss_over_time(result: xr.Dataset) -> Drawing:
    result = _dated(result)
    series = [hourly(result, "path_loss", _LOSS_COLOUR), _budget(result)]
    return over_time(result, "climate_loss", "Path loss", _LOSS, series)


def unsolved(result: xr.Dataset) -> Drawing:
    """Each day's count of the hours that were not solved, by reason."""
    result = _dated(result)
    days, day_of = np.unique(result["time"].values.astype("datetime64[D]"), return_inverse=True)
    noon = milliseconds(days) + 12 * HOUR_MS
    series = [
        Series(status, style, noon, np.bincount(day_of, result["status"].values == status))
        for status, style in _UNSOLVED_STYLES.items()
    ]
    drawing = over_time(result, "climate_unsolved", "Hours left out", "Hours a day", series)
    return replace(drawing, y_limits=(-1, 25), height=Drawing.height)


def duct_histogram(result: xr.Dataset) -> Drawing:
    heights = result["duct_height"].dropna("time").values
    counts, edges = np.histogram(heights, np.arange(0, np.max(heights, initial=0) + 2))
    bars = Series("", Style(palette.INK, "bars"), edges[:-1] + 0.5, counts)
    limits = (0, float(edges[-1])), round_limits([[0], counts])
    return Drawing("climate_histogram", "How often each duct occurs", _DUCT, "Hours", *limits, [bars])


def exceedance(result: xr.Dataset, low_end: bool = False) -> Drawing:
    """An hour with no signal counts among the worst, and is not drawn. The low end is for interference."""
    loss = np.sort(result["path_loss"].values[result["status"].values == "solved"])[:: 1 if low_end else -1]
    ranks = np.unique(np.geomspace(1, max(loss.size, 1), _EXCEEDANCE_POINTS).round().astype(int))[: loss.size]
    series = [
        Series(
            "Each profile's loss" if is_of_profiles(result) else "Each hour's loss",
            Style(_LOSS_COLOUR),
            100 * ranks / loss.size,
            loss[ranks - 1],
        ),
        _budget(result),
    ]
    if "effect" in result.coords:
        levels = result["loss_not_exceeded"].dropna("percent")
        series.append(
            Series(
                "With every effect",
                Style(_MARK_COLOUR, "points", width=2.5),
                levels["percent"].values if low_end else 100 - levels["percent"].values,
                levels.values,
            )
        )
    limits = (100 / max(loss.size, 10), 100), round_limits(each.y for each in series)
    name, title, x_label = (
        ("availability_interference", "Lowest losses", "Time with this loss or less (%)")
        if low_end
        else ("climate_exceedance", "Loss exceedance", "Time with this loss or more (%)")
    )
    return Drawing(name, title, x_label, _LOSS, *limits, series, x_scale="log")


def by_month(result: xr.Dataset) -> Drawing:
    months, percent = (
        [calendar.month_abbr[month] for month in result["month"].values],
        result["monthly_availability"].values,
    )
    points = Series("", Style(_LOSS_COLOUR, "points", width=3), np.arange(len(months)), percent)
    whole = rule(
        "Whole record", Style("#000000", "hrule", dash=(6, 3), width=1.2), [float(result["availability"])]
    )
    limits = category_limits(len(months)), _percent_limits(percent)
    return Drawing(
        "climate_months",
        "Availability by month",
        "Month",
        _AVAILABILITY,
        *limits,
        [points, whole],
        x_names=months,
    )


def by_height(result: xr.Dataset) -> Drawing:
    heights_m, best_m = result["rx_height"].values, float(result["best_rx_height"])
    percent = result["availability_by_height"].values
    series = [
        Series("Availability", Style(_LOSS_COLOUR), heights_m, percent),
        rule(f"Best: {best_m:g} m", Style(_MARK_COLOUR, "vrule", dash=(6, 3), width=2), [best_m]),
    ]
    title, limits = "Availability by receiver height", (round_limits([heights_m]), _percent_limits(percent))
    return Drawing("climate_heights", title, "Receiver height (m)", _AVAILABILITY, *limits, series)


def by_masts(result: xr.Dataset) -> Drawing:
    """A curve for each transmitter height, or one against it if the receiver's is fixed."""
    if "availability_by_masts" not in result:
        raise InputError("This study did not search the masts. Give tx_limits_m or rx_limits_m.")
    percent, labels = result["availability_by_masts"], ["Transmitter", "Receiver"]
    best_m = float(result["best_pair_rx_height"])
    if percent.shape[1] == 1:
        percent, labels, best_m = percent.T, labels[::-1], float(result["best_pair_tx_height"])
    curves_m, heights_m = (percent[name].values for name in percent.dims)
    series = [
        Series(f"{labels[0]} {height_m:g} m", Style(colour), heights_m, row)
        for height_m, colour, row in zip(
            curves_m, palette.ordered_colours(curves_m.size), percent.values, strict=True
        )
    ]
    series.append(
        Series(
            "Best", Style("#000000", "points", width=3), [best_m], [float(result["best_pair_availability"])]
        )
    )
    limits = round_limits([heights_m]), _percent_limits(percent.values)
    return Drawing(
        "availability_masts",
        "Availability by both heights",
        f"{labels[1]} height (m)",
        _AVAILABILITY,
        *limits,
        series,
        360,
    )
