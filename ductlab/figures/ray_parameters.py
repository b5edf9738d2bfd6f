"""The paper's Fig. 3: what each eigenray does against range."""

from dataclasses import replace

import numpy as np
import xarray as xr

from ductlab.figures.drawing import RANGE_LABEL, Drawing, Series, joined, range_limits_km, round_limits
from ductlab.figures.palette import BOUNCE_STYLES
from seapath.arrays import Floats

#: These curves are smooth, and a duct's hundreds of rays cannot be told apart on a small panel.
_POINTS = 300
_MAX_RAYS = 40
_HEIGHT_PX, _COMPACT_PX = 240, 178
_PER_RAY = ("bounces", "bounded_spreading", "optical_excess", "grazing_angle")


def ray_parameters(rays: xr.Dataset) -> list[Drawing]:
    """Spreading, path difference and grazing angle."""
    ranges = rays["range"].values
    kept = np.unique(np.linspace(0, ranges.size - 1, _POINTS).round().astype(int))
    bounces, spreading, excess, grazing = (
        rays[name].values[:_MAX_RAYS, kept] if name in rays else np.empty((0, kept.size)) for name in _PER_RAY
    )
    group = np.minimum(np.fmax.reduce(bounces, axis=1), len(BOUNCE_STYLES) - 1)

    # Each ray is set against the first that exists at its range, which is the direct one if there is any.
    exists = np.isfinite(excess)
    is_first = exists & (exists.cumsum(axis=0) == 1)
    lag_cm = 100 * np.where(is_first, np.nan, excess - np.where(is_first, excess, 0).sum(axis=0))

    def panel(name: str, title: str, y_label: str, values: Floats) -> Drawing:
        drawn = np.isfinite(values).any(axis=1)
        series = [
            Series(
                label, style, *joined((ranges[kept] / 1000, row) for row in values[drawn & (group == index)])
            )
            for index, (label, style) in enumerate(BOUNCE_STYLES.items())
        ]
        limits = range_limits_km([ranges]), round_limits([values])
        return Drawing(name, title, RANGE_LABEL, y_label, *limits, series, _HEIGHT_PX)

    return [
        panel("spreading", "Spreading of each ray", "Gain over free space (dB)", spreading),
        panel("path_difference", "Path beyond the first ray's", "Path difference (cm)", lag_cm),
        panel("grazing_angle", "Grazing angle at the sea", "Grazing angle (°)", grazing),
    ]


def compact(panel: Drawing) -> Drawing:
    """So that all three fit beside the loss on a laptop's screen."""
    return replace(panel, height=_COMPACT_PX, short=True)
