"""Loss against range: the overlay of methods, their difference, and families of duct heights."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np
import xarray as xr

from ductlab.cases import Case, Overlay, legend_names
from ductlab.figures import palette
from ductlab.figures.drawing import (
    RANGE_LABEL,
    Drawing,
    Series,
    Style,
    range_limits_km,
    round_limits,
    rule,
    stretches,
    thinned,
)
from pe_compare.agreement import TOLERANCE_DB
from pe_compare.methods import METHODS
from pe_compare.verdict import Findings
from seapath import Scenario
from seapath.arrays import Floats
from seapath.results import path_loss_db, scenario_of

AXIS_LABELS = {
    "path_loss": "Path loss (dB)",
    "propagation_factor": "Propagation factor (dB)",
    "received_power": "Received power (dBm)",
}
#: The axis stops this far below free space: no link works there, and ray curves can fall without end.
_DEEPEST_FACTOR_DB = -100.0
_NULL_PERCENT = 0.5
_SMOOTH_POINTS = 120
_MAX_MARKS = 300


def _curve(label: str, style: Style, range_m: Floats, values: Floats) -> Series:
    if range_m.size == 1:
        style = replace(style, glyph="points")
    return Series(label, style, *thinned(range_m / 1000, values))


def _free_space(scenario: Scenario, quantity: str, limits_km: tuple[float, float]) -> Series:
    range_km = np.geomspace(*limits_km, _SMOOTH_POINTS)
    loss = scenario.link.free_space_loss_db(range_km * 1000)
    return Series("Free space", palette.FREE_SPACE, range_km, loss if quantity == "path_loss" else 0 * loss)


def _as_quantity(scenario: Scenario, quantity: str, range_m: Floats, loss_db: Floats) -> Floats:
    # Loss and factor add up to the same total, so the conversion is its own inverse.
    return loss_db if quantity == "path_loss" else path_loss_db(scenario, range_m, loss_db)


def _loss_limits(curves: Sequence[Series], free_space: Series, quantity: str) -> tuple[float, float]:
    values = [np.asarray(series.y) for series in (*curves, free_space)]
    if quantity == "path_loss":
        values = [np.minimum(curve, np.max(free_space.y) - _DEEPEST_FACTOR_DB) for curve in values]
    else:
        values = [np.maximum(curve, _DEEPEST_FACTOR_DB) for curve in values]
    return round_limits(values, _NULL_PERCENT)


def _zones(case: Case, labelled: bool = True) -> list[Series]:
    found, horizon = Findings(case.scenario, case.results, case.comparison), case.scenario.horizon_m
    ranges = found.range_m
    agreed = np.reshape(found.agreement_m(found.judged[0]) if found.judged else [], (-1, 2)).T / 1000
    in_view = [horizon / 1000] if ranges[0] <= horizon <= ranges[-1] else []
    return [
        Series("Agreement" * labelled, palette.AGREEMENT, *agreed),
        rule("Radio horizon" * labelled, palette.HORIZON, in_view),
    ]


def _marks(label: str, style: Style, result: xr.Dataset, quantity: str, marked: np.ndarray) -> Series:
    indices = np.flatnonzero(marked)
    indices = indices[:: indices.size // _MAX_MARKS + 1]
    return Series(label, style, result["range"].values[indices] / 1000, result[quantity].values[indices])


def _ray_marks(case: Case, quantity: str) -> list[Series]:
    series = []
    for name, result in case.results.items():
        crosses = Style(METHODS[name].colour, "points", marker="x")
        if "near_caustic" in result:
            shadow = stretches(result["range"].values / 1000, result["ray_count"].values == 0)
            series.append(Series("Receiver in shadow: no ray", palette.SHADOW, *shadow))
            style = replace(crosses, width=1.1, alpha=0.5, marker="diamond")
            series.append(_marks("Caustic (bounded)", style, result, quantity, result["near_caustic"].values))
        if "lost" in result:
            lost = result["lost"].any("ray").values
            series.append(_marks("Search lost a ray", crosses, result, quantity, lost))
    return series


def _file_series(
    overlays: Sequence[Overlay], values_of: Callable[[Overlay], Floats], suffix: str = ""
) -> list[Series]:
    series = []
    for each, name, colour in zip(overlays, legend_names(overlays), palette.OVERLAY_COLOURS, strict=False):
        style = (
            Style(colour, "points", width=1.1, alpha=0.55)
            if each.curve.scattered
            else Style(colour, width=1.2)
        )
        series.append(_curve(name + suffix, style, each.curve.range_m, values_of(each)))
    return series


def _overlay_curves(scenario: Scenario, quantity: str, overlays: Sequence[Overlay]) -> list[Series]:
    return _file_series(
        overlays,
        lambda each: _as_quantity(scenario, quantity, each.curve.range_m, each.curve.path_loss_db(scenario)),
    )


def with_overlays(drawing: Drawing, scenario: Scenario, overlays: Sequence[Overlay]) -> Drawing:
    """A drawing of loss or propagation factor against range gets the curves. Others stay as they are."""
    quantity = next((name for name, label in AXIS_LABELS.items() if label == drawing.y_label), None)
    if not (overlays and quantity and drawing.x_label == RANGE_LABEL):
        return drawing
    added = _overlay_curves(scenario, quantity, overlays)
    low, high = zip(drawing.y_limits, round_limits([each.y for each in added], _NULL_PERCENT), strict=True)
    return replace(drawing, series=[*drawing.series, *added], y_limits=(min(low), max(high)))


def file_curves(overlays: Sequence[Overlay]) -> Drawing:
    """Curves from one file, as they were read."""
    curves = _file_series(overlays, lambda each: each.curve.values_db)
    limits = range_limits_km(each.curve.range_m for each in overlays), round_limits(each.y for each in curves)
    return Drawing("file_curves", "", RANGE_LABEL, AXIS_LABELS[overlays[0].curve.quantity], *limits, curves)


def overlay(
    case: Case, quantity: str = "path_loss", pins: Sequence[Case] = (), overlays: Sequence[Overlay] = ()
) -> Drawing:
    """The paper's Fig. 2, with pinned cases and the user's own curves."""
    scenario = case.scenario
    curves = [
        _curve(
            METHODS[method].label,
            palette.METHOD_STYLES[method],
            result["range"].values,
            result[quantity].values,
        )
        for method, result in case.results.items()
    ]
    for pin, name, dash in zip(pins, legend_names(pins), cycle(palette.PIN_DASHES)):
        for method, result in pin.results.items():
            style = replace(palette.METHOD_STYLES[method], dash=dash, width=1.2, alpha=0.65)
            label = f"{name} · {METHODS[method].label}"
            curves.append(_curve(label, style, result["range"].values, result[quantity].values))
    curves += _overlay_curves(scenario, quantity, overlays)

    spans = [each.comparison["range"].values for each in (case, *pins)]
    x_limits = range_limits_km([*spans, *(each.curve.range_m for each in overlays)])
    free_space = _free_space(scenario, quantity, (spans[0][0] / 1000, x_limits[1]))
    if scenario.budget.enabled:
        range_m = np.asarray(free_space.x) * 1000
        limit = np.full(range_m.size, scenario.budget.max_path_loss_db)
        curves.append(
            _curve("Link budget", palette.BUDGET, range_m, _as_quantity(scenario, quantity, range_m, limit))
        )
    series = [*curves, free_space, *_zones(case), *_ray_marks(case, quantity)]
    y_limits = _loss_limits(curves, free_space, quantity)
    return Drawing(
        "path_loss", "", RANGE_LABEL, AXIS_LABELS[quantity], x_limits, y_limits, series, height=350
    )


def difference(case: Case, pins: Sequence[Case] = (), overlays: Sequence[Overlay] = ()) -> Drawing:
    """The first method's loss minus the second's, and each of the user's curves minus the second too."""
    # The first overlay is black.
    styles = [Style(METHODS[next(iter(case.results))].colour if overlays else palette.INK, width=1.2)]
    styles += [Style(palette.MUTED, dash=dash, width=1) for dash, _ in zip(cycle(palette.PIN_DASHES), pins)]
    names = " − ".join(METHODS[method].label for method in list(case.results)[:2])
    *of_pins, own = legend_names([*pins, case])
    labels = [own if pins else names, *of_pins]
    curves = [
        _curve(
            label,
            style,
            each.comparison["range"].values,
            each.comparison["difference"].values,
        )
        for each, label, style in zip((case, *pins), labels, styles, strict=True)
        if len(each.results) > 1
    ]
    base = list(case.results)[:2][-1]
    curves += _file_series(overlays, lambda each: each.excess_db(case, base), f" − {METHODS[base].label}")
    names = f"Loss − {METHODS[base].label}" if overlays else names
    low, high = round_limits(
        [np.clip(series.y, _DEEPEST_FACTOR_DB, -_DEEPEST_FACTOR_DB) for series in curves], 3
    )
    half = 5 * np.ceil(max(-low, high) / 5)
    tolerance = rule(
        f"±{TOLERANCE_DB:g} dB", Style(palette.MUTED, "hrule", width=0.6), [-TOLERANCE_DB, TOLERANCE_DB]
    )
    series = [*curves, tolerance, *_zones(case, labelled=False)]
    x_limits = range_limits_km([case.comparison["range"].values])
    return Drawing(
        "difference", "", RANGE_LABEL, f"{names} (dB)", x_limits, (-half, half), series, height=165
    )


def _family(
    name: str, title: str, scenario: Scenario, quantity: str, by_height: Mapping[float, xr.Dataset]
) -> Drawing:
    """A curve for each of several heights."""
    curves = [
        _curve(f"{height:g} m", Style(colour), result["range"].values, result[quantity].values)
        for (height, result), colour in zip(
            by_height.items(), palette.ordered_colours(len(by_height)), strict=True
        )
    ]
    x_limits = range_limits_km(result["range"].values for result in by_height.values())
    free_space = _free_space(scenario, quantity, x_limits)
    limits = x_limits, _loss_limits(curves, free_space, quantity)
    return Drawing(
        name, title, RANGE_LABEL, AXIS_LABELS[quantity], *limits, [*curves, free_space], height=440
    )


def duct_heights(
    scenario: Scenario, method: str, results: Mapping[float, xr.Dataset], quantity: str = "path_loss"
) -> Drawing:
    """The paper's Fig. 4: one method's curve for each duct height."""
    title = f"{METHODS[method].label} at {scenario.link.frequency_ghz:g} GHz, by duct height"
    family = _family("duct_heights", title, scenario, quantity, results)
    horizon = rule("Radio horizon", palette.HORIZON, [scenario.horizon_m / 1000])
    return replace(family, series=[*family.series, horizon])


def by_receiver_height(result: xr.Dataset, quantity: str) -> Drawing:
    curves = {float(height): result.isel(rx_height=row) for row, height in enumerate(result["rx_height"])}
    return _family("receiver_heights", "By receiver height", scenario_of(result), quantity, curves)
