"""Fading: the loss over time, as the ships and the tide move."""

from functools import partial
from typing import Any, ClassVar

from dashboard.views import range_picker
from dashboard.views.results import LiveView, Plan
from dashboard.widgets.readouts import TextView
from ductlab.studies import fading

DURATION = {"duration_s": f"{fading.DEFAULT_DURATION_S:g}"}


class FadingView(LiveView):
    key, tab, label = "fading", "Channel", "Fading"
    defaults: ClassVar = {**range_picker.DEFAULTS, **DURATION}

    def inputs(self) -> list[Any]:
        self._range = range_picker.RangePicker(self)
        return [
            *self._range.widgets,
            self.setting_box("duration_s", "Duration (s)", "A tide takes about 45000 s.", 130),
            TextView("Set the sea state under Heave, roll and tide.", sizing_mode=None, align="center"),
        ]

    def plan(self) -> Plan:
        problem = self.workspace.scenario, self._range.range_km(), self.required_number("duration_s")
        return partial(fading.estimate_seconds, *problem), partial(fading.fading, *problem)
