"""A Bokeh app for `benchmarks.page`: it draws the same points as Compare, and computes nothing."""

import os
import pickle
from pathlib import Path

from bokeh.io import curdoc
from bokeh.layouts import column, row
from bokeh.models import ColumnDataSource, Slider
from bokeh.plotting import figure

#: For each slider position, each plot's height and lines.
frames = pickle.loads(Path(os.environ["BARE_PAGE_FRAMES"]).read_bytes())

plots, sources = [], []
for height, lines in frames[0]:
    plots.append(figure(height=height, sizing_mode="stretch_width"))
    for x, y in lines:
        sources.append(ColumnDataSource({"x": x, "y": y}))
        plots[-1].line("x", "y", source=sources[-1], line_width=1.6)


def show(_attribute: str, _old: int, position: int) -> None:
    lines = (line for _, plot_lines in frames[position] for line in plot_lines)
    for source, (x, y) in zip(sources, lines, strict=True):
        source.data.update({"y": y} if len(y) == len(source.data["y"]) else {"x": x, "y": y})


slider = Slider(start=0, end=len(frames) - 1, value=0, step=1, width=270)
slider.on_change("value", show)
stretch = {"sizing_mode": "stretch_width"}
curdoc().add_root(row(slider, column(*plots[:2], **stretch), column(*plots[2:], width=330), **stretch))
