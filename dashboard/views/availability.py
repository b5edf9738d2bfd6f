"""Availability: from weather at sea to the link's availability."""

from functools import partial
from typing import Any

from dashboard.views.study import StudyView
from dashboard.widgets import controls
from dashboard.widgets.examples import MADE_UP
from dashboard.widgets.files_in_use import files_in_use
from ductlab.api.readers import read_weather
from ductlab.studies.availability.effects import EFFECTS, checked_names
from ductlab.studies.availability.study import Availability
from ductlab.studies.options import OnPage
from seapath import InputError
from seapath.bundled import EXAMPLES
from seapath.schema.messages import Key


class AvailabilityView(StudyView):
    study = Availability
    hint = "Each hour of weather, or each sounding, is solved for the link in the sidebar, at its last range."
    shows_budget = True

    def inputs(self) -> list[Any]:
        self._files = controls.toolbar()
        self._add = controls.button("Add weather files", lambda: self.workspace.param.update(view="files"))
        self._example = controls.button("Use a made-up example", self._use_example, variant="text")
        self._listed: object = None
        return [self._files, *super().inputs()]

    def controls_of(self, key: Key, mark: OnPage) -> list[Any]:
        if key.name != "effects":
            return super().controls_of(key, mark)

        def chosen() -> set[str]:
            try:
                names = checked_names(self.setting("effects") or None)
            except InputError:  # It came with a link, and a run says what is wrong with it.
                return set()
            return set(EFFECTS if names is None else names)

        def turn(name: str, on: bool) -> None:
            if on != (name in chosen()):
                names = [each for each in EFFECTS if each in chosen() ^ {name}]
                self.change("effects", "" if len(names) == len(EFFECTS) else ",".join(names) or "none")

        def follow(_: Any) -> None:
            for name, switch in switches.items():
                switch.value = name in chosen()

        switches = {
            name: controls.switch(label, name in chosen(), partial(turn, name))
            for name, label in EFFECTS.items()
        }
        self.workspace.param.watch(follow, "settings")
        return [controls.toolbar(*switches.values())]

    def _use_example(self) -> None:
        self.workspace.weather = {f"{MADE_UP}buoy-year.csv": read_weather(EXAMPLES / "buoy-year.csv").value}
        self.start()

    def refresh(self) -> None:
        if (weather := self.workspace.weather) is not self._listed:
            self._listed = weather
            files = files_in_use(self.workspace, "weather", "Weather files in use:", "time")
            self._files.objects = [self._add, *(files or [self._example])]
        super().refresh()
