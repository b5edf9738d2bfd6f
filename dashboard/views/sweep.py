"""Sweep: heat maps over two keys of the scenario."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import xarray as xr

from dashboard.views.study import StudyView
from dashboard.widgets import controls
from ductlab.report.content import Block
from ductlab.studies.options import VALUES_HELP
from ductlab.studies.sweep.axes import numeric_keys
from ductlab.studies.sweep.presenter import blocks
from ductlab.studies.sweep.study import PAGE_AXES, Sweep, axis_key, cell_scenario
from seapath import Scenario
from seapath.errors import TooLargeError

#: Cases times ranges: about 100 MB of result, which the visitor's session holds and can download.
_MAX_POINTS = 6_000_000
_MAX_CASES = 2500
_MEASURES = {"Share of the ranges": "share", "Range": "range"}
_NO_KEY = {controls.UNCHOSEN: ""}


def _axis_options(scenario: Scenario) -> dict[str, str]:
    """Dotted keys by their label."""
    options = {}
    for path, key in numeric_keys(scenario).items():
        label = key.labelled
        options[f"{label}, {path.partition('.')[0]}" if label in options else label] = path
    return options


class SweepView(StudyView):
    study = Sweep
    hint = "Everything else comes from the sidebar. Click a cell to open it in Compare."
    starts_unasked = True
    drawing_settings = ("sweep_range_km", "sweep_measure")

    def inputs(self) -> list[Any]:
        self._selects, inputs = {}, []
        for axis, side in PAGE_AXES.items():
            choose, help = partial(self._choose, axis), "Any number of the scenario."
            self._selects[axis] = controls.select(f"{side} axis", _NO_KEY, "", choose, help, width=190)
            inputs += [self._selects[axis], self.setting_box(f"{axis}_values", f"{side} values", VALUES_HELP)]
        return [
            *inputs,
            *super().inputs(),
            self.setting_box("sweep_range_km", "Loss at (km)", "Empty for the last range. Needs no new run."),
            self.setting_select("sweep_measure", "Agreement as", _MEASURES),
        ]

    def _key_of(self, axis: str) -> str:
        return axis_key(self.setting(axis), self.workspace.scenario) or ""

    def _choose(self, axis: str, key: str) -> None:
        if key and key != self._key_of(axis):
            self.change(axis, key)

    def refresh(self) -> None:
        keys = _axis_options(self.workspace.scenario)
        for axis, select in self._selects.items():
            options = keys if (key := self._key_of(axis)) else _NO_KEY | keys
            if (select.options, select.value) != (options, key):
                select.param.update(options=options, value=key)
        super().refresh()

    def study_now(self) -> Any:
        study = super().study_now()
        cases = math.prod(len(axis.values) for axis in study.axes)
        if cases > (most := min(_MAX_CASES, _MAX_POINTS // study.scenario.range.count)):
            raise TooLargeError(
                f"This sweep has {cases:,} cases, and the page's limit at this range step is "
                f"{most:,}. Vary fewer values, raise the range step, or run it with ductlab sweep."
            )
        return study

    def _range_km(self) -> float | None:
        if self.result is None:
            return None
        first_km, last_km = self.result["range"].values[[0, -1]] / 1000
        return self.number("sweep_range_km", (first_km, last_km))

    def presentation(self) -> Callable[[xr.Dataset], list[Block]]:
        return partial(blocks, range_km=self._range_km(), by_range=self.setting("sweep_measure") == "range")

    def download_now(self, suffix: str) -> Callable[[], xr.Dataset]:
        """The CSV is for the range that is shown. Every range would be more rows than a spreadsheet holds."""
        result, range_km = self.result_now(), self._range_km()
        if suffix != ".csv":
            return result
        return lambda: (
            result().sel(range=[1000 * range_km], method="nearest") if range_km else result().isel(range=[-1])
        )

    def on_tap(self, figure: str, x: float, y: float) -> None:
        if (result := self.result) is None:
            return
        indices = dict(zip(result["failure"].dims, (round(x), round(y)), strict=True))
        if all(0 <= index < result.sizes[dimension] for dimension, index in indices.items()):
            cell = {str(dimension): float(result[dimension][index]) for dimension, index in indices.items()}
            self.open_in_compare(partial(cell_scenario, result, cell))
