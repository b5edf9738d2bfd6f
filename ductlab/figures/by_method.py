"""A curve for each method of a study."""

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any

import numpy as np
import xarray as xr

from ductlab.figures import palette
from ductlab.figures.drawing import Drawing, Rows, Series, Style, thinned
from pe_compare.methods import METHODS

MARK = Style(palette.INK, "vrule", dash=(2, 3), width=1.3)
BEST = Style("#E69F00", "vrule", dash=(6, 3), width=2)


def each_method(result: xr.Dataset) -> Iterator[tuple[str, xr.Dataset]]:
    """Each method's name and its part of a result, also once one has been selected."""
    if "method" not in result.dims:
        yield str(result["method"].values), result
        return
    for index, name in enumerate(result["method"].values):
        yield str(name), result.isel(method=index)


def trusted(result: xr.Dataset, variable: str) -> tuple[str, xr.Dataset]:
    """The method that a verdict speaks of: of those with values, a wave solver before the others."""
    return min(
        each_method(result),
        key=lambda each: (not np.isfinite(each[1][variable].values).any(), -METHODS[each[0]].trust),
    )


def method_series(result: xr.Dataset, x: np.ndarray, variable: str) -> list[Series]:
    series = []
    for name, part in each_method(result):
        values = part[variable].values
        label = METHODS[name].label + ": none" * bool(np.isnan(values).all())
        series.append(Series(label, palette.METHOD_STYLES[name], *thinned(x, values)))
    return series


def span(values: np.ndarray) -> tuple[float, float]:
    """Limits that end at the values, widened if there is only one."""
    low, high = float(values.min()), float(values.max())
    return (low, high) if high > low else (low - 1, high + 1)


def alone(draw: Callable[..., Drawing]) -> Callable[..., Rows]:
    """A figure of one panel, as an entry of `FIGURES`."""

    @wraps(draw)
    def rows(*arguments: Any, **options: Any) -> Rows:
        return [[draw(*arguments, **options)]]

    return rows
