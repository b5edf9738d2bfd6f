"""What the page needs of a view."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import panel as pn

from dashboard.widgets import controls
from dashboard.workspace import METHOD_SWITCHES, Workspace
from ductlab.report.content import ReportSection
from pe_compare.methods import METHODS, Method
from seapath.glossary import defined
from seapath.schema.messages import quoted


class View(pn.viewable.Viewer):
    """Built when it is first opened, and refreshed only while it is the open one."""

    #: Its name in the URL, the tab that it may share with related views, and its label within that tab.
    key: ClassVar[str]
    tab: ClassVar[str]
    label: ClassVar[str]
    #: The workspace's parameters that change what this view shows.
    follows: ClassVar[tuple[str, ...]] = ()
    #: The view's own settings, as text. Links and saved studies carry those that differ from these.
    defaults: ClassVar[Mapping[str, str]] = {}

    def __init__(self, workspace: Workspace, export_report: Callable[[], None]) -> None:
        super().__init__()
        self.workspace = workspace
        self.export_report = export_report
        self.layout = pn.Column(**controls.STRETCH)
        self.boxes: dict[str, Any] = {}
        self.build()

    def build(self) -> None:
        """Fill `layout`."""
        raise NotImplementedError

    def refresh(self) -> None:
        """Bring the view up to date with the workspace."""

    def report_sections(self) -> Callable[[], list[ReportSection]]:
        """What this view adds to the report as it stands now. The function runs on a thread."""
        return list

    def setting(self, key: str) -> str:
        return self.workspace.settings.get(key, self.defaults[key])

    def change(self, key: str, text: str) -> None:
        if text != self.setting(key):
            others = {name: value for name, value in self.workspace.settings.items() if name != key}
            settings = others if text == self.defaults[key] else others | {key: text}
            self.workspace.param.update(problems=[], settings=settings)

    def setting_box(self, key: str, label: str, help: str, width: int = 0) -> Any:
        width = width or max(130, 60 + 7 * len(label))
        box = self.boxes[key] = controls.text_box(label, self.setting(key), help, width=width)
        box.param.watch(lambda event: self.change(key, event.new), "value")
        self.workspace.param.watch(lambda _: box.param.update(value=self.setting(key)), "settings")
        return box

    def setting_select(self, key: str, label: str, options: Mapping[str, str], help: str = "") -> Any:
        """`options` are by their labels."""

        def current() -> str:
            return self.setting(key) if self.setting(key) in options.values() else self.defaults[key]

        if current() != self.setting(key):
            got = quoted(self.setting(key))
            self.change(key, current())
            self.workspace.report_error(f"{key} must be one of {', '.join(options.values())}; got {got}.")
        width = max(130, 50 + 7 * max(map(len, [label, *options])))
        select = controls.select(
            label, dict(options), current(), lambda new: self.change(key, new), help, width=width
        )
        self.workspace.param.watch(lambda _: select.param.update(value=current()), "settings")
        return select

    def number(self, key: str, limits: tuple[float, float] | None = None) -> float | None:
        """The number in a setting's box; None if it is empty. Raises `InputError`."""
        return controls.number_in(self.boxes[key], limits, self.setting(key))

    def method_switches(self) -> list[Any]:
        return [self._method_switch(key, METHODS[name]) for key, name in METHOD_SWITCHES.items()]

    def _method_switch(self, key: str, method: Method) -> Any:
        workspace = self.workspace
        _, label, help = method.switch or (key, method.label, method.summary)

        def turn(on: bool) -> None:
            switched_on = workspace.switched_on | {key} if on else workspace.switched_on - {key}
            if switched_on != workspace.switched_on:
                workspace.switched_on = switched_on

        widget = controls.switch(label, key in workspace.switched_on, turn, help)
        workspace.param.watch(lambda event: widget.param.update(value=key in event.new), "switched_on")
        return widget

    def quantity_switch(self) -> Any:
        """The switch between path loss and propagation factor, which all views share."""
        workspace = self.workspace
        widget = controls.switch(
            "Propagation factor",
            workspace.quantity != "path_loss",
            lambda on: workspace.param.update(quantity="propagation_factor" if on else "path_loss"),
            defined("Propagation factor", "Show it in place of the path loss."),
        )
        workspace.param.watch(lambda event: widget.param.update(value=event.new != "path_loss"), "quantity")
        return widget

    def __panel__(self) -> Any:
        return self.layout
