"""The span of an axis, which follows its drawings until the visitor zooms."""

import math

from bokeh import models


class AxisRange:
    """Charts that pan and zoom together share one.

    Bokeh's `DataRange1d` goes on covering what a plot showed before it left the page, so it never shrinks.
    """

    def __init__(self) -> None:
        self.model = models.Range1d(0, 1, reset_start=0, reset_end=1)
        self._shown: dict[str, tuple[str, tuple[float, float]]] = {}

    def follow(self, plot_id: str, label: str, limits: tuple[float, float]) -> None:
        """A zoom stays, unless the axis gets another quantity or the zoom would leave nothing to see."""
        has_new_quantity = plot_id in self._shown and self._shown[plot_id][0] != label
        self._shown[plot_id] = label, limits
        ends = [float(end) for _, each in self._shown.values() for end in each if math.isfinite(end)]
        low, high = min(ends, default=0.0), max(ends, default=1.0)
        if low == high:
            low, high = low - 1, high + 1
        model = self.model
        is_zoomed = (model.start, model.end) != (model.reset_start, model.reset_end)
        if (low, high) != (model.reset_start, model.reset_end) or has_new_quantity:
            model.update(reset_start=low, reset_end=high)
            if not is_zoomed or has_new_quantity or model.end <= low or model.start >= high:
                model.update(start=low, end=high)
