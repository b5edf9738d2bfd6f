"""Diversity gain against spacing."""

import xarray as xr

from ductlab.figures import palette
from ductlab.figures.by_method import BEST, method_series, span, trusted
from ductlab.figures.drawing import Drawing, Series, Style, round_limits, rule
from ductlab.studies.diversity.gain import WORTHWHILE_DB, helps
from seapath.results import settings_of

#: The axis starts this share of its height under 0, so that a curve of no gain is not hidden by the frame.
_UNDER_ZERO = 0.04
_PLURALS = {"antenna": "antennas", "frequency": "frequencies"}
_OVER_FIRST = Style(palette.MUTED, dash=(5, 4))


def gain(result: xr.Dataset) -> Drawing:
    settings, spacings = settings_of(result), result["spacing"]
    curves = method_series(result, spacings.values, "gain")
    _, part = trusted(result, "paired_loss")
    best, unit = float(part["best_spacing"]), spacings.attrs["units"]
    marks = [best] * helps(part)
    # The best spacing is the peak of this curve, which is the gain itself unless the second branch is better.
    if (part["improvement"] - part["gain"] >= WORTHWHILE_DB).any():
        label = f"Over the first {settings['second']}"
        curves.append(Series(label, _OVER_FIRST, spacings.values, part["improvement"].values))
    _, top_db = round_limits([[0, 1], *(each.y for each in curves)])
    return Drawing(
        f"diversity_{settings['of']}_{settings['second']}",
        f"Two {_PLURALS[settings['second']]}, over the better one",
        f"Spacing ({unit})",
        f"Gain at {settings['percent']:g} % (dB)",
        span(spacings.values),
        (-_UNDER_ZERO * top_db, top_db),
        [*curves, rule(f"Best: {best:+g} {unit}", BEST, marks)],
        330,
    )
