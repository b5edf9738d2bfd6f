"""What a figure shows, as plain data. The page, reports, notebooks and image files all draw from it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from seapath.arrays import Floats, true_runs

Glyph = Literal["line", "steps", "points", "bars", "area", "vrule", "hrule", "vband", "hband"]
#: Dark to light, light to dark, two hues on either side of white, and the sea followed by land.
Colours = Literal["rising", "falling", "diverging", "relief"]
#: Several times a screen's width, so that zooming in still finds detail.
MAX_POINTS = 6000
#: Bars stand one unit of x apart.
BAR_WIDTH = 0.85
_MAX_TICKS = 12
RANGE_LABEL = "Range (km)"
HEIGHT_LABEL = "Height (m)"


@dataclass(frozen=True)
class Style:
    colour: str
    glyph: Glyph = "line"
    dash: str | tuple[int, ...] = "solid"
    width: float = 1.6
    alpha: float = 1.0
    marker: str = "circle"


@dataclass(frozen=True)
class Series:
    """For rules `x` and `y` both hold the positions; for bands they hold the starts and the ends.

    A series with no points is left out of the legend, and so is one with no label.
    """

    label: str
    style: Style
    x: ArrayLike
    y: ArrayLike


@dataclass(frozen=True)
class Raster:
    """Values on (y, x) at evenly spaced centres."""

    label: str
    x: Floats
    y: Floats
    values: np.ndarray
    limits: tuple[float, float]
    colours: Colours = "rising"


@dataclass(frozen=True)
class Drawing:
    """`name` identifies the figure on the page. `title` never holds a user's text, which TeX could enter."""

    name: str
    title: str
    x_label: str
    y_label: str
    x_limits: tuple[float, float]
    y_limits: tuple[float, float]
    series: Sequence[Series]
    height: int = 300
    curves_of_x: bool = True  # whether hovering can read each line at one x
    raster: Raster | None = None
    x_scale: Literal["linear", "log", "time"] = "linear"  # time is in milliseconds since 1970, in UTC
    x_names: Sequence[str] = ()  # of the positions 0, 1, 2…, where an axis holds categories
    y_names: Sequence[str] = ()
    narrow: bool = False  # stands beside the next drawing, on its height axis
    short: bool = False  # on a screen, `y_label` is its title
    equal_scales: bool = False  # a unit is as long in x as in y, as on a map


#: Drawings as they are laid out: each inner sequence is one row.
Rows = Sequence[Sequence[Drawing]]


def named_ticks(names: Sequence[str]) -> dict[int, str]:
    """As many of an axis's categories as have room for a label."""
    return dict(list(enumerate(names))[:: (len(names) - 1) // _MAX_TICKS + 1])


def cell_size(centres: Floats) -> float:
    """Of a raster's cells along one axis."""
    return float(centres[-1] - centres[0]) / (centres.size - 1) if centres.size > 1 else 1.0


def category_limits(count: int) -> tuple[float, float]:
    return -0.5, count - 0.5


def rule(label: str, style: Style, positions: Sequence[float]) -> Series:
    return Series(label, style, positions, positions)


def thinned(x: Floats, y: Floats, most: int = MAX_POINTS) -> tuple[Floats, Floats]:
    """At most about `most` points that keep every peak, null and gap."""
    if x.size <= most:
        return x, y
    width = math.ceil(2 * x.size / most)
    buckets = np.pad(y, (0, -y.size % width), mode="edge").reshape(-1, width)
    gaps = np.isnan(buckets)
    lows, highs = np.where(gaps, np.inf, buckets).argmin(1), np.where(gaps, -np.inf, buckets).argmax(1)
    starts = width * np.arange(len(buckets))
    kept = np.unique(np.concatenate([starts + lows, starts + highs, [0, x.size - 1]]).clip(max=x.size - 1))
    return x[kept], y[kept]


def joined(lines: Iterable[tuple[ArrayLike, ArrayLike]]) -> tuple[Floats, Floats]:
    """Several lines as one, with a gap between each and the next."""
    parts = [np.append(np.array(line, dtype=float), [[np.nan], [np.nan]], axis=1) for line in lines]
    x, y = np.hstack(parts) if parts else np.empty((2, 0))
    return x, y


def stretches(x: Floats, inside: np.ndarray) -> tuple[Floats, Floats]:
    """Where each run of `inside` starts and ends."""
    first, after = true_runs(inside).T
    return x[first], x[after - 1]


def round_limits(values: Iterable[ArrayLike], spare_percent: float = 0.0) -> tuple[float, float]:
    """Round limits that hold the values, so that an axis stays still under small changes.

    `spare_percent` of each curve may fall outside, which keeps the floor of a null from setting the scale.
    """
    curves = [curve[np.isfinite(curve)] for curve in map(np.asarray, values)]
    ends = [np.percentile(curve, [spare_percent, 100 - spare_percent]) for curve in curves if curve.size]
    if not ends:
        return 0.0, 1.0
    low, high = float(np.min(ends)), float(np.max(ends))
    span = max(high - low, 1e-3 * max(abs(high), 1.0))
    decade = 10 ** math.floor(math.log10(span / 4))
    step = decade * max(factor for factor in (1, 2, 5) if factor * decade <= span / 4 * (1 + 1e-9))
    margin = span / 50
    return math.floor((low - margin * bool(low)) / step) * step, math.ceil((high + margin) / step) * step


def range_limits_km(range_m: Iterable[Floats]) -> tuple[float, float]:
    """The span of all these ranges, widened if it is a single one."""
    ends = [end / 1000 for ranges in range_m for end in (ranges[0], ranges[-1])]
    low, high = float(min(ends)), float(max(ends))
    return (low, high) if high > low else (0.9 * low, 1.1 * high)
