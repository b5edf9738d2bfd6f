"""Compare: the overlay of methods, their difference, the verdict, and the ray parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import panel as pn

from dashboard.jobs import Job
from dashboard.views.base import View
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from dashboard.widgets.plots import plot_pane
from dashboard.widgets.readouts import TableView, VerdictView
from ductlab import solving
from ductlab.cases import Case, Overlay
from ductlab.figures import path_loss
from ductlab.figures.drawing import Drawing
from ductlab.figures.ray_parameters import compact, ray_parameters
from ductlab.figures.render.chart import Chart
from ductlab.report import summary, tables
from ductlab.report.content import Block, TextTable, Verdict
from pe_compare.methods import METHODS
from seapath import Scenario


@dataclass(frozen=True)
class _Picture:
    verdict: Verdict
    drawings: list[Drawing]
    statistics: TextTable
    modes: list[Block]


def _prepare(
    scenario: Scenario,
    methods: Sequence[str],
    quantity: str,
    pins: Sequence[Case],
    overlays: Sequence[Overlay],
) -> _Picture:
    case = solving.case(scenario, methods)
    return _Picture(
        summary.verdict(case),
        [
            path_loss.overlay(case, quantity, pins, overlays),
            path_loss.difference(case, pins, overlays),
            *map(compact, ray_parameters(case.results["rays"])),
        ],
        tables.statistics(case, pins, overlays),
        summary.mode_blocks(case),
    )


class CompareView(View):
    key, tab, label = "compare", "Compare", "Against range"
    follows = ("scenario", "quantity", "switched_on", "requested", "pins", "overlays")

    def build(self) -> None:
        workspace = self.workspace
        self._charts: list[Chart] = []
        self._drawings: list[Drawing] = []
        # Room for the usual verdict, so that the plots do not jump as it changes.
        self._verdict = VerdictView(min_height=104)
        self._statistics = TableView()
        self._overlay, self._difference = pn.Column(**controls.STRETCH), pn.Column(**controls.STRETCH)
        self._panels = pn.Column(**controls.STRETCH, **controls.flexible(1, 290))
        self._modes = BlocksView(workspace)
        tools = controls.toolbar(
            self.quantity_switch(),
            *self.method_switches(),
            controls.button(
                "Run the paper's method",
                lambda: workspace.param.update(requested={"shooting": workspace.scenario}),
                "Shoot rays as Section 2 of the paper does. It takes a few seconds.",
                variant="text",
            ),
        )
        loss = pn.Column(self._overlay, self._difference, **controls.STRETCH, **controls.flexible(6, 480))
        plots = controls.wrapping_row(loss, self._panels)
        self.layout.objects = [self._verdict, tools, plots, self._statistics, self._modes]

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
        workspace.plotting.submit(*(Job("Solving", partial(prepare, stage), self._show) for stage in stages))

    def _show(self, picture: _Picture) -> None:
        self._verdict.show(picture.verdict)
        self._statistics.show(picture.statistics)
        self._drawings = picture.drawings
        if self._charts:
            for chart, drawing in zip(self._charts, self._drawings, strict=False):
                chart.show(drawing)
        else:
            self._charts = [Chart(self._drawings[0])]
            controls.fill(self._overlay, plot_pane(self.workspace, self._charts[0]))
            # The page appears a second sooner without them.
            pn.state.onload(self._add_other_plots)
        # While the modes are solved again, their last plot stays, so that it need not be built anew.
        wanted = any(METHODS[name].is_reference for name in self.workspace.methods)
        if picture.modes or not wanted or self.workspace.scenario.varies_with_range:
            self._modes.show(picture.modes)

    def _add_other_plots(self) -> None:
        self._charts += [Chart(drawing, x_of=self._charts[0]) for drawing in self._drawings[1:]]
        difference, *panels = (plot_pane(self.workspace, chart) for chart in self._charts[1:])
        controls.fill(self._difference, difference)
        controls.fill(self._panels, *panels)
