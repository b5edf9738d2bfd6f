"""One visitor's page: the header, the sidebar and the tabs."""

from typing import Any

import panel as pn
import panel_material_ui as pmui
from panel.util import edit_readonly

from dashboard import address, exports
from dashboard.sidebar.sidebar import Sidebar
from dashboard.views.base import View
from dashboard.views.register import VIEWS
from dashboard.widgets import controls
from dashboard.widgets.readouts import TextView
from dashboard.workspace import Workspace
from ductlab.figures.palette import BRAND
from ductlab.report.content import Text

_THEME = {
    "palette": {"primary": {"main": BRAND}},
    "typography": {"fontSize": 13, "button": {"textTransform": "none"}},
}
_HEADER_MENU_THEME = {"palette": {"background": {"paper": BRAND}}}
_DOWNLOADS = {
    "Scenario (TOML)": exports.scenario_file,
    "Results (CSV)": exports.csv_file,
    "Results (netCDF)": exports.netcdf_file,
}


class Dashboard(pn.viewable.Viewer):
    def __init__(self) -> None:
        super().__init__()
        self._workspace = workspace = Workspace()
        address.open_query(workspace, pn.state.session_args, VIEWS)
        address.follow(workspace)

        self._views: dict[str, View] = {}
        self._holders = {name: pn.Column(**controls.STRETCH) for name in VIEWS}
        # Tabs that are closed stay built and hidden, so they keep their zoom and come back at once.
        self._tabs = pmui.TabMenu(
            items=[view.label for view in VIEWS.values()],
            active=list(VIEWS).index(workspace.view),
            variant="scrollable",
            margin=0,
            sx={"minHeight": 40, "& .MuiTab-root": {"minHeight": 40}},
            **controls.STRETCH,
        )
        self._tabs.param.watch(lambda event: workspace.param.update(view=list(VIEWS)[event.new]), "active")
        self._problems = TextView(
            *workspace.problems, tone="error", styles={"position": "sticky", "top": "0", "z-index": "10"}
        )
        workspace.param.watch(lambda event: self._problems.show(Text(event.new, "error")), "problems")

        self._open_view()
        workspace.param.watch(self._open_view, "view")
        workspace.param.watch(self._refresh, list({name for view in VIEWS.values() for name in view.follows}))

    def _open_view(self, *_: Any) -> None:
        name = self._workspace.view
        if name not in self._views:
            self._views[name] = VIEWS[name](self._workspace, self._export_report)
            self._holders[name].objects = [self._views[name]]
        for other, holder in self._holders.items():
            holder.visible = other == name
        self._tabs.active = list(VIEWS).index(name)
        self._views[name].refresh()

    def _refresh(self, *events: Any) -> None:
        view = self._views.get(self._workspace.view)
        if view and any(event.name in view.follows for event in events):
            view.refresh()

    def _export_report(self) -> None:
        exports.report(self._workspace, (view.report_sections() for view in self._views.values()))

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
            "Rays and waves over the sea", margin=(0, 16), align="center", sx={"color": "#c5d6e6"}
        )
        return pn.Row(tagline, pn.layout.HSpacer(), downloads, report, **controls.STRETCH)

    def __panel__(self) -> Any:
        workspace = self._workspace
        busy = [runner.busy for runner in (workspace.plotting, workspace.errands)]
        page = pmui.Page(
            title="Ductlab",
            header=[self._header()],
            sidebar=[Sidebar(workspace)],
            main=[
                pn.Column(
                    self._problems,
                    self._tabs,
                    *self._holders.values(),
                    workspace.browser,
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
        return page
