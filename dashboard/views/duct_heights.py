"""Duct heights: one method's loss for each of a list of evaporation ducts."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

from dashboard.jobs import Job
from dashboard.views.base import View
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from ductlab.report.content import Block, Figures, ReportSection, Text
from ductlab.report.duct_family import DEFAULT_DUCT_HEIGHTS_M, duct_family
from ductlab.studies.options import method_choices
from seapath import InputError, Scenario


def _blocks(scenario: Scenario, heights: str, method: str, quantity: str) -> list[Block]:
    try:
        drawing, verdict = duct_family(scenario, heights, method, quantity)
    except InputError as error:  # in place of the last figure, which would be taken for this input's
        return [Text([str(error)], "note")]
    return [verdict, Figures([drawing])]


class DuctHeightsView(View):
    key, tab, label = "ducts", "Compare", "Duct heights"
    follows = ("scenario", "quantity", "settings")
    defaults: ClassVar = {"duct_heights": DEFAULT_DUCT_HEIGHTS_M, "duct_method": "pe"}

    def build(self) -> None:
        methods = method_choices(lambda method: method.follows_atmosphere)
        tools = controls.toolbar(
            self.setting_box(
                "duct_heights", "Duct heights (m)", "A list such as 2, 10, 20, or start:stop:step.", 280
            ),
            self.setting_select("duct_method", "Method", methods, "Beyond the horizon, use the PE."),
            self.quantity_switch(),
        )
        self._output = BlocksView(self.workspace)
        self.layout.objects = [tools, self._output]

    def _work(self) -> Callable[[], list[Block]]:
        heights, method = self.setting("duct_heights"), self.setting("duct_method")
        return partial(_blocks, self.workspace.scenario, heights, method, self.workspace.quantity)

    def refresh(self) -> None:
        self.workspace.plotting.submit(Job("Solving", self._work(), self._output.show))

    def report_sections(self) -> Callable[[], list[ReportSection]]:
        work = self._work()
        return lambda: [ReportSection(self.label, work())]
