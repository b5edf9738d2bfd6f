"""Sweep: heat maps over two keys of the scenario."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

import xarray as xr

from dashboard.views.results import LONGEST_STUDY_SECONDS, Plan
from dashboard.views.study import StudyView, scheduler
from dashboard.widgets import controls
from dashboard.widgets.readouts import TextView
from ductlab.presenters.sweep import blocks
from ductlab.report.content import Block
from ductlab.studies import sweep
from pe_compare.methods import METHODS
from seapath import InputError, Scenario
from seapath.errors import TooLargeError

#: Cases times ranges: about 100 MB of result, which the visitor's session holds and can download.
_MAX_POINTS = 6_000_000
_MAX_CASES = 2500
_SPARE_AXIS = "link.rx_height_m"
_AXES = {"sweep_x": "Horizontal", "sweep_y": "Vertical"}
_MEASURES = {"Share of the ranges": "share", "Range": "range"}
_PAIRS = {
    f"{METHODS[first].label} and {METHODS[second].label}": f"{first},{second}"
    for first, second in (("rays", "pe"), ("p452", "total"), ("pe", "total"))
}


def _axis_options(scenario: Scenario) -> dict[str, str]:
    """Dotted keys by their label. A station's keys say which station."""
    options = {}
    for path, key in sweep.numeric_keys(scenario).items():
        station = f", station {int(path.split('.')[2]) + 1}" if ".stations." in path else ""
        label = key.labelled + station
        options[f"{label}, {path.partition('.')[0]}" if label in options else label] = path
    return options


class SweepView(StudyView):
    key, tab, label = "sweep", "Sweep", "Sweep"
    redrawn_for = ("title", "sweep_range_km", "sweep_measure")
    defaults: ClassVar = {
        "sweep_x": "link.frequency_ghz",
        "sweep_x_values": "1:12:1",
        "sweep_y": "atmosphere.duct_height_m",
        "sweep_y_values": "0:30:2",
        "sweep_methods": "rays,pe",
        "sweep_range_km": "",
        "sweep_measure": "share",
    }

    def build(self) -> None:
        options = _axis_options(self.workspace.scenario)
        self._selects, inputs = {}, []
        for axis, side in _AXES.items():
            choose, help = partial(self.change, axis), "Any number of the scenario."
            self._selects[axis] = controls.select(
                f"{side} axis", options, self._key_of(axis, options), choose, help, width=190
            )
            help = "A list such as 1.5, 4.5, or start:stop:step."
            inputs += [self._selects[axis], self.setting_box(f"{axis}_values", f"{side} values", help, 150)]
        inputs += [
            self.setting_select("sweep_methods", "Methods", _PAIRS, width=150),
            self.setting_box(
                "sweep_range_km", "Loss at (km)", "Empty for the last range. Needs no new run.", 125
            ),
            self.setting_select("sweep_measure", "Agreement as", _MEASURES),
        ]
        hint = TextView(
            "Everything else comes from the sidebar. Click a cell to open it in Compare. The page runs up to "
            f"{_MAX_CASES:,} cases and {LONGEST_STUDY_SECONDS / 60:g} minutes of work; "
            "use ductlab sweep for more."
        )
        self.layout.objects = [controls.toolbar(*inputs), hint, self.study_controls(), self.output]
        self.start_if_quick()

    def _key_of(self, axis: str, options: dict[str, str]) -> str:
        return self.setting(axis) if self.setting(axis) in options.values() else _SPARE_AXIS

    def refresh(self) -> None:
        options = _axis_options(self.workspace.scenario)
        for axis, select in self._selects.items():
            if (select.options, select.value) != (options, self._key_of(axis, options)):
                select.param.update(options=options, value=self._key_of(axis, options))
        super().refresh()

    def plan(self) -> Plan:
        scenario, methods = self.workspace.scenario, self.setting("sweep_methods")
        vary = {
            select.value: sweep.parse_values(self.setting(f"{axis}_values"))
            for axis, select in self._selects.items()
        }
        if len(vary) < len(_AXES):
            raise InputError("Choose a different key for each axis.")
        first, second = map(len, vary.values())
        most = min(_MAX_CASES, _MAX_POINTS // scenario.range.count)
        if first * second > most:
            raise TooLargeError(
                f"This sweep has {first * second:,} cases, and the page's limit at this range step is "
                f"{most:,}. Vary fewer values, raise the range step, or run it with ductlab sweep."
            )
        run = partial(sweep.sweep, scenario, vary, methods, scheduler=scheduler())
        return partial(sweep.estimate_seconds, scenario, vary, methods), run

    def presentation(self) -> Callable[[xr.Dataset], list[Block]]:
        first_km, last_km = self.result_now()()["range"].values[[0, -1]] / 1000
        range_km = self.number("sweep_range_km", (first_km, last_km))
        return partial(blocks, range_km=range_km, by_range=self.setting("sweep_measure") == "range")

    def on_tap(self, figure: str, x: float, y: float) -> None:
        result = self.result_now()()
        indices = dict(zip(result["failure"].dims, (round(x), round(y)), strict=True))
        if all(0 <= index < result.sizes[dimension] for dimension, index in indices.items()):
            cell = {str(dimension): float(result[dimension][index]) for dimension, index in indices.items()}
            self.open_in_compare(partial(sweep.cell_scenario, result, cell))
