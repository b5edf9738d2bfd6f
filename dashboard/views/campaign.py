"""Campaign: a link's log against the duct models, and the duct that its signal implies."""

from typing import Any

from dashboard.views.study import StudyView
from dashboard.widgets import controls
from dashboard.widgets.examples import MADE_UP
from dashboard.widgets.files_in_use import files_in_use
from ductlab.api.readers import read_log, read_weather
from ductlab.studies.campaign.study import Campaign
from seapath import Scenario
from seapath.bundled import EXAMPLES
from seapath.readers.logs import weather_of, with_weather

_EXAMPLE = "campaign-log.csv"


class CampaignView(StudyView):
    study = Campaign
    follows = (*StudyView.follows, "logs")
    hint = (
        "Give a log of one link's signal over time, and the weather if you have it. The link in the sidebar "
        "supplies what the log does not state, and its last range is the link's length."
    )
    shows_budget = True

    def inputs(self) -> list[Any]:
        self._files = controls.toolbar()
        self._add = controls.button("Add a log or weather", lambda: self.workspace.param.update(view="files"))
        self._example = controls.button(
            "Use a made-up example", self._use_example, "It replaces the link in the sidebar.", variant="text"
        )
        self._listed: tuple[object, object] = None, None
        return [self._files, *super().inputs()]

    def _use_example(self) -> None:
        """Its weather goes with the log, so that the visitor's own stays as it is."""
        log, weather = (
            read_log(EXAMPLES / _EXAMPLE).value,
            read_weather(EXAMPLES / "campaign-weather.csv").value,
        )
        scenario = Scenario.from_file(EXAMPLES / "campaign.toml")
        self.workspace.param.update(scenario=scenario, logs={MADE_UP + _EXAMPLE: with_weather(log, weather)})
        self.start()

    def refresh(self) -> None:
        logs, weather = self.workspace.logs, self.workspace.weather
        if self._listed[0] is not logs or self._listed[1] is not weather:
            self._listed = logs, weather
            has_own = any(weather_of(log) is not None for log in logs.values())
            self._files.objects = [
                self._add,
                *(
                    files_in_use(self.workspace, "logs", f"Log{' and weather' * has_own}:", "sample")
                    or [self._example]
                ),
                *([] if has_own else files_in_use(self.workspace, "weather", "Weather:", "time")),
            ]
        super().refresh()
