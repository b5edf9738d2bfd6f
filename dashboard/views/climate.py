"""Climate: from buoy weather to the link's availability."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import xarray as xr

from dashboard.views.study import LONGEST_STUDY_SECONDS, StudyView, scheduler
from dashboard.widgets import controls
from dashboard.widgets.editors import KeysEditor
from dashboard.widgets.file_reading import FileReading
from dashboard.widgets.readouts import TextView
from ductlab.presenters.climate import blocks as climate_blocks
from ductlab.report.content import Block
from ductlab.studies import climate
from seapath import InputError
from seapath.atmosphere.weather import Weather
from seapath.bundled import EXAMPLES
from seapath.fields import keys_of
from seapath.link import Budget
from seapath.readers.weather import read_weather

_MOST_FILES = 24
_SENSORS = {name: keys_of(Weather)[name] for name in ("wind_height_m", "air_height_m")}


class ClimateView(StudyView):
    label = "Climate"
    follows = ("scenario",)

    def build(self) -> None:
        self._drawn: tuple[int, Budget] | None = None
        self._files: dict[str, FileReading] = {}
        self._file_list = pn.Column(**controls.STRETCH)
        self._sensors = {
            name: controls.text_box(
                key.labelled, f"{key.default:g}", f"{key.help} Buoy files do not state it.", width=190
            )
            for name, key in _SENSORS.items()
        }
        self._budget = KeysEditor(
            self.workspace, "budget", skip=["enabled"], layout=controls.toolbar(), width=170
        )
        hint = TextView(
            "Drop NDBC standard meteorological files, gzipped or not, or a CSV of the same quantities. "
            "Each hour is solved with the PE for the sidebar's link, at its last range. The page runs up to "
            f"{LONGEST_STUDY_SECONDS / 60:g} minutes of work; use ductlab climate for more."
        )
        example = EXAMPLES / "buoy.csv"
        inputs = controls.toolbar(
            *self._sensors.values(),
            controls.button(
                "Use a made-up example", lambda: self._add(example.name, example.read_bytes()), variant="text"
            ),
            controls.button("Clear the files", self._clear, variant="text"),
        )
        drop = controls.DropZone(self._add, multiple=True, css_classes=["drop-weather"])
        self.layout.objects = [
            hint,
            drop,
            self._file_list,
            inputs,
            self._budget,
            self.study_controls(),
            self.output,
        ]

    def _add(self, name: str, content: bytes) -> None:
        if len(self._files) >= _MOST_FILES:
            self.workspace.complain(
                f"The page takes {_MOST_FILES} files at a time; use ductlab climate for more."
            )
            return
        self._files[name] = FileReading(name, content, read_weather, lambda _: None)
        self._file_list.objects = list(self._files.values())

    def _clear(self) -> None:
        self._files.clear()
        self._file_list.objects = []

    def refresh(self) -> None:
        budget = self.workspace.scenario.budget
        self._budget.show(budget)
        if self._drawn != (id(self.result), budget):
            super().refresh()

    def plan(self) -> tuple[Callable[[], float], Callable[[], xr.Dataset]]:
        observations = [
            file.reading.value.assign_attrs(source=name) for name, file in self._files.items() if file.reading
        ]
        if not observations:
            raise InputError(
                "The climate study needs a weather file that could be read. Drop one on this tab."
            )
        heights: dict[str, Any] = {
            name: controls.number_in(box, _SENSORS[name].limits) or _SENSORS[name].default
            for name, box in self._sensors.items()
        }
        # From here on the threshold matters, so Compare shows it too.
        self.workspace.edit({"budget.enabled": True})
        scenario = self.workspace.scenario
        return (
            partial(climate.estimate_seconds, scenario, observations, **heights),
            partial(climate.climate, scenario, observations, **heights, scheduler=scheduler()),
        )

    def current_result(self) -> xr.Dataset:
        return climate.with_budget(super().current_result(), self.workspace.scenario.budget)

    def presentation(self, result: xr.Dataset) -> Callable[[], list[Block]]:
        budget = self.workspace.scenario.budget
        return lambda: climate_blocks(climate.with_budget(result, budget))

    def show(self, blocks: list[Block]) -> None:
        self._drawn = id(self.result), self.workspace.scenario.budget
        super().show(blocks)
