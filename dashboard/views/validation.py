"""Validation: the paper's figures and claims, and every method against independent answers."""

from collections.abc import Callable
from functools import partial

import panel as pn

from dashboard.jobs import Job
from dashboard.views.base import View
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from ductlab.report import validation
from ductlab.report.content import ReportSection, Text

_PARTS: dict[str, Callable[[], list[ReportSection]]] = {
    "Drawing the paper's figures": validation.figure_sections,
    "Weighing the paper's claims": validation.claim_sections,
    "Checking every method": validation.check_sections,
}


class ValidationView(View):
    label = "Validation"

    def build(self) -> None:
        self._parts = {label: pn.Column(**controls.STRETCH) for label in _PARTS}
        save = partial(
            self.workspace.download, "Writing the report", "-validation.html", validation.validation_report
        )
        tools = controls.toolbar(
            controls.button("Validation report", save, "Save this tab as one HTML file.", icon="description")
        )
        self.layout.objects = [tools, *self._parts.values()]

    def refresh(self) -> None:
        missing = [label for label, part in self._parts.items() if not part.objects]
        self.workspace.plotting.submit(
            *(Job(label, _PARTS[label], partial(self._show, label)) for label in missing)
        )

    def _show(self, label: str, sections: list[ReportSection]) -> None:
        blocks = (block for each in sections for block in (Text([each.heading], "heading"), *each.blocks))
        controls.fill(self._parts[label], BlocksView(list(blocks)))
