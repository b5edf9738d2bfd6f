"""Diversity: the second antenna or frequency that helps most."""

from collections.abc import Callable
from functools import cache, partial
from typing import ClassVar

import xarray as xr

from dashboard.views import range_picker
from dashboard.views.fading import DURATION
from dashboard.views.results import Plan
from dashboard.views.study import StudyView
from dashboard.widgets import controls
from ductlab import solving
from ductlab.studies import cut, diversity, fading
from seapath import InputError

_STUDIES = {"The ships' motion": "fading", "Nearby heights": "cut", "The climate study": "climate"}


class DiversityView(StudyView):
    key, tab, label = "diversity", "Channel", "Diversity"
    defaults: ClassVar = {
        **range_picker.DEFAULTS,
        **DURATION,
        "diversity_second": "frequency",
        "diversity_over": "fading",
    }

    def build(self) -> None:
        self._range = range_picker.RangePicker(self)
        inputs = controls.toolbar(
            self.setting_select("diversity_second", "A second", {name: name for name in diversity.SECONDS}),
            self.setting_select("diversity_over", "Judged over", _STUDIES, width=190),
            *self._range.widgets,
            self.setting_box("duration_s", "Duration (s)", "Of the ships' motion.", 130),
        )
        self.layout.objects = [inputs, self.study_controls(), self.output]
        self.start_if_quick()

    def _first_branch(self) -> Callable[[], xr.Dataset]:
        over, workspace = self.setting("diversity_over"), self.workspace
        if over == "climate":
            if (result := workspace.results.get(over)) is None:
                raise InputError("Run the climate study first.")
            return lambda: result
        problem = workspace.scenario, self._range.range_km()
        if over == "cut":
            estimate, run = partial(cut.estimate_seconds, *problem), partial(cut.cut, *problem)
        else:
            timed = *problem, self.required_number("duration_s")
            estimate, run = partial(fading.estimate_seconds, *timed), partial(fading.fading, *timed)
        return cache(partial(solving.in_turn, estimate, run))

    def plan(self) -> Plan:
        first, second = self._first_branch(), self.setting("diversity_second")
        weather = self.workspace.observations()
        return (
            lambda: diversity.estimate_seconds(first(), second, weather=weather),
            lambda: diversity.diversity(first(), second, weather=weather),
        )
