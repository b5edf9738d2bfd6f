"""Sweep: heat maps over two keys of the scenario."""

from collections.abc import Callable
from functools import partial

import xarray as xr

from dashboard.views.study import LONGEST_STUDY_SECONDS, StudyView, scheduler
from dashboard.widgets import controls
from dashboard.widgets.readouts import TextView
from ductlab.presenters.sweep import blocks as sweep_blocks
from ductlab.report.content import Block
from ductlab.studies import sweep
from seapath import InputError, Scenario
from seapath.errors import TooLargeError

#: Cases times ranges: about 100 MB of result, which the visitor's session holds and can download.
_MOST_POINTS = 6_000_000
_MOST_CASES = 2500
_FIRST_AXES = {"link.frequency_ghz": "1:12:1", "atmosphere.duct_height_m": "0:30:2"}
_SPARE_AXIS = "link.rx_height_m"


def _axis_options(scenario: Scenario) -> dict[str, str]:
    """Dotted keys by their label. A station's keys say which station."""
    options = {}
    for path, key in sweep.numeric_keys(scenario).items():
        station = f", station {int(path.split('.')[2]) + 1}" if ".stations." in path else ""
        label = key.labelled + station
        options[f"{label}, {path.partition('.')[0]}" if label in options else label] = path
    return options


class SweepView(StudyView):
    label = "Sweep"
    follows = ("scenario",)

    def build(self) -> None:
        self._drawn: tuple[int, str] | None = None
        options = _axis_options(self.workspace.scenario)
        self._axes = [
            (
                controls.select(
                    f"{side} axis",
                    options,
                    key if key in options.values() else _SPARE_AXIS,
                    lambda _: None,
                    "Any number of the scenario.",
                    width=215,
                ),
                controls.text_box(
                    f"{side} values", values, "A list such as 1.5, 4.5, or start:stop:step.", width=160
                ),
            )
            for side, (key, values) in zip(("Horizontal", "Vertical"), _FIRST_AXES.items(), strict=True)
        ]
        self._range = controls.text_box(
            "Loss at (km)", help="Empty for the last range. Needs no new run.", width=140
        )
        self._range.param.watch(lambda _: self.refresh(), "value")
        hint = TextView(
            "Everything else comes from the sidebar. Click a cell to open it in Compare. The page runs up to "
            f"{_MOST_CASES:,} cases and {LONGEST_STUDY_SECONDS / 60:g} minutes of work; "
            "use ductlab sweep for more."
        )
        inputs = controls.toolbar(*(widget for axis in self._axes for widget in axis), self._range)
        self.layout.objects = [inputs, hint, self.study_controls(), self.output]

    def refresh(self) -> None:
        options = _axis_options(self.workspace.scenario)
        for select, _ in self._axes:
            if select.options != options:
                kept = select.value if select.value in options.values() else _SPARE_AXIS
                select.param.update(options=options, value=kept)
        if self._drawn != (id(self.result), self._range.value):
            super().refresh()

    def plan(self) -> tuple[Callable[[], float], Callable[[], xr.Dataset]]:
        scenario = self.workspace.scenario
        vary = {select.value: sweep.parse_values(values.value_input) for select, values in self._axes}
        if len(vary) < len(self._axes):
            raise InputError("Choose a different key for each axis.")
        first, second = map(len, vary.values())
        most = min(_MOST_CASES, _MOST_POINTS // scenario.range.count)
        if first * second > most:
            raise TooLargeError(
                f"This sweep has {first * second:,} cases, and the page's limit at this range step is "
                f"{most:,}. Vary fewer values, raise the range step, or run it with ductlab sweep."
            )
        return partial(sweep.estimate_seconds, scenario, vary), partial(
            sweep.sweep, scenario, vary, scheduler=scheduler()
        )

    def presentation(self, result: xr.Dataset) -> Callable[[], list[Block]]:
        first_km, last_km = result["range"].values[[0, -1]] / 1000
        return partial(sweep_blocks, result, controls.number_in(self._range, (first_km, last_km)) or last_km)

    def show(self, blocks: list[Block]) -> None:
        self._drawn = id(self.result), self._range.value
        super().show(blocks)

    def on_tap(self, figure: str, x: float, y: float) -> None:
        result = self.current_result()
        indices = dict(zip(result["failure"].dims, (round(x), round(y)), strict=True))
        if all(0 <= index < result.sizes[dimension] for dimension, index in indices.items()):
            cell = {str(dimension): float(result[dimension][index]) for dimension, index in indices.items()}
            try:
                self.workspace.load(sweep.cell_scenario(result, cell))
                self.workspace.view = "compare"
            except InputError as error:
                self.workspace.complain(error)
