"""A Bokeh figure that is built once and then shows one `Drawing` after another, sending only what changed."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from bokeh import models

from ductlab.figures import palette
from ductlab.figures.drawing import (
    BAR_WIDTH,
    HEIGHT_LABEL,
    Drawing,
    Raster,
    Rows,
    Series,
    Style,
    cell_size,
    named_ticks,
)
from ductlab.figures.render.axis_range import AxisRange
from ductlab.figures.render.legend import Legend
from ductlab.figures.render.theme import frame

_READOUT = (Path(__file__).parent / "readout.js").read_text(encoding="utf-8")
_NAME_AT = "return axis.tags[Math.round(value)] ?? (axis.tags.length ? '' : value.toFixed(2))"
#: Plots fill a phone's screen, so there a swipe must scroll the page. No hover can bring up the toolbar.
_FOR_TOUCH = """
if (matchMedia("(pointer: coarse)").matches) cb_obj.toolbar.setv({active_drag: null, autohide: false})
"""
_X_AXES = {"linear": models.LinearAxis, "log": models.LogAxis, "time": models.DatetimeAxis}
_LARGEST_SINGLE = 1e9
_SHORT_BORDER_PX, _COLOUR_BAR_PX = 36, 112
NARROW_PX, _LEGEND_PX, _BORDERS_PX = 340, 24, 90


def _glyph(style: Style) -> Any:
    fill = {"fill_color": style.colour, "fill_alpha": style.alpha}
    line = {"line_color": style.colour, "line_alpha": style.alpha, "line_width": style.width}
    dashed = {**line, "line_dash": style.dash, "line_join": "bevel"}
    match style.glyph:
        case "line":
            return models.Line(x="x", y="y", **dashed)
        case "steps":
            return models.Step(x="x", y="y", mode="center", **dashed)
        case "bars":
            return models.VBar(x="x", top="y", width=BAR_WIDTH, line_color=None, **fill)
        case "points":
            return models.Scatter(
                x="x", y="y", marker=style.marker, size=4 * style.width, **fill, **line | {"line_width": 1}
            )
        case "area":
            return models.VArea(x="x", y1=0, y2="y", **fill)
        case "vrule":
            return models.VSpan(x="x", **dashed)
        case "hrule":
            return models.HSpan(y="y", **dashed)
        case "vband":
            return models.VStrip(x0="x", x1="y", line_color=None, **fill)
        case "hband":
            return models.HStrip(y0="x", y1="y", line_color=None, **fill)


def _compact(values: Any) -> np.ndarray:
    """In single precision, which halves what is sent, unless the values are as large as times."""
    values = np.asarray(values, dtype=float)
    return values if (np.abs(values) > _LARGEST_SINGLE).any() else values.astype(np.float32)


def _send(source: Any, x: Any, y: Any) -> None:
    columns = {"x": _compact(x), "y": _compact(y)}
    changed = {
        name: column
        for name, column in columns.items()
        if not np.array_equal(column, source.data[name], equal_nan=True)
    }
    if columns["x"].size != len(source.data["x"]):
        source.data = columns
    elif changed:
        source.data.update(changed)


def _empty_source() -> Any:
    return models.ColumnDataSource({"x": np.empty(0, np.float32), "y": np.empty(0, np.float32)})


class Chart:
    """Charts given another's axis through `x_of` or `y_of` pan and zoom with it."""

    plot: Any

    def __init__(self, drawing: Drawing, x_of: "Chart | None" = None, y_of: "Chart | None" = None) -> None:
        self.x_range: AxisRange = x_of.x_range if x_of else AxisRange()
        self.y_range: AxisRange = y_of.y_range if y_of else AxisRange()
        self.plot = plot = models.Plot(
            name=drawing.name,
            title=drawing.y_label if drawing.short else drawing.title or None,
            height=drawing.height,
            toolbar_location="right",
            x_range=self.x_range.model,
            y_range=self.y_range.model,
            x_scale=models.LogScale() if drawing.x_scale == "log" else models.LinearScale(),
        )
        self._axes = _X_AXES[drawing.x_scale](), models.LinearAxis()
        if drawing.x_scale == "log":
            self._axes[0].formatter = models.PrintfTickFormatter(format="%g")
        for dimension, (axis, side) in enumerate(zip(self._axes, ("below", "left"), strict=True)):
            plot.add_layout(axis, side)
            plot.add_layout(models.Grid(dimension=dimension, axis=axis, visible=drawing.raster is None))
        self.legend = Legend(plot)
        self._traces: dict[tuple[Style, int], Any] = {}
        self._image: Any = None

        # An unseen diagonal from limit to limit, for the hover tool to hit and a map's axes to follow.
        self._frame = plot.add_glyph(_empty_source(), models.Line(x="x", y="y", line_color=None))
        self._add_tools(drawing)
        frame(plot)
        if drawing.short:
            self._axes[1].axis_label_text_font_size = "0px"
            plot.min_border_left = _SHORT_BORDER_PX
        if drawing.equal_scales:
            # Only these keep the aspect. Limits that the browser reported back would count as fixed ones.
            x, y = (
                models.DataRange1d(range_padding=0, syncable=False, renderers=[self._frame]) for _ in "xy"
            )
            plot.update(match_aspect=True, x_range=x, y_range=y)
        self.show(drawing)

    def _add_tools(self, drawing: Drawing) -> None:
        zoom = models.BoxZoomTool()
        self.plot.add_tools(zoom, models.PanTool(), models.ResetTool(), models.SaveTool())
        self.plot.toolbar.active_drag = zoom
        self.plot.js_on_change("inner_width", models.CustomJS(code=_FOR_TOUCH))  # at its first layout
        if drawing.raster:
            return
        x_axis, y_axis = self._axes
        arguments = {"legend": self.legend.model, "x_axis": x_axis, "y_axis": y_axis}
        readout = models.CustomJSHover(code=_READOUT, args=arguments | {"curves_of_x": drawing.curves_of_x})
        self.plot.add_tools(
            models.HoverTool(
                renderers=[self._frame],
                mode="vline",
                line_policy="none",
                tooltips='<div style="white-space: pre; font-size: 12px">$x{readout}</div>',
                formatters={"$x": readout},
                visible=False,
            )
        )

    def leave_room_for_colour_bar(self) -> None:
        """So that its horizontal axis lines up with a map's."""
        self.plot.min_border_right = _COLOUR_BAR_PX

    def show(self, drawing: Drawing) -> None:
        self.drawing = drawing
        if drawing.title and not drawing.short:
            self.plot.title.text = drawing.title
        self._axes[0].axis_label, self._axes[1].axis_label = drawing.x_label, drawing.y_label
        for axis, names in zip(self._axes, (drawing.x_names, drawing.y_names), strict=True):
            if axis.tags != list(names):
                ticks = named_ticks(names)
                axis.update(tags=list(names), ticker=list(ticks), major_label_overrides=ticks)
        self.x_range.follow(self.plot.id, drawing.x_label, drawing.x_limits)
        self.y_range.follow(self.plot.id, drawing.y_label, drawing.y_limits)
        _send(self._frame.data_source, drawing.x_limits, drawing.y_limits)
        if drawing.raster:
            self._show_raster(drawing.raster)

        # Renderers pass from one series to another, so what the visitor has hidden goes by its label.
        unused, hidden = dict(self._traces), self._hidden_labels()
        seen: Counter[Style] = Counter()
        for series in drawing.series:
            key = series.style, seen[series.style]
            seen[series.style] += 1
            if np.size(series.x):
                unused.pop(key, None)
                self._show_series(key, series, visible=series.label not in hidden)
        # Emptied, not removed: a series that comes and goes with a slider then costs no rebuild.
        for renderer in unused.values():
            self.legend.label(renderer, "", visible=True)
            _send(renderer.data_source, [], [])

    def _hidden_labels(self) -> set[str]:
        return {renderer.name for renderer in self._traces.values() if not renderer.visible}

    def visible_drawing(self) -> Drawing:
        """Without the curves that the visitor has hidden."""
        hidden = self._hidden_labels()
        return replace(
            self.drawing, series=[each for each in self.drawing.series if each.label not in hidden]
        )

    def _show_series(self, key: tuple[Style, int], series: Series, visible: bool) -> None:
        if key not in self._traces:
            level = "underlay" if series.style.glyph.endswith("band") else "glyph"
            self._traces[key] = self.plot.add_glyph(_empty_source(), _glyph(series.style), level=level)
        renderer = self._traces[key]
        renderer.name = series.label
        self.legend.label(renderer, series.label, visible)
        _send(renderer.data_source, series.x, series.y)

    def _show_raster(self, raster: Raster) -> None:
        if self._image is None:
            self._add_image()
        data: dict[str, list[Any]] = {"image": [raster.values.astype(np.float32)]}
        for corner, size, centres in (("x", "dw", raster.x), ("y", "dh", raster.y)):
            step = cell_size(centres)
            data |= {corner: [centres[0] - step / 2], size: [step * centres.size]}
        shown = self._image.data_source.data
        if any(not np.array_equal(shown[name], column, equal_nan=True) for name, column in data.items()):
            self._image.data_source.data = data
        scale = palette.colour_scale(raster.colours)
        self._image.glyph.color_mapper.update(low=raster.limits[0], high=raster.limits[1], palette=scale)
        self._colour_bar.title = raster.label

    def _add_image(self) -> None:
        mapper = models.LinearColorMapper(palette=[palette.NO_VALUE], nan_color=palette.NO_VALUE)
        source = models.ColumnDataSource({name: [] for name in ("image", "x", "y", "dw", "dh")})
        glyph = models.Image(image="image", x="x", y="y", dw="dw", dh="dh", color_mapper=mapper)
        self._image = self.plot.add_glyph(source, glyph, level="image", name="raster")
        self._colour_bar = models.ColorBar(color_mapper=mapper)
        self.plot.add_layout(self._colour_bar, "right")
        x_axis, y_axis = self._axes
        rows = [(x_axis.axis_label, "$x{name}"), (y_axis.axis_label, "$y{name}"), ("Value", "@image{0.0}")]
        formatters = {
            field: models.CustomJSHover(code=_NAME_AT, args={"axis": axis})
            for field, axis in (("$x", x_axis), ("$y", y_axis))
        }
        self.plot.add_tools(
            models.HoverTool(renderers=[self._image], tooltips=rows, formatters=formatters, visible=False)
        )


def layout_key(drawing: Drawing) -> object:
    """A chart can show another drawing with the same key. A map's axes cannot shrink, so its limits count."""
    limits = (drawing.x_limits, drawing.y_limits) if drawing.equal_scales else None
    return drawing.name, bool(drawing.x_names), bool(drawing.y_names), limits


def charts_of(rows: Rows) -> list[list[Chart]]:
    """Charts in rows. Those with the same horizontal axis, or the same axis of height, zoom together."""
    by_x: dict[object, Chart] = {}
    by_height: dict[object, Chart] = {}

    def chart(drawing: Drawing) -> Chart:
        x_axis, y_axis = (drawing.x_label, drawing.x_limits), drawing.y_limits
        is_height = drawing.y_label == HEIGHT_LABEL
        made = Chart(drawing, by_x.get(x_axis), by_height.get(y_axis) if is_height else None)
        by_x.setdefault(x_axis, made)
        if is_height:
            by_height.setdefault(y_axis, made)
        return made

    charts = [[chart(drawing) for drawing in row] for row in rows]
    for row in charts:
        if len(row) == 2 and row[0].drawing.narrow:
            _level(*row)
    lone_maps = [row[0] for row in charts if len(row) == 1 and row[0].drawing.raster]
    for each in (each for row in charts for each in row):
        if any(each.plot.x_range is other.plot.x_range for other in lone_maps):
            each.leave_room_for_colour_bar()
    return charts


def _level(narrow: Chart, wide: Chart) -> None:
    """Keep the two height axes level, whatever the legends hold."""
    narrow.legend.list_below()
    narrow.plot.update(sizing_mode=None, width=NARROW_PX)
    for chart in (narrow, wide):
        height = wide.drawing.height - _BORDERS_PX
        chart.plot.update(height=None, frame_height=height, min_border_top=_LEGEND_PX)
