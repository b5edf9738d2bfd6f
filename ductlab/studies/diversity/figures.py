"""Diversity gain against spacing."""

import numpy as np
import xarray as xr

from ductlab.figures.by_method import BEST, method_series, span, trusted
from ductlab.figures.drawing import Drawing, round_limits, rule
from ductlab.studies.diversity.gain import WORTHWHILE_DB
from seapath.results import settings_of

#: The axis starts this share of its height under 0, so that a curve of no gain is not hidden by the frame.
_UNDER_ZERO = 0.04


def gain(result: xr.Dataset) -> Drawing:
    settings, spacings = settings_of(result), result["spacing"]
    curves = method_series(result, spacings.values, "gain")
    _, part = trusted(result, "paired_loss")
    best, unit = float(part["best_spacing"]), spacings.attrs["units"]
    marks = [] if np.isnan(best) or part["best_gain"] < WORTHWHILE_DB else [best]
    _, top_db = round_limits([[0, 1], *(each.y for each in curves)])
    return Drawing(
        f"diversity_{settings['of']}_{settings['second']}",
        f"A second {settings['second']}",
        f"Spacing ({unit})",
        f"Gain at {settings['percent']:g} % (dB)",
        span(spacings.values),
        (-_UNDER_ZERO * top_db, top_db),
        [*curves, rule(f"Best: {best:+g} {unit}", BEST, marks)],
        330,
    )
