"""Against height: every method's loss at one range."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import xarray as xr

from dashboard.views import range_picker
from dashboard.views.results import LiveView, Plan
from ductlab.presenters.cut import blocks
from ductlab.report.content import Block
from ductlab.studies import cut
from ductlab.studies.axes import parse_values


class CutView(LiveView):
    key, tab, label = "cut", "Compare", "Against height"
    follows = (*LiveView.follows, "quantity", "switched_on")
    defaults: ClassVar = {**range_picker.DEFAULTS, "cut_heights": ""}

    def inputs(self) -> list[Any]:
        self._range = range_picker.RangePicker(self)
        help = "A list, or start:stop:step. Empty to have them chosen."
        heights = self.setting_box("cut_heights", "Heights (m)", help, 130)
        return [*self._range.widgets, heights, self.quantity_switch(), *self.method_switches()]

    def plan(self) -> Plan:
        typed = self.setting("cut_heights").strip()
        # The paper's method shoots anew for each height, which takes minutes.
        methods = [name for name in self.workspace.methods if name != "shooting"]
        problem = self.workspace.scenario, self._range.range_km(), parse_values(typed) if typed else None
        return (
            partial(cut.estimate_seconds, *problem, methods),
            partial(cut.cut, *problem, methods, with_scatter=True),
        )

    def presentation(self) -> Callable[[xr.Dataset], list[Block]]:
        return partial(blocks, quantity=self.workspace.quantity)
