"""One visitor's page: the header, the sidebar and the tabs."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui
from panel.util import edit_readonly

from dashboard import address, exports
from dashboard.sidebar.sidebar import Sidebar
from dashboard.views.base import View
from dashboard.views.register import VIEWS
from dashboard.widgets import controls
from dashboard.widgets.navigation import Navigation
from dashboard.widgets.plots import plots_in
from dashboard.widgets.readouts import TextView
from dashboard.workspace import Workspace
from ductlab.figures.palette import BRAND
from ductlab.report.content import Text

_THEME = {
    "palette": {"primary": {"main": BRAND}},
    "typography": {"fontSize": 13, "button": {"textTransform": "none"}},
}
_FLUSH_MS = 1000
_HEADER_MENU_THEME = {"palette": {"background": {"paper": BRAND}}}
_DOWNLOADS = {
    "Whole study, to open again": exports.study_file,
    "Scenario (TOML)": exports.scenario_file,
    "Results (CSV)": exports.csv_file,
    "Results (netCDF)": exports.netcdf_file,
}


class Dashboard(pn.viewable.Viewer):
    def __init__(self) -> None:
        super().__init__()
        self._workspace = workspace = Workspace(
            VIEWS, {key for view in VIEWS.values() for key in view.defaults}
        )
        address.open_query(workspace, pn.state.session_args)
        address.follow(workspace)
        address.keep_through_reload(workspace)

        # A closed view keeps its results, but leaves the page, since Bokeh lays out hidden plots too.
        self._views: dict[str, View] = {}
        self._holder = pn.Column(**controls.STRETCH)
        tabs = {
            tab: {name: view.label for name, view in VIEWS.items() if view.tab == tab}
            for tab in dict.fromkeys(view.tab for view in VIEWS.values())
        }
        self._tabs = Navigation(workspace, tabs)
        self._problems = TextView(
            *workspace.problems, tone="error", styles={"position": "sticky", "top": "0", "z-index": "10"}
        )
        workspace.param.watch(lambda event: self._problems.show(Text(event.new, "error")), "problems")

        self._open_view()
        workspace.param.watch(self._open_view, "view")
        workspace.param.watch(self._refresh, list({name for view in VIEWS.values() for name in view.follows}))

    def _view(self, name: str) -> View:
        if name not in self._views:
            self._views[name] = VIEWS[name](self._workspace, self._export_report)
        return self._views[name]

    def _open_view(self, *_: Any) -> None:
        name = self._workspace.browser.view = self._workspace.view
        view = self._view(name)
        # The browser forgets a model that nothing refers to, and the axes hold the visitor's zoom.
        plots = [plot for each in self._views.values() for plot in plots_in(each.layout)]
        self._holder.tags = [axis for plot in plots for axis in (plot.x_range, plot.y_range)]
        self._holder.objects = [view]
        view.refresh()

    def _refresh(self, *events: Any) -> None:
        view = self._views.get(self._workspace.view)
        if view and any(event.name in view.follows for event in events):
            view.refresh()

    def _export_report(self) -> None:
        visited = [name for name in VIEWS if name in self._views or name in self._workspace.results]
        exports.report(self._workspace, (self._view(name).report_sections() for name in visited))

    def _header(self) -> Any:
        on_dark: dict[str, Any] = {
            "variant": "outlined",
            "size": "small",
            "align": "center",
            "margin": (0, 4),
        }
        on_dark["sx"] = {"color": "white", "borderColor": "#ffffff80"}
        downloads = pmui.MenuButton(
            label="Download",
            items=[{"label": label} for label in _DOWNLOADS],
            theme_config=_HEADER_MENU_THEME,
            **on_dark,
        )
        downloads.on_click(lambda item: _DOWNLOADS[item["label"]](self._workspace))
        report = controls.button(
            "Report", self._export_report, "Save this study as one HTML file.", icon="description", **on_dark
        )
        tagline = pmui.Typography(
            "Rays and waves over the sea",
            margin=(0, 0, 0, 16),
            align="center",
            sx={"color": "#c5d6e6", "display": {"xs": "none", "md": "block"}},
        )
        return pn.Row(tagline, pn.layout.HSpacer(), downloads, report, **controls.STRETCH)

    def __panel__(self) -> Any:
        workspace = self._workspace
        busy = [runner.busy for runner in (workspace.plotting, workspace.tasks)]
        page = pmui.Page(
            title="Ductlab",
            header=[self._header()],
            sidebar=[Sidebar(workspace)],
            main=[
                pn.Column(
                    workspace.browser,
                    self._problems,
                    self._tabs,
                    self._holder,
                    *busy,
                    **controls.STRETCH,
                )
            ],
            sidebar_width=290,
            theme_config=_THEME,
            theme_toggle=False,
            dark_theme=False,
            busy_indicator=None,
            site_url="",
            sx={"& .MuiToolbar-root": {"minHeight": 48}, "& .title": {"fontSize": 22}},
        )
        # Panel's busy flag is one for the whole server, so it would redraw every page on anybody's click.
        with edit_readonly(page):
            page.busy = False
        pn.state.curdoc.add_periodic_callback(workspace.browser.flush, _FLUSH_MS)
        # On a phone the sidebar would cover the page.
        close = partial(pn.state.onload, lambda: page.param.update(sidebar_open=False))
        workspace.browser.param.watch(lambda _: close(), "narrow")
        return page
