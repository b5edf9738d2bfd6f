"""Rays and field: the profile beside the ray fan, and the PE's coverage map."""

from functools import partial
from typing import Any

import panel as pn

from dashboard.jobs import Job
from dashboard.views.base import View
from dashboard.widgets import controls
from dashboard.widgets.readouts import TableView, TextView
from ductlab import solving
from ductlab.figures import geometry, ray_paths
from ductlab.figures.chart import Chart, charts_of
from ductlab.figures.drawing import Drawing
from ductlab.report import tables
from ductlab.report.content import Text, TextTable
from seapath import InputError, Scenario
from seapath.fields import keys_of
from seapath.link import Range
from seapath.results import notes_of

_CEILING_LIMITS_M = (1.0, 10_000.0)


class _Request:
    """One refresh. The rays are drawn while the field is still being solved, and are traced only once."""

    def __init__(self, scenario: Scenario, range_km: float | None, ceiling_m: float | None) -> None:
        self._scenario, self._range_km, self._ceiling_m = scenario, range_km, ceiling_m

    def rays(self) -> tuple[Drawing, Drawing, TextTable, TextTable, Text]:
        scenario = self._scenario
        self._paths = traced = ray_paths.trace(scenario, self._range_km, self._ceiling_m)
        return (
            geometry.profile(scenario.atmosphere, traced.ceiling_m),
            geometry.ray_fan(scenario, traced),
            tables.eigenrays(traced.arrivals),
            tables.ducts(scenario.atmosphere),
            Text([*scenario.atmosphere.notes(), *notes_of(traced.arrivals)], "note"),
        )

    def coverage(self, quantity: str, with_rays: bool) -> Drawing:
        field = solving.field(self._scenario, self._paths.ceiling_m)
        return geometry.coverage(self._scenario, field, self._paths, quantity, with_rays)


class RaysAndFieldView(View):
    label = "Rays and field"
    follows = ("scenario", "quantity")

    def build(self) -> None:
        self._charts: dict[str, Chart] = {}
        self._range = controls.text_box(
            "Eigenrays to (km)", help="Where the rays are aimed. Empty for the last range.", width=190
        )
        self._slider = controls.Slider(
            start=0.1, end=60, step=0.1, value=60, show_value=False, size="small", width=170, align="center"
        )
        self._ceiling = controls.text_box(
            "Show up to (m)", help="Top of the plots. Empty to have it chosen.", width=170
        )
        self._slider.on_drag(lambda km: self._range.param.update(value=f"{km:.5g}"))
        for box in (self._range, self._ceiling):
            box.param.watch(self._retyped, "value")
        self._with_rays = controls.switch(
            "Rays on the map", False, lambda _: self.refresh(), "Draw the rays over the PE's field."
        )
        self._notes, self._eigenrays, self._ducts = TextView(tone="note"), TableView(), TableView()
        self._top, self._map = pn.Row(**controls.STRETCH), pn.Row(**controls.STRETCH)
        tools = controls.toolbar(
            self._range, self._slider, self._ceiling, self._with_rays, self.quantity_switch()
        )
        self.layout.objects = [tools, self._notes, self._top, self._map, self._eigenrays, self._ducts]

    def _retyped(self, _: Any) -> None:
        self.workspace.problems = []
        self.refresh()

    def refresh(self) -> None:
        workspace = self.workspace
        stop_km = workspace.scenario.range.stop_km
        try:
            range_km = controls.number_in(self._range, keys_of(Range)["stop_km"].limits)
            ceiling_m = controls.number_in(self._ceiling, _CEILING_LIMITS_M)
        except InputError as error:
            workspace.complain(error)
            return
        range_km = min(range_km or stop_km, stop_km)
        self._slider.move(range_km, start=stop_km / 200, end=stop_km, step=stop_km / 200)
        request = _Request(workspace.scenario, range_km, ceiling_m)
        workspace.plotting.submit(
            Job("Tracing rays", request.rays, self._show_rays),
            Job(
                "Solving the field",
                partial(request.coverage, workspace.quantity, self._with_rays.value),
                self._show_map,
            ),
        )

    def _show_rays(self, picture: tuple[Drawing, Drawing, TextTable, TextTable, Text]) -> None:
        profile, fan, eigenrays, ducts, notes = picture
        self._eigenrays.show(eigenrays)
        self._ducts.show(ducts)
        self._notes.show(notes)
        if self._charts:
            self._charts["profile"].show(profile)
            self._charts["fan"].show(fan)
        else:
            ((self._charts["profile"], self._charts["fan"]),) = charts_of([[profile, fan]])
            self._top.objects = [controls.plots(*(chart.plot for chart in self._charts.values()))]

    def _show_map(self, drawing: Drawing) -> None:
        if "map" in self._charts:
            self._charts["map"].show(drawing)
        else:
            fan = self._charts["fan"]
            self._charts["map"] = Chart(drawing, x_of=fan, y_of=fan)
            self._map.objects = [controls.plots(self._charts["map"].plot)]
