"""One visitor's page: the header, the sidebar and the tabs."""

from collections.abc import Callable
from functools import partial
from typing import Any, cast

import panel as pn
import panel_material_ui as pmui
from panel.util import edit_readonly

from dashboard import address, exports
from dashboard.history import Action, as_part_of
from dashboard.reloading import Keeper
from dashboard.sidebar.sidebar import Sidebar
from dashboard.views.base import View
from dashboard.views.rays_and_field import RaysAndFieldView
from dashboard.views.register import VIEWS
from dashboard.views.study import StudyView
from dashboard.widgets import controls
from dashboard.widgets.navigation import Navigation
from dashboard.widgets.readouts import TextView
from dashboard.workspace import Workspace
from ductlab.figures.palette import BRAND
from ductlab.report.content import Text
from seapath import InputError

_THEME = {
    "palette": {"primary": {"main": BRAND}},
    "typography": {"fontSize": 13, "button": {"textTransform": "none"}},
    "components": {
        "MuiTooltip": {
            # A tooltip would otherwise stay under the pointer, and cover the next button.
            "defaultProps": {"disableInteractive": True},
            "styleOverrides": {"tooltip": {"fontSize": 13, "fontWeight": 400, "backgroundColor": "#616161"}},
        }
    },
}
_HEARTBEAT_MS = 1000
_HEADER_MENU_THEME = {"palette": {"background": {"paper": BRAND}}}
_DOWNLOADS: dict[str, Callable[[Workspace], None]] = {
    "Whole study, to open again": exports.study_file,
    "Scenario (TOML)": exports.scenario_file,
    "Results (CSV)": partial(exports.result_file, "Writing CSV", ".csv"),
    "Results (netCDF)": partial(exports.result_file, "Writing netCDF", ".nc"),
}


def _icon_button(label: str, icon: str, **params: Any) -> Any:
    style = {"color": "white", "&.Mui-disabled": {"color": "#ffffff55"}}
    return pmui.IconButton(
        icon=icon, description=label, size="small", margin=0, width=36, align="center", sx=style, **params
    )


class Dashboard(pn.viewable.Viewer):
    def __init__(self) -> None:
        super().__init__()
        with as_part_of(Action(undoable=False)):
            self._build()

    def _build(self) -> None:
        self.workspace = workspace = Workspace(
            VIEWS, {key for view in VIEWS.values() for key in view.defaults}
        )
        address.open_query(workspace, pn.state.session_args)
        address.follow(workspace)
        self._keeper = Keeper(workspace)
        workspace.browser.on(
            "shortcut", lambda name: workspace.undo() if name == "undo" else workspace.redo()
        )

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
        workspace.param.watch(
            self._refresh, ["retry", *{name for view in VIEWS.values() for name in view.follows}]
        )

    def _view(self, name: str) -> View:
        if name not in self._views:
            self._views[name] = VIEWS[name](self.workspace, self._export_report)
        return self._views[name]

    def _open_view(self, *_: Any) -> None:
        name = self.workspace.browser.view = self.workspace.view
        self.workspace.opened_views = sorted({*self.workspace.opened_views, name})
        view = self._view(name)
        self._holder.objects = [view]
        view.refresh()

    def _refresh(self, *events: Any) -> None:
        view = self._views.get(self.workspace.view)
        if view and any(event.name in (*view.follows, "retry") for event in events):
            view.refresh()

    def reported_views(self) -> list[str]:
        """The studies that were run, and the views that were opened or that the link has settings for."""
        workspace = self.workspace
        # Of the views that share a setting, the first stands for it.
        described = {
            next(name for name in VIEWS if key in VIEWS[name].defaults) for key in workspace.settings
        }
        wanted = {*described, *workspace.opened_views}
        return [
            name
            for name in VIEWS
            if name in (workspace.results if issubclass(VIEWS[name], StudyView) else wanted)
        ]

    def _export_report(self) -> None:
        try:
            rays_to = cast(RaysAndFieldView, self._view(RaysAndFieldView.key)).range_and_ceiling()
        except InputError as error:
            self.workspace.report_error(f"The report was not written. Under {RaysAndFieldView.tab}: {error}")
            return
        exports.report(
            self.workspace, (self._view(name).report_sections() for name in self.reported_views()), rays_to
        )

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
        downloads.on_click(lambda item: _DOWNLOADS[item["label"]](self.workspace))
        report = controls.button(
            "Report", self._export_report, "Save this study as one HTML file.", icon="description", **on_dark
        )
        tagline = pmui.Typography(
            "Rays and waves over the sea",
            margin=(0, 0, 0, 16),
            align="center",
            sx={"color": "#c5d6e6", "display": {"xs": "none", "md": "block"}},
        )
        history = self.workspace.history.param
        undo = _icon_button("Undo (Ctrl+Z)", "undo", disabled=history.can_undo.rx.not_())
        redo = _icon_button("Redo (Ctrl+Y)", "redo", disabled=history.can_redo.rx.not_())
        undo.on_click(lambda _: self.workspace.undo())
        redo.on_click(lambda _: self.workspace.redo())
        items = [tagline, pn.layout.HSpacer(), undo, redo, downloads, report]
        if pn.state.user:
            items.append(_icon_button("Sign out", "logout", href=pn.state.curdoc.session_context.logout_url))
        return pn.Row(*items, **controls.STRETCH)

    def __panel__(self) -> Any:
        workspace = self.workspace
        busy = [runner.busy for runner in (workspace.plotting, workspace.tasks, self._keeper.restoring)]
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
                    self._keeper.storage,
                    **controls.STRETCH,
                )
            ],
            sidebar_width=290,
            sidebar_open="Mobi" not in pn.state.headers.get("User-Agent", ""),
            theme_config=_THEME,
            theme_toggle=False,
            dark_theme=False,
            busy_indicator=None,
            site_url="",
            sx={
                "& .MuiToolbar-root": {"minHeight": 48},
                "& .title": {"fontSize": 22, "display": {"xs": "none", "sm": "block"}},
            },
        )
        # Panel's busy flag is one for the whole server, so it would redraw every page on anybody's click.
        with edit_readonly(page):
            page.busy = False
        pn.state.curdoc.add_periodic_callback(workspace.browser.send_heartbeat, _HEARTBEAT_MS)
        # The sidebar would cover a narrow window. A phone says what it is sooner, in its request.
        close = partial(pn.state.onload, lambda: page.param.update(sidebar_open=False))
        workspace.browser.param.watch(lambda _: close(), "narrow")
        return page
