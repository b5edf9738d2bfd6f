"""Duct heights: one method's loss for each of a list of evaporation ducts."""

from collections.abc import Callable
from functools import partial

import panel as pn

from dashboard.jobs import Job
from dashboard.views.base import View
from dashboard.widgets import controls
from dashboard.widgets.readouts import TextView
from ductlab.figures.chart import Chart
from ductlab.figures.drawing import Drawing
from ductlab.figures.duct_family import duct_family
from ductlab.report.content import Figures, ReportSection, Text
from pe_compare.methods import METHODS
from seapath import InputError


class DuctHeightsView(View):
    label = "Duct heights"
    follows = ("scenario", "quantity", "duct_heights", "duct_method")

    def build(self) -> None:
        workspace = self.workspace
        self._chart: Chart | None = None
        help = "A list such as 2, 10, 20, or start:stop:step."
        heights = controls.text_box("Duct heights (m)", workspace.duct_heights, help, width=280)
        heights.param.watch(
            lambda event: workspace.param.update(problems=[], duct_heights=event.new), "value"
        )
        method = controls.select(
            "Method",
            {METHODS[name].label: name for name in workspace.param.duct_method.objects},
            workspace.duct_method,
            lambda name: workspace.param.update(duct_method=name),
            "Beyond the horizon, believe the PE.",
            width=150,
        )
        self._notes, self._plot = TextView(tone="note"), pn.Row(**controls.STRETCH)
        self.layout.objects = [
            controls.toolbar(heights, method, self.quantity_switch()),
            self._plot,
            self._notes,
        ]

    def _work(self) -> Callable[[], tuple[Drawing, Text]]:
        workspace = self.workspace
        return partial(
            duct_family, workspace.scenario, workspace.duct_heights, workspace.duct_method, workspace.quantity
        )

    def refresh(self) -> None:
        self.workspace.plotting.submit(Job("Solving", self._work(), self._show))

    def _show(self, picture: tuple[Drawing, Text]) -> None:
        drawing, notes = picture
        self._notes.show(notes)
        if self._chart:
            self._chart.show(drawing)
        else:
            self._chart = Chart(drawing)
            self._plot.objects = [controls.plots(self._chart.plot)]

    def report_sections(self) -> Callable[[], list[ReportSection]]:
        work = self._work()

        def sections() -> list[ReportSection]:
            try:
                drawing, notes = work()
            except InputError as error:
                return [ReportSection(self.label, [Text([str(error)], "note")])]
            return [ReportSection(self.label, [Figures([drawing]), notes])]

        return sections
