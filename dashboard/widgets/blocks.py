"""Text, tables and figures on the page, as a report would hold them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import panel as pn
from bokeh.events import Tap

from dashboard.widgets import controls
from dashboard.widgets.plots import plot_row
from dashboard.widgets.readouts import TableView, TextView, VerdictView
from dashboard.workspace import Workspace
from ductlab.figures.render.chart import Chart, charts_of, layout_key
from ductlab.report.content import Block, Figures, Text, TextTable, Verdict, figure_rows

OnTap = Callable[[str, float, float], None]
_VIEWS: dict[type, type] = {Verdict: VerdictView, Text: TextView, TextTable: TableView}


def _outline(blocks: Sequence[Block]) -> list[object]:
    return [
        list(map(layout_key, block.drawings)) if isinstance(block, Figures) else type(block)
        for block in blocks
    ]


class BlocksView(pn.viewable.Viewer):
    """Blocks of the same kinds as before are updated in place, which is ten times quicker and keeps the zoom.

    `on_tap` gets the name of a figure that is clicked, and the place in the units of its axes.
    """

    def __init__(
        self, workspace: Workspace, blocks: Sequence[Block] = (), on_tap: OnTap | None = None
    ) -> None:
        super().__init__()
        self._workspace, self._on_tap = workspace, on_tap
        self._layout = pn.Column(**controls.STRETCH)
        self._outline: list[object] = []
        self._views: list[Any] = []
        self.show(blocks)

    def show(self, blocks: Sequence[Block]) -> None:
        if _outline(blocks) != self._outline:
            self._build(blocks)
            return
        for view, block in zip(self._views, blocks, strict=True):
            if isinstance(block, Figures):
                for chart, drawing in zip(view, block.drawings, strict=True):
                    chart.show(drawing)
            else:
                view.show(block)

    def dim(self, outdated: bool) -> None:
        self._layout.styles = {
            "opacity": "0.45" if outdated else "1"
        }  # The browser keeps a style that is left out.

    def _build(self, blocks: Sequence[Block]) -> None:
        rows = iter(charts_of(figure_rows(blocks)))
        self._outline, self._views, items = _outline(blocks), [], []
        for block in blocks:
            if isinstance(block, Figures):
                view: Any = next(rows)
                items.append(plot_row(self._workspace, *map(self._watched, view)))
            else:
                view = _VIEWS[type(block)]()
                view.show(block)
                items.append(view)
            self._views.append(view)
        controls.fill(self._layout, *items)

    def _watched(self, chart: Chart) -> Chart:
        if self._on_tap:
            report = partial(self._on_tap, chart.drawing.name)
            chart.plot.on_event(Tap, lambda tap: report(tap.x, tap.y))
        return chart

    def __panel__(self) -> Any:
        return self._layout
