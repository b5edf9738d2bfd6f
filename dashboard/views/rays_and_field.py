"""Rays and field: the profile beside the ray fan, and the PE's coverage map."""

from functools import partial
from typing import ClassVar

import panel as pn
from bokeh.events import Tap

from dashboard.jobs import Job
from dashboard.views import range_picker
from dashboard.views.base import View
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from dashboard.widgets.plots import plot_pane
from dashboard.widgets.readouts import TableView, TextView, VerdictView
from ductlab import solving
from ductlab.figures import geometry, ray_paths
from ductlab.figures.drawing import Drawing
from ductlab.figures.render.chart import NARROW_PX, Chart, charts_of
from ductlab.report import summary, tables
from ductlab.report.content import Block, TextTable, Verdict
from seapath import InputError, Scenario
from seapath.results import notes_of

CEILING = "ceiling_m"
_CEILING_LIMITS_M = (1.0, 20_000.0)


def open_cut(view: View, range_km: float) -> None:
    """For a click on a side view, which may be beside its axes."""
    if 0 < range_km <= view.workspace.scenario.range.stop_km:
        range_picker.pick(view, range_km)
        view.workspace.view = "cut"


class _Request:
    """One refresh. The rays are drawn while the field is still being solved, and are traced only once."""

    def __init__(self, scenario: Scenario, range_km: float | None, ceiling_m: float | None) -> None:
        self._scenario, self._range_km, self._ceiling_m = scenario, range_km, ceiling_m

    def rays(self) -> tuple[Drawing, Drawing, TextTable, list[Block], Verdict]:
        scenario = self._scenario
        self._paths = traced = ray_paths.trace(scenario, self._range_km, self._ceiling_m)
        return (
            geometry.profile(scenario.atmosphere, traced.ceiling_m),
            geometry.ray_fan(scenario, traced),
            tables.eigenrays(traced.arrivals),
            summary.duct_blocks(scenario.atmosphere),
            Verdict("", notes=[*scenario.notes(), *notes_of(traced.arrivals)]),
        )

    def coverage(self, quantity: str, with_rays: bool) -> Drawing:
        field = solving.field(self._scenario, self._paths.ceiling_m)
        return geometry.coverage(self._scenario, field, self._paths, quantity, with_rays)


class RaysAndFieldView(View):
    key, tab, label = "rays", "Rays and field", "Rays and coverage"
    follows = ("scenario", "quantity", "settings")
    defaults: ClassVar = {**range_picker.DEFAULTS, CEILING: ""}

    def build(self) -> None:
        self._charts: dict[str, Chart] = {}
        self._with_rays = controls.switch(
            "Rays on the map", False, lambda _: self.refresh(), "Draw the rays over the PE's field."
        )
        tools = controls.toolbar(
            *range_picker.range_widgets(self, "Eigenrays to (km)", "Eigenray"),
            self.setting_box(CEILING, "Show up to (m)", "The top of the plots. Empty to have it chosen."),
            self._with_rays,
            self.quantity_switch(),
        )
        self._notes, self._eigenrays, self._ducts = VerdictView(), TableView(), BlocksView(self.workspace)
        # The side views stand in one column, so that their range axes line up.
        self._holders = {name: pn.Column(**controls.STRETCH) for name in ("profile", "ray_fan", "coverage")}
        profile, *side_views = self._holders.values()
        profile.param.update(sizing_mode=None, width=NARROW_PX + 12)
        plots = controls.wrapping_row(
            profile, pn.Column(*side_views, **controls.STRETCH, **controls.flexible(1, 420))
        )
        hint = TextView("Click the map for the loss against height at that range.")
        self.layout.objects = [tools, self._notes, plots, hint, self._ducts, self._eigenrays]

    def range_and_ceiling(self) -> tuple[float, float | None]:
        """The eigenrays' range in km, and the top of the plots in m. Raises `InputError`."""
        range_km = min(range_picker.range_km(self), self.workspace.scenario.range.stop_km)
        return range_km, self.number(CEILING, _CEILING_LIMITS_M)

    def refresh(self) -> None:
        workspace = self.workspace
        try:
            request = _Request(workspace.scenario, *self.range_and_ceiling())
        except InputError as error:
            workspace.report_not_drawn(error)
            return
        coverage = partial(request.coverage, workspace.quantity, self._with_rays.value)
        workspace.plotting.submit(
            Job("Tracing rays", request.rays, self._show_rays),
            Job("Solving the field", coverage, self._show_map),
        )

    def _show_rays(self, picture: tuple[Drawing, Drawing, TextTable, list[Block], Verdict]) -> None:
        profile, fan, eigenrays, ducts, notes = picture
        self._eigenrays.show(eigenrays)
        self._ducts.show(ducts)
        self._notes.show(notes)
        if self._charts:
            self._charts[profile.name].show(profile)
            self._charts[fan.name].show(fan)
        else:
            for chart in charts_of([[profile, fan]])[0]:
                self._add(chart)

    def _show_map(self, drawing: Drawing) -> None:
        if drawing.name in self._charts:
            self._charts[drawing.name].show(drawing)
        else:
            fan = self._charts["ray_fan"]
            chart = Chart(drawing, x_of=fan, y_of=fan)
            chart.plot.on_event(Tap, lambda tap: open_cut(self, tap.x))
            self._add(chart)

    def _add(self, chart: Chart) -> None:
        if not chart.drawing.narrow:
            chart.leave_room_for_colour_bar()
        self._charts[chart.drawing.name] = chart
        controls.fill(self._holders[chart.drawing.name], plot_pane(self.workspace, chart))
