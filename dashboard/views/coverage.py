"""Coverage: one radial for each bearing from the transmitter."""

from functools import partial
from typing import Any

from dashboard.views.path_map import elevation_buttons
from dashboard.views.study import StudyView
from ductlab.studies.coverage.presenter import clicked_scenario
from ductlab.studies.coverage.study import Coverage

_MAPS = ("coverage_map", "coverage_ground")


class CoverageView(StudyView):
    study = Coverage
    hint = (
        "Each azimuth is the link in the sidebar, from the transmitter's position under Path. "
        "Click the map to open a radial in Compare."
    )
    shows_budget = True

    def inputs(self) -> list[Any]:
        radius = self.setting_box("radius_km", "Out to (km)", "Empty for the last range.")
        return [*super().inputs(), radius, *elevation_buttons(self.workspace)]

    def on_tap(self, figure: str, x: float, y: float) -> None:
        if figure in _MAPS and self.result is not None:
            shown = self.study.redrawn(self.result, self.workspace.scenario)
            self.open_in_compare(partial(clicked_scenario, shown, x, y))
