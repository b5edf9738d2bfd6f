"""Where rays hold: rays minus the PE, over range and height."""

from functools import partial
from typing import Any, ClassVar

from dashboard.views import range_picker
from dashboard.views.rays_and_field import CEILING, ceiling_box, ceiling_m, open_cut
from dashboard.views.results import LiveView, Plan
from ductlab.figures.ray_paths import ceiling_for
from ductlab.studies import error_map


class ErrorMapView(LiveView):
    key, tab, label = "error-map", "Rays and field", "Where rays hold"
    defaults: ClassVar = {**range_picker.DEFAULTS, CEILING: ""}

    def inputs(self) -> list[Any]:
        return [ceiling_box(self)]

    def plan(self) -> Plan:
        scenario = self.workspace.scenario
        problem = scenario, ceiling_m(self) or ceiling_for(scenario)
        return partial(error_map.estimate_seconds, *problem), partial(error_map.error_map, *problem)

    def on_tap(self, figure: str, x: float, y: float) -> None:
        open_cut(self, x)
