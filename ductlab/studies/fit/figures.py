"""Figures of a fit."""

import numpy as np
import xarray as xr

from ductlab.figures import palette
from ductlab.figures.by_method import BEST, method_series, span
from ductlab.figures.drawing import (
    MAX_POINTS,
    RANGE_LABEL,
    Drawing,
    Series,
    Style,
    round_limits,
    rule,
    stretches,
)
from ductlab.figures.path_loss import AXIS_LABELS

_USED = Style(palette.INK, "points", width=1.4, alpha=0.6)
_LEFT_OUT = Style("#E69F00", "points", width=1.4, marker="square")


def misfit(result: xr.Dataset) -> Drawing:
    ducts_m, misfit_db, best_m = (
        result["trial_duct"].values,
        result["misfit"].values,
        float(result["duct_height"]),
    )
    series = [
        Series(
            "90 % interval",
            palette.AGREEMENT,
            *stretches(ducts_m, misfit_db <= float(result["misfit_bound"])),
        ),
        Series("Misfit", palette.SINGLE_CURVE, ducts_m, misfit_db),
        rule(f"Best: {best_m:.1f} m", BEST, [best_m] if result["decided"] else []),
    ]
    limits = span(ducts_m), round_limits([[0], misfit_db])
    return Drawing(
        "fit_misfit", "Misfit against duct height", "Duct height (m)", "Misfit (dB)", *limits, series
    )


def curves(result: xr.Dataset) -> Drawing:
    """The measurement, less the offset, over the curve of the best duct."""
    shown = result.isel(point=np.s_[:: result.sizes["point"] // MAX_POINTS + 1])
    range_km, used = shown["measured_range"].values / 1000, shown["used"].values.astype(bool)
    loss_db = shown["measured_loss"].values - float(result["offset"])
    series = [
        Series("Measured, less the offset", _USED, range_km[used], loss_db[used]),
        Series("Left out", _LEFT_OUT, range_km[~used], loss_db[~used]),
        *method_series(result, result["range"].values / 1000, "path_loss"),
    ]
    limits = round_limits([range_km]), round_limits([loss_db, series[-1].y], 0.5)
    labels = RANGE_LABEL, AXIS_LABELS["path_loss"]
    return Drawing("fit_curves", "The measurement and the fit", *labels, *limits, series, curves_of_x=False)
