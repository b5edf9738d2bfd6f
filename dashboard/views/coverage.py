"""Coverage: one radial for each bearing from the transmitter."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

import xarray as xr

from dashboard.views.path_map import elevation_buttons
from dashboard.views.results import Plan
from dashboard.views.study import StudyView, scheduler
from dashboard.widgets import controls
from dashboard.widgets.editors import KeysEditor
from dashboard.widgets.readouts import TextView
from ductlab.presenters.coverage import clicked_scenario
from ductlab.studies import coverage
from ductlab.studies.axes import parse_values
from pe_compare.methods import METHODS
from seapath import InputError
from seapath.link import Range
from seapath.schema.fields import keys_of

_MAPS = ("coverage_map", "coverage_ground")


class CoverageView(StudyView):
    key, tab, label = "coverage", "Map", "Coverage"
    defaults: ClassVar = {"azimuths": "0:355:5", "radius_km": "", "coverage_method": "total"}
    redrawn_for = ("title", "budget")
    exports = (*StudyView.exports, ("GeoTIFF", ".tif", "Save the loss as a map for a GIS."))

    def build(self) -> None:
        methods = {METHODS[name].label: name for name in ("total", "pe", "p452", "rays")}
        inputs = controls.toolbar(
            self.setting_box("azimuths", "Azimuths (°)", "A list, or start:stop:step.", 130),
            self.setting_box("radius_km", "Out to (km)", "Empty for the last range.", 130),
            self.setting_select("coverage_method", "Method", methods),
            *elevation_buttons(self.workspace),
        )
        self._budget = KeysEditor(self.workspace, "budget", layout=controls.toolbar(), width=150)
        hint = TextView(
            "Each azimuth is the sidebar's link from the transmitter's position, which is set under Path. "
            "Click the map to open a radial in Compare."
        )
        self.layout.objects = [hint, inputs, self.study_controls(), self.output, self._budget]

    def refresh(self) -> None:
        self._budget.show(self.workspace.scenario.budget)
        super().refresh()

    def plan(self) -> Plan:
        workspace = self.workspace
        if not (workspace.elevation and workspace.scenario.sites.tx):
            raise InputError(
                "Coverage needs the transmitter's position, under Path, and an elevation model from the "
                "Files tab. Or use the made-up islands."
            )
        radius_km = self.number("radius_km", keys_of(Range)["stop_km"].limits)
        scenario = workspace.scenario.updated({"range.stop_km": radius_km} if radius_km else {})
        azimuths, method = parse_values(self.setting("azimuths")), self.setting("coverage_method")
        problem = scenario, workspace.elevation, azimuths, method
        return (
            partial(coverage.estimate_seconds, *problem, choices=workspace.gap_answers),
            partial(coverage.coverage, *problem, choices=workspace.gap_answers, scheduler=scheduler()),
        )

    def _under_budget(self) -> xr.Dataset | None:
        return coverage.with_budget(super().result_now()(), self.workspace.scenario.budget)

    def result_now(self) -> Callable[[], xr.Dataset]:
        result = self._under_budget()
        return super().result_now() if result is None else lambda: result

    def is_outdated(self) -> bool:
        return super().is_outdated() or self._under_budget() is None

    def on_tap(self, figure: str, x: float, y: float) -> None:
        if figure in _MAPS:
            self.open_in_compare(partial(clicked_scenario, self.result_now()(), x, y))
