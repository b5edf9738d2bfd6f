"""The tabs, and the choice among the views that share one."""

from collections.abc import Mapping
from typing import Any

import panel as pn
import panel_material_ui as pmui

from dashboard.widgets import controls
from dashboard.workspace import Workspace

#: On a phone the tabs wrap, so that none is off the screen. Material's indicator cannot follow them.
_WRAPPING = {
    "& .MuiTabs-list, & .MuiTabs-flexContainer": {"flexWrap": "wrap"},
    "& .MuiTabs-indicator, & .MuiTabs-scrollButtons": {"display": "none"},
}
_TAB_STYLE = {
    "minHeight": 40,
    "& .MuiTab-root": {"minHeight": 40, "minWidth": 50, "px": 1.2},
    "& .Mui-selected": {"boxShadow": "inset 0 -2px"},
    **_WRAPPING,
}
_PILL_STYLE = {
    "minHeight": 28,
    "& .MuiTab-root": {"minHeight": 28, "minWidth": 0, "py": 0, "px": 1, "borderRadius": 14},
    "& .Mui-selected": {"backgroundColor": "#e1ecf5"},
    **_WRAPPING,
}


class Navigation(pn.viewable.Viewer):
    """`tabs` has, for each tab's label, its views' labels by their keys."""

    def __init__(self, workspace: Workspace, tabs: Mapping[str, Mapping[str, str]]) -> None:
        super().__init__()
        self._workspace, self._views = workspace, [dict(views) for views in tabs.values()]
        self._last_open = [next(iter(views)) for views in self._views]
        self._following = False
        style: dict[str, Any] = {"variant": "scrollable", **controls.STRETCH}
        self._tabs = pmui.TabMenu(
            items=list(tabs), margin=0, sx=_TAB_STYLE, **style, **controls.flexible(5, 560)
        )
        self._pills = pmui.TabMenu(
            items=[], margin=(6, 0), sx=_PILL_STYLE, **style, **controls.flexible(1, 505)
        )
        self._follow()
        workspace.param.watch(self._follow, "view")
        self._tabs.param.watch(lambda event: self._open(self._last_open[event.new]), "active")
        self._pills.param.watch(
            lambda event: self._open(list(self._views[self._tabs.active])[event.new or 0]), "active"
        )

    def _open(self, view: str) -> None:
        if not self._following:
            self._workspace.view = view

    def _follow(self, *_: Any) -> None:
        view = self._workspace.view
        tab, views = next((index, views) for index, views in enumerate(self._views) if view in views)
        self._last_open[tab], self._following = view, True
        try:
            self._tabs.active = tab
            self._pills.param.update(items=list(views.values()), visible=len(views) > 1)
            self._pills.active = list(views).index(view)  # apart, since the items set its bounds
        finally:
            self._following = False

    def __panel__(self) -> Any:
        return controls.wrapping_row(self._tabs, self._pills)
