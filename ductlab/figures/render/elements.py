"""Drawings as HoloViews elements, styled for Bokeh in a notebook and for matplotlib in an image file."""

import sys
import threading
from functools import cache
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # these register the backends, without loading a notebook extension
import holoviews.plotting.mpl  # noqa: F401
import numpy as np

from ductlab.figures import palette
from ductlab.figures.drawing import BAR_WIDTH, Drawing, Raster, Rows, Series, cell_size, joined, named_ticks

#: HoloViews keeps options in a global store, so one thread at a time may use it.
LOCK = threading.RLock()
_WIDTH_PX = 720
#: Points on paper for each pixel on the screen: a journal's column is half as wide as a notebook's plot.
_POINTS_PER_PX = 0.6
_PAPER_MARKERS = {"circle": "o", "diamond": "D", "triangle": "^", "x": "x", "square": "s"}


def _styled(element: Any, screen: dict[str, Any], paper: dict[str, Any]) -> Any:
    return element.opts(backend="bokeh", **screen).opts(backend="matplotlib", **paper)


def _vertices(series: Series, drawing: Drawing) -> tuple[np.ndarray, np.ndarray]:
    """Rules as plain lines, which both backends put in their legends."""
    x, y = np.asarray(series.x, dtype=float), np.asarray(series.y, dtype=float)
    match series.style.glyph:
        case "vrule":
            return joined(([at, at], drawing.y_limits) for at in x)
        case "hrule":
            return joined((drawing.x_limits, [at, at]) for at in y)
    return x, y


def _filled(series: Series, drawing: Drawing) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """x, with the top and the bottom of the shading there. Between its parts the shading has no height."""
    x, y = np.asarray(series.x, dtype=float), np.asarray(series.y, dtype=float)
    match series.style.glyph:
        case "area":
            return x, y, np.zeros(x.size)
        case "bars":
            boxes = [
                (at - BAR_WIDTH / 2, at + BAR_WIDTH / 2, 0.0, top)
                for at, top in zip(x, np.nan_to_num(y), strict=True)
            ]
        case "vband":
            boxes = [(start, end, *drawing.y_limits) for start, end in zip(x, y, strict=True)]
        case _:
            boxes = [(*drawing.x_limits, start, end) for start, end in zip(x, y, strict=True)]
    left, right, bottom, top = np.array(boxes).T
    corners = [left, left, right, right], [bottom, top, top, bottom], [bottom] * 4
    along, tops, bottoms = (np.column_stack(each).ravel() for each in corners)
    return along, tops, bottoms


def _element(series: Series, drawing: Drawing) -> Any:
    style = series.style
    shared = {"color": style.colour, "alpha": style.alpha, "show_legend": bool(series.label)}
    axes = {"kdims": [drawing.x_label], "vdims": [drawing.y_label], "label": series.label}

    def data(x: np.ndarray, *others: np.ndarray) -> tuple[np.ndarray, ...]:
        return x.astype("datetime64[ms]") if drawing.x_scale == "time" else x, *others

    if style.glyph in ("area", "bars", "vband", "hband"):
        area = hv.Area(data(*_filled(series, drawing)), **axes | {"vdims": [drawing.y_label, "bottom"]})
        return _styled(area, shared | {"line_alpha": 0}, shared | {"linewidth": 0, "facecolor": style.colour})
    points = data(*_vertices(series, drawing))
    if style.glyph == "points":
        screen = {"marker": style.marker, "size": 4 * style.width}
        paper = {"marker": _PAPER_MARKERS[style.marker], "s": (4 * style.width * _POINTS_PER_PX) ** 2}
        return _styled(hv.Scatter(points, **axes), shared | screen, shared | paper | {"linewidth": 0.5})
    shared["interpolation"] = "steps-mid" if style.glyph == "steps" else "linear"
    # matplotlib measures dashes in widths of the line.
    dash = "solid" if isinstance(style.dash, str) else (0, tuple(each / style.width for each in style.dash))
    screen = {"line_width": style.width, "line_dash": style.dash, "tools": ["hover"]}
    paper = {"linewidth": style.width * _POINTS_PER_PX, "linestyle": dash}
    return _styled(hv.Curve(points, **axes), shared | screen, shared | paper)


def _image(raster: Raster, drawing: Drawing) -> Any:
    (left, right), (bottom, top) = (
        (centres[0] - cell_size(centres) / 2, centres[-1] + cell_size(centres) / 2)
        for centres in (raster.x, raster.y)
    )
    image = hv.Image(
        raster.values[::-1],
        [drawing.x_label, drawing.y_label],
        [hv.Dimension("value", label=raster.label or " ")],
        bounds=(left, bottom, right, top),
    )
    shared = {
        "cmap": palette.colour_scale(raster.colours),
        "clim": raster.limits,
        "clabel": raster.label,
        "clipping_colors": {"NaN": palette.NO_VALUE},
        "colorbar": True,
    }
    return _styled(image, shared | {"tools": ["hover"]}, shared)


def _panel(drawing: Drawing, width_px: int) -> Any:
    x_limits: Any = drawing.x_limits
    if drawing.x_scale == "time":
        x_limits = tuple(np.array(x_limits).astype("datetime64[ms]"))
    frame: dict[str, Any] = {"xlim": x_limits, "ylim": drawing.y_limits, "logx": drawing.x_scale == "log"}
    frame |= {"title": drawing.title, "show_grid": drawing.raster is None}
    for option, names, (low, high) in (
        ("xticks", drawing.x_names, drawing.x_limits),
        ("yticks", drawing.y_names, drawing.y_limits),
    ):
        if names:  # matplotlib would widen the axis to hold a tick beyond it
            frame[option] = [(at, name) for at, name in named_ticks(names).items() if low <= at <= high] or 0
    if drawing.equal_scales:
        frame["data_aspect"] = 1
    screen = (
        frame | {"frame_width": width_px} | ({} if drawing.equal_scales else {"frame_height": drawing.height})
    )

    elements = [_image(drawing.raster, drawing)] if drawing.raster else []
    elements += [_element(series, drawing) for series in drawing.series if np.size(series.x)]
    elements = elements or [hv.Curve([], drawing.x_label, drawing.y_label)]
    # `*` keeps the options of elements and drops those of overlays, so each element holds the frame too.
    overlay = hv.Overlay([_styled(element, screen, frame) for element in elements])
    return _styled(overlay, screen | {"legend_position": "right"}, frame)


def to_holoviews(rows: Rows) -> Any:
    """An Overlay for one drawing, and a Layout for several."""
    columns = max(map(len, rows))
    with LOCK:
        panels = [_panel(drawing, _WIDTH_PX // columns) for row in rows for drawing in row]
        return panels[0] if len(panels) == 1 else hv.Layout(panels).cols(columns)


@cache
def prepare_notebook() -> None:
    """Under IPython, load what shows a plot, unless the user has chosen a backend already."""
    ipython = sys.modules.get("IPython")
    # Until an extension is loaded, HoloViews renders nothing for a notebook.
    if ipython and ipython.get_ipython() and not any(hv.Store.render(hv.Curve([]))):
        hv.extension("bokeh", logo=False)
