"""Compare: the overlay of methods, their difference, the verdict, and the ray parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import panel as pn

from dashboard.jobs import Job
from dashboard.views.base import View
from dashboard.widgets import controls
from dashboard.widgets.readouts import TableView, TextView
from ductlab import solving
from ductlab.cases import Case, Overlay
from ductlab.figures import geometry, path_loss
from ductlab.figures.chart import Chart, linked_charts
from ductlab.figures.drawing import Drawing
from ductlab.figures.ray_parameters import ray_parameters
from ductlab.report import summary, tables
from ductlab.report.content import Text, TextTable
from seapath import Scenario


@dataclass(frozen=True)
class _Picture:
    verdict: Text
    notes: Text
    drawings: list[Drawing]
    statistics: TextTable
    modes: tuple[Drawing, TextTable] | None


def _prepare(
    scenario: Scenario,
    methods: Sequence[str],
    quantity: str,
    pins: Sequence[Case],
    overlays: Sequence[Overlay],
) -> _Picture:
    case = solving.case(scenario, methods)
    referee = case.results.get("modes")
    return _Picture(
        summary.verdict_text(case),
        summary.notes_text(case),
        [
            path_loss.overlay(case, quantity, pins, overlays),
            path_loss.difference(case, pins),
            *ray_parameters(case.results["rays"]),
        ],
        tables.statistics(case, pins, overlays),
        (geometry.mode_shapes(referee), tables.modes(referee))
        if referee and referee.sizes.get("mode")
        else None,
    )


class CompareView(View):
    label = "Compare"
    follows = ("scenario", "quantity", "referee", "shot", "pins", "overlays")

    def build(self) -> None:
        workspace = self.workspace
        self._charts: list[Chart] = []
        self._drawings: list[Drawing] = []
        self._mode_chart: Chart | None = None
        # Room for two lines, so that the plots do not jump when the sentence wraps.
        self._verdict, self._notes = TextView(tone="verdict", min_height=38), TextView(tone="note")
        self._statistics, self._mode_table = TableView(), TableView()
        self._overlay, self._lower = pn.Column(**controls.STRETCH), pn.Column(**controls.STRETCH)
        self._modes = pn.Row(visible=False, **controls.STRETCH)
        tools = controls.toolbar(
            self.quantity_switch(),
            controls.switch(
                "Referee",
                workspace.referee,
                lambda on: workspace.param.update(referee=on),
                "Add an independent full-wave solution, and learn which method is right and why.",
            ),
            controls.button(
                "Run the paper's method",
                lambda: workspace.param.update(shot=workspace.scenario),
                "Shoot rays as ReportSection 2 of the paper does. It takes a few seconds.",
                variant="text",
            ),
        )
        results = self._overlay, self._lower, self._statistics, self._modes
        self.layout.objects = [self._verdict, self._notes, tools, *results]

    def refresh(self) -> None:
        workspace = self.workspace
        methods = workspace.methods
        prepare = partial(
            _prepare,
            workspace.scenario,
            quantity=workspace.quantity,
            pins=workspace.pins,
            overlays=workspace.overlays,
        )
        # The two quick methods are drawn first, unless the slow ones are ready too.
        stages = [methods] if solving.ready(workspace.scenario, methods[2:]) else [methods[:2], methods]
        labels = {"pe": "Solving", "modes": "Asking the referee", "shooting": "Shooting rays"}
        workspace.plotting.submit(
            *(Job(labels[stage[-1]], partial(prepare, stage), self._show) for stage in stages)
        )

    def _show(self, picture: _Picture) -> None:
        self._verdict.show(picture.verdict)
        self._notes.show(picture.notes)
        self._statistics.show(picture.statistics)
        self._drawings = picture.drawings
        if self._charts:
            for chart, drawing in zip(self._charts, self._drawings, strict=False):
                chart.show(drawing)
        else:
            self._charts = [Chart(self._drawings[0])]
            controls.fill(self._overlay, controls.plots(self._charts[0].plot))
            # The page appears a second sooner without them.
            pn.state.onload(self._add_lower_plots)
        if picture.modes:
            self._show_modes(*picture.modes)
        self._modes.visible = (
            self.workspace.referee
            and bool(self._mode_chart)
            and not self.workspace.scenario.varies_with_range
        )

    def _add_lower_plots(self) -> None:
        self._charts = linked_charts(self._charts[0], self._drawings[1:])
        difference, *panels = (chart.plot for chart in self._charts[1:])
        controls.fill(self._lower, controls.plots(difference), controls.plots(*panels))

    def _show_modes(self, drawing: Drawing, table: TextTable) -> None:
        self._mode_table.show(table)
        if self._mode_chart:
            self._mode_chart.show(drawing)
        else:
            self._mode_chart = Chart(drawing)
            controls.fill(
                self._modes,
                pn.Row(controls.plots(self._mode_chart.plot), self._mode_table, **controls.STRETCH),
            )
