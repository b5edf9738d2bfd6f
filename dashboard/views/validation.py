"""Validation: the paper's figures and claims, and every method against independent answers."""

from collections.abc import Sequence
from functools import partial

import panel as pn

from dashboard import queues
from dashboard.jobs import Job
from dashboard.shared_validation import SharedValidation
from dashboard.views.base import View
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from ductlab.report import validation
from ductlab.report.content import Block, ReportSection, Text

#: One for all of this server's visitors.
SHARED = SharedValidation()


def _headed(sections: Sequence[ReportSection]) -> list[Block]:
    return [block for each in sections for block in (Text([each.heading], "heading"), *each.blocks)]


def _sections(label: str) -> list[ReportSection]:
    if not SHARED.is_ready(label):
        queues.step_aside()
    return SHARED.sections(label)


class ValidationView(View):
    key, tab, label = "validation", "Validation", "Validation"

    def build(self) -> None:
        self._parts = {label: BlocksView(self.workspace) for label in validation.PARTS}
        self._missing = list(self._parts)
        report = partial(validation.validation_report, _sections)
        save = partial(self.workspace.download, "Writing the report", "-validation.html", report)
        tools = controls.toolbar(
            controls.button("Validation report", save, "Save this tab as one HTML file.", icon="description")
        )
        overview = BlocksView(self.workspace, _headed([validation.OVERVIEW]))
        self.layout.objects = [tools, overview, *self._parts.values()]

    def refresh(self) -> None:
        # Plots that were part of a page opened by a link would all be drawn before its first word.
        pn.state.onload(self._fill_in)

    def _fill_in(self) -> None:
        jobs = [
            Job(
                f"{label} ({number} of {len(self._parts)})",
                partial(_sections, label),
                partial(self._show, label),
            )
            for number, label in enumerate(self._parts, 1)
            if label in self._missing
        ]
        self.workspace.plotting.submit(*jobs)

    def _show(self, label: str, sections: list[ReportSection]) -> None:
        self._parts[label].show(_headed(sections))
        self._missing = [each for each in self._missing if each != label]
