"""Keep a result on the plots while the sliders move on."""

from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn

from dashboard.jobs import Job
from dashboard.widgets import controls
from dashboard.widgets.readouts import TextView
from dashboard.workspace import MAX_PINS, Workspace
from ductlab import solving
from ductlab.cases import Case, describe, unused_name

_LONGEST_NAME = 60


class Pins(pn.viewable.Viewer):
    """Lists the pinned cases and the curves from files, each with a button that removes it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._name = controls.text_box(
            "Name for a pin", help="Optional. It is shown in the legend.", max_length=_LONGEST_NAME
        )
        self._list = pn.Column(**controls.STRETCH)
        workspace.param.watch(self._show_list, ["pins", "overlays"])

    def _pin(self) -> None:
        scenario, name = self._workspace.scenario, self._name.value_input.strip()
        self._workspace.tasks.submit(Job("Pinning", lambda: solving.case(scenario), partial(self._add, name)))

    def _add(self, typed_name: str, case: Case) -> None:
        """A scenario is pinned once. Pinning it again can only rename it."""
        workspace, pins = self._workspace, self._workspace.pins
        index = next((at for at, pin in enumerate(pins) if pin.scenario == case.scenario), len(pins))
        if index >= MAX_PINS:
            workspace.report_error(f"You can pin at most {MAX_PINS} results. Remove one first.")
        elif typed_name or index == len(pins):
            before, after = pins[:index], pins[index + 1 :]
            taken = [pin.name for pin in (*before, *after)]
            name = typed_name or (describe(case.scenario) if case.name in taken else case.name)
            workspace.pins = [*before, replace(case, name=unused_name(name, taken)), *after]
            if self._name.value_input.strip() == typed_name:
                self._name.value = ""

    def _show_list(self, *_: Any) -> None:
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
            help = "Set the controls to the values of this pin."
            buttons.insert(0, controls.button("Open", lambda: workspace.load(item.scenario), help, **compact))
        else:
            buttons.insert(0, controls.button("Check this curve", partial(self._check, item.name), **compact))
        return pn.Row(TextView(item.name, align="center"), *buttons, **controls.STRETCH)

    def _check(self, name: str) -> None:
        self._workspace.param.update(view="check", settings=self._workspace.settings | {"check_curve": name})

    def __panel__(self) -> Any:
        help = "Keep these curves on the plots, to compare them with other settings."
        pin = controls.button("Pin", self._pin, help, icon="push_pin", margin=(5, 10, 5, 0))
        return pn.Column(pn.Row(self._name, pin, **controls.STRETCH), self._list, **controls.STRETCH)
