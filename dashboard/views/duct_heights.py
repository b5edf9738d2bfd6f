"""Duct heights: one method's loss for each of a list of evaporation ducts."""

from collections.abc import Callable
from functools import partial

import panel as pn

from dashboard.jobs import Job
from dashboard.views.base import View
from dashboard.widgets import controls
from dashboard.widgets.readouts import TextView
from ductlab import solving
from ductlab.cases import duct_key
from ductlab.figures import path_loss
from ductlab.figures.chart import Chart
from ductlab.figures.drawing import Drawing
from ductlab.report.content import Figures, ReportSection, Text
from ductlab.studies.sweep import parse_values
from pe_compare.methods import METHODS
from seapath import InputError, Scenario, progress
from seapath.results import notes_of

_MOST_HEIGHTS = 12


def prepare(scenario: Scenario, heights: str, method: str, quantity: str) -> tuple[Drawing, Text]:
    values = sorted(set(parse_values(heights)))
    if len(values) > _MOST_HEIGHTS:
        raise InputError(f"Give at most {_MOST_HEIGHTS} duct heights here. The Sweep tab takes more.")
    notes = []
    if duct_key(scenario) is None:
        scenario = scenario.updated({"atmosphere.kind": "evaporation"})
        notes.append("These curves are for a plain evaporation duct, in place of the sidebar's atmosphere.")
    variants = {height: scenario.updated({f"atmosphere.{duct_key(scenario)}": height}) for height in values}
    results = {}
    for index, (height, variant) in enumerate(variants.items()):
        with progress.stage(index, len(variants)):
            results[height] = solving.solve(method, variant)
        notes += [f"{height:g} m: {note}" for note in notes_of(results[height])]
    return path_loss.duct_heights(scenario, method, results, quantity), Text(notes, "note")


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
            prepare, workspace.scenario, workspace.duct_heights, workspace.duct_method, workspace.quantity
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
            return [ReportSection(self.label, [Figures([Chart(drawing).plot]), notes])]

        return sections
