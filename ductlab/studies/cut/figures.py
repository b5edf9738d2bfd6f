"""Loss against receiver height."""

from dataclasses import replace

import numpy as np
import xarray as xr

from ductlab.figures import palette
from ductlab.figures.by_method import MARK, method_series
from ductlab.figures.drawing import Drawing, round_limits, rule
from ductlab.figures.path_loss import AXIS_LABELS
from seapath.results import scenario_of, settings_of

#: Keeps the floor of a null from setting the scale.
_SPARE_PERCENT = 0.5


def against_height(result: xr.Dataset, quantity: str = "path_loss") -> Drawing:
    scenario, heights_m = scenario_of(result), result["rx_height"].values
    curves = [replace(each, x=each.y, y=each.x) for each in method_series(result, heights_m, quantity)]
    is_loss, own_m = quantity == "path_loss", scenario.link.rx_height_m
    free_space_db = [float(result["free_space_loss"]) if is_loss else 0.0]
    budget_db = [scenario.budget.max_path_loss_db] if is_loss and scenario.budget.enabled else []
    series = [
        *curves,
        rule("Free space", replace(palette.FREE_SPACE, glyph="vrule"), free_space_db),
        rule("Link budget", replace(palette.BUDGET, glyph="vrule"), budget_db),
        rule("Receiver", replace(MARK, glyph="hrule"), [own_m]),
    ]
    around_db = np.add(free_space_db, [-1, 1])  # a scale, even if no method has an answer
    x_limits = round_limits([*(each.x for each in curves), around_db, budget_db], _SPARE_PERCENT)
    title = f"Cut at {settings_of(result)['range_km']:g} km"
    labels = AXIS_LABELS[quantity], "Receiver height (m)"
    return Drawing("cut", title, *labels, x_limits, (0, float(heights_m[-1])), series, 330, curves_of_x=False)
