"""Climate: from weather at sea to the link's availability."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import xarray as xr

from dashboard.views.results import LONGEST_STUDY_SECONDS, Plan
from dashboard.views.study import StudyView, scheduler
from dashboard.widgets import controls
from dashboard.widgets.editors import KeysEditor
from dashboard.widgets.readouts import TextView
from ductlab.api.readers import read_weather
from ductlab.studies import climate
from pe_compare.methods import METHODS
from seapath import InputError
from seapath.atmosphere.weather import Weather
from seapath.bundled import EXAMPLES
from seapath.schema.fields import keys_of

_SENSORS = {name: keys_of(Weather)[name] for name in ("wind_height_m", "air_height_m")}
_HOURS = {"Enough hours to interpolate": "similar", "Every hour": "all"}


class ClimateView(StudyView):
    key, tab, label = "climate", "Climate", "Climate"
    follows = (*StudyView.follows, "weather")
    redrawn_for = ("title", "budget")
    defaults: ClassVar = {
        "climate_method": "total",
        "climate_hours": "similar",
        **dict.fromkeys(_SENSORS, ""),
    }

    def build(self) -> None:
        workspace = self.workspace
        self._files = TextView()
        self._budget = KeysEditor(workspace, "budget", layout=controls.toolbar(), width=150)
        hint = TextView(
            "Each hour of weather is solved for the sidebar's link, at its last range. The page runs up to "
            f"{LONGEST_STUDY_SECONDS / 60:g} minutes of work; use ductlab climate for more."
        )
        files = controls.toolbar(
            controls.button("Add weather files", lambda: workspace.param.update(view="files")),
            controls.button("Use a made-up example", self._use_example, variant="text"),
            controls.button("Clear the files", lambda: workspace.param.update(weather={}), variant="text"),
        )
        help = "Empty to take what the file states, or else {:g} m."
        inputs = controls.toolbar(
            *(
                self.setting_box(name, key.labelled, help.format(key.default), 190)
                for name, key in _SENSORS.items()
            ),
            self.setting_select(
                "climate_method", "Method", {METHODS[name].label: name for name in ("total", "pe")}
            ),
            self.setting_select(
                "climate_hours", "Solve", _HOURS, "Interpolating is many times quicker.", 240
            ),
        )
        self.layout.objects = [
            hint,
            files,
            self._files,
            inputs,
            self._budget,
            self.study_controls(),
            self.output,
        ]

    def _use_example(self) -> None:
        self.workspace.weather = {"buoy.csv": read_weather(EXAMPLES / "buoy.csv").value}
        self.start()

    def refresh(self) -> None:
        self._budget.show(self.workspace.scenario.budget)
        self._files.lines = [
            f"{name}: {records.sizes['time']:,} records." for name, records in self.workspace.weather.items()
        ]
        super().refresh()

    def plan(self) -> Plan:
        observations = self.workspace.observations()
        if not observations:
            raise InputError(
                "The climate study needs weather. Drop a file on the Files tab, or use the example."
            )
        heights = {name: self.number(name, key.limits) for name, key in _SENSORS.items()}
        options: dict[str, Any] = {name: height for name, height in heights.items() if height}
        options["method"] = self.setting("climate_method")
        options["interpolate"] = self.setting("climate_hours") == "similar"
        scenario = self.workspace.scenario
        return (
            partial(climate.estimate_seconds, scenario, observations, **options),
            partial(climate.climate, scenario, observations, **options, scheduler=scheduler()),
        )

    def result_now(self) -> Callable[[], xr.Dataset]:
        return partial(climate.with_budget, super().result_now()(), self.workspace.scenario.budget)
