"""The numbers that a figure shows, as columns for CSV."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ductlab.figures.drawing import Drawing

_SYMBOLS = {"°": "deg", "%": "percent", "−": "minus"}


def _heading(label: str) -> str:
    """ "Range (km)" becomes range_km."""
    words = "".join(f" {_SYMBOLS[letter]} " if letter in _SYMBOLS else letter for letter in label)
    return re.sub(r"\W+", "_", words.lower()).strip("_")


def _positions(values: np.ndarray, names: Sequence[str], is_time: bool = False) -> list[Any]:
    if names:
        return [_as_number(names[round(value)]) for value in values]
    return list(np.datetime_as_string(values.astype("datetime64[ms]"), "s") if is_time else values)


def _as_number(name: str) -> float | str:
    try:
        return float(name)
    except ValueError:
        return name


def _curves(drawing: Drawing) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Rules and bands mark places, and are no data."""
    for series in drawing.series:
        if not series.style.glyph.endswith(("rule", "band")):
            x, y = np.asarray(series.x, dtype=float), np.asarray(series.y, dtype=float)
            yield series.label or drawing.title, x[np.isfinite(x)], y[np.isfinite(x)]


def columns_of(drawing: Drawing) -> dict[str, list[Any]]:
    """A row for each cell of a map, or else for each point of each curve."""
    x_heading, y_heading = _heading(drawing.x_label), _heading(drawing.y_label)
    if raster := drawing.raster:
        x, y = (grid.ravel() for grid in np.meshgrid(raster.x, raster.y))
        return {
            x_heading: _positions(x, drawing.x_names),
            y_heading: _positions(y, drawing.y_names),
            _heading(raster.label or drawing.title): list(raster.values.ravel()),
        }
    table: dict[str, list[Any]] = {"curve": [], x_heading: [], y_heading: []}
    for label, x, y in _curves(drawing):
        table["curve"] += [label] * x.size
        table[x_heading] += _positions(x, drawing.x_names, drawing.x_scale == "time")
        table[y_heading] += list(y)
    return table
