"""What the page needs of a tab."""

from collections.abc import Callable
from typing import Any, ClassVar

import panel as pn

from dashboard.widgets import controls
from dashboard.workspace import Workspace
from ductlab.report.content import ReportSection


class View(pn.viewable.Viewer):
    """Built when its tab is first opened, and refreshed only while it is the open one."""

    label: ClassVar[str]
    #: The workspace's parameters that change what this view shows.
    follows: ClassVar[tuple[str, ...]] = ()

    def __init__(self, workspace: Workspace, export_report: Callable[[], None]) -> None:
        super().__init__()
        self.workspace = workspace
        self.export_report = export_report
        self.layout = pn.Column(**controls.STRETCH)
        self.build()

    def build(self) -> None:
        """Fill `layout`."""
        raise NotImplementedError

    def refresh(self) -> None:
        """Bring the view up to date with the workspace."""

    def report_sections(self) -> Callable[[], list[ReportSection]]:
        """What this view adds to the report as it stands now. The function runs on a thread."""
        return list

    def quantity_switch(self) -> Any:
        """The switch between path loss and propagation factor, which all views share."""
        workspace = self.workspace
        widget = controls.switch(
            "Propagation factor",
            workspace.quantity != "path_loss",
            lambda on: workspace.param.update(quantity="propagation_factor" if on else "path_loss"),
            "Show the gain over free space in place of the path loss.",
        )
        workspace.param.watch(lambda event: widget.param.update(value=event.new != "path_loss"), "quantity")
        return widget

    def __panel__(self) -> Any:
        return self.layout
