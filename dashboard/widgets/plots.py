"""Charts on the page, each of which can be downloaded."""

from base64 import b64encode
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import panel as pn
from bokeh import models

from dashboard.widgets import controls
from dashboard.workspace import Workspace
from ductlab.figures.drawing import Drawing
from ductlab.figures.render.chart import Chart
from ductlab.figures.render.numbers import columns_of
from seapath.output import csv_bytes

_DOWNLOADS = {"svg": "Download as SVG", "pdf": "Download as PDF", "csv": "Download the numbers as CSV"}
#: A click reaches the server as a change to the tool's tags: the time, and what each axis shows.
_REPORT_CLICK = "cb_obj.tags = [Date.now(), ...ranges.map((range) => [range.min, range.max])]"
_LEAST_PLOT_PX = 300
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><text y="17" font-size="13" '
    'font-weight="bold" font-family="sans-serif" textLength="24" lengthAdjust="spacingAndGlyphs">'
    "{}</text></svg>"
)


def _file(drawing: Drawing, kind: str) -> bytes:
    if kind == "csv":
        return csv_bytes(columns_of(drawing))
    # HoloViews and matplotlib take seconds to import, which only a visitor who downloads should wait for.
    from ductlab.figures.render.elements import to_holoviews
    from ductlab.figures.render.image_file import image_bytes

    return image_bytes(to_holoviews([[drawing]]), f".{kind}")


def _add_downloads(workspace: Workspace, chart: Chart) -> None:
    def download(kind: str, tags: list[Any]) -> None:
        drawing = chart.drawing if kind == "csv" else chart.visible_drawing()
        _, x_shown, y_shown = tags
        if drawing.equal_scales:  # a screen pads a map to fill its width
            x_shown, y_shown = np.clip(x_shown, *drawing.x_limits), np.clip(y_shown, *drawing.y_limits)
        drawing = replace(drawing, x_limits=tuple(x_shown), y_limits=tuple(y_shown))
        workspace.download("Saving the figure", f"-{drawing.name}.{kind}", partial(_file, drawing, kind))

    ask = models.CustomJS(code=_REPORT_CLICK, args={"ranges": [chart.plot.x_range, chart.plot.y_range]})
    for kind, description in _DOWNLOADS.items():
        icon = "data:image/svg+xml;base64," + b64encode(_ICON.format(kind.upper()).encode()).decode()
        tool = models.CustomAction(description=description, icon=icon, callback=ask)
        tool.on_change("tags", lambda attr, old, new, kind=kind: download(kind, new))
        chart.plot.add_tools(tool)


def plot_pane(workspace: Workspace, chart: Chart) -> Any:
    _add_downloads(workspace, chart)
    # Bokeh lays out all the plots under one root whenever anything there appears or changes its size, so the
    # cost grows as the square of their number. Inside a Pane, a plot is a root of its own.
    apart = models.Pane(elements=[chart.plot], stylesheets=[":host { width: 100%; }"])
    return pn.pane.Bokeh(models.Column(children=[apart], sizing_mode=chart.plot.sizing_mode))


def plot_row(workspace: Workspace, *charts: Chart) -> Any:
    """Side by side, or one under another on a phone."""

    def item(chart: Chart) -> Any:
        pane = plot_pane(workspace, chart)
        if not chart.plot.sizing_mode:  # it has a fixed width
            return pane
        # A Bokeh pane drops its style sheets, so a column carries them.
        return pn.Column(pane, **controls.STRETCH, **controls.flexible(1, _LEAST_PLOT_PX))

    return controls.wrapping_row(*map(item, charts))
