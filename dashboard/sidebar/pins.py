"""Keep a result on the plots while the sliders move on."""

from typing import Any

import panel as pn

from dashboard.jobs import Job
from dashboard.widgets import controls
from dashboard.widgets.readouts import TextView
from dashboard.workspace import MAX_PINS, Workspace
from ductlab import solving
from ductlab.cases import Case

_LONGEST_NAME = 60


class Pins(pn.viewable.Viewer):
    """Lists the pinned cases and the curves from files, each with a button that removes it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._name = controls.text_box(
            "Name for a pin", help="Optional. Shown in the legend.", max_length=_LONGEST_NAME
        )
        self._list = pn.Column(**controls.STRETCH)
        workspace.param.watch(self._list_them, ["pins", "overlays"])

    def _pin(self) -> None:
        workspace = self._workspace
        if len(workspace.pins) >= MAX_PINS:
            workspace.report_error(f"The plots hold {MAX_PINS} pins. Remove one first.")
            return
        scenario, name = workspace.scenario, self._name.value_input.strip()
        self._name.value = ""
        workspace.tasks.submit(Job("Pinning", lambda: solving.case(scenario, name=name), self._keep))

    def _keep(self, case: Case) -> None:
        self._workspace.pins = [*self._workspace.pins, case][:MAX_PINS]

    def _list_them(self, *_: Any) -> None:
        self._list.objects = [
            self._row(group, item)
            for group in ("pins", "overlays")
            for item in getattr(self._workspace, group)
        ]

    def _row(self, group: str, item: Any) -> Any:
        workspace = self._workspace

        def remove() -> None:
            setattr(workspace, group, [other for other in getattr(workspace, group) if other is not item])

        compact: dict[str, Any] = {"variant": "text", "margin": 0}
        buttons = [controls.button("Remove", remove, **compact)]
        if isinstance(item, Case):
            buttons.insert(
                0,
                controls.button(
                    "Open", lambda: workspace.load(item.scenario), "Go back to its inputs.", **compact
                ),
            )
        return pn.Row(TextView(item.name, align="center"), *buttons, **controls.STRETCH)

    def __panel__(self) -> Any:
        pin = controls.button(
            "Pin", self._pin, "Keep this result on the plots.", icon="push_pin", margin=(5, 10, 5, 0)
        )
        return pn.Column(pn.Row(self._name, pin, **controls.STRETCH), self._list, **controls.STRETCH)
