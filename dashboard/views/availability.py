"""Availability: from weather at sea to the link's availability."""

from functools import partial
from typing import Any

from dashboard.views.study import StudyView
from dashboard.widgets import controls
from dashboard.widgets.examples import MADE_UP
from dashboard.widgets.readouts import TextView
from ductlab.api.readers import read_weather
from ductlab.studies.availability.study import Availability
from seapath.bundled import EXAMPLES


class AvailabilityView(StudyView):
    study = Availability
    hint = "Each hour of weather is solved for the link in the sidebar, at its last range."
    shows_budget = True

    def inputs(self) -> list[Any]:
        self._files = controls.toolbar()
        self._add = controls.button("Add weather files", lambda: self.workspace.param.update(view="files"))
        self._example = controls.button("Use a made-up example", self._use_example, variant="text")
        self._listed: object = None
        return [self._files, *super().inputs()]

    def _use_example(self) -> None:
        self.workspace.weather = {f"{MADE_UP}buoy-year.csv": read_weather(EXAMPLES / "buoy-year.csv").value}
        self.start()

    def _remove(self, name: str) -> None:
        self.workspace.weather = {
            other: each for other, each in self.workspace.weather.items() if other != name
        }

    def refresh(self) -> None:
        if (weather := self.workspace.weather) is not self._listed:
            self._listed = weather
            files = [
                controls.button(
                    f"{name}: {records.sizes['time']:,} records",
                    partial(self._remove, name),
                    "Remove this file.",
                    end_icon="close",
                    variant="text",
                )
                for name, records in weather.items()
            ]
            # Where the example's button was, so that a double click on that removes nothing.
            in_use = TextView("Weather files in use:", sizing_mode=None, align="center", width=150)
            self._files.objects = [self._add, *([in_use, *files] if files else [self._example])]
        super().refresh()
