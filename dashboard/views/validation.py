"""Validation: the paper's figures and claims, and every method against independent answers."""

from collections.abc import Sequence
from functools import partial

import panel as pn

from dashboard import queues
from dashboard.jobs import Job
from dashboard.shared_validation import SharedValidation
from dashboard.views.base import View
from dashboard.views.check import SolverCheck
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from ductlab.report import validation
from ductlab.report.content import Block, Figures, ReportSection, Text

#: One for all of this server's visitors.
SHARED = SharedValidation()


def _headed(sections: Sequence[ReportSection]) -> list[Block]:
    return [block for each in sections for block in (Text([each.heading], "heading"), *each.blocks)]


def _sections(label: str) -> list[ReportSection]:
    if not SHARED.is_ready(label):
        queues.step_aside()
    return SHARED.sections(label)


class ValidationView(View):
    key, tab, label = "validation", "Validation", "Methods and cases"

    def build(self) -> None:
        self._missing = list(validation.PARTS)
        self._undrawn: list[Block] = []
        self._end = pn.Column(**controls.STRETCH)
        report = partial(validation.validation_report, _sections)
        save = partial(self.workspace.download, "Writing the report", "-validation.html", report)
        tools = controls.toolbar(
            controls.button("Validation report", save, "Save this tab as one HTML file.", icon="description")
        )
        overview = BlocksView(self.workspace, _headed([validation.OVERVIEW]))
        self.layout.objects = [tools, SolverCheck(self.workspace), overview, self._end]

    def refresh(self) -> None:
        # Plots that were part of a page opened by a link would all be drawn before its first word.
        pn.state.onload(self._fill_in)

    def _fill_in(self) -> None:
        """A row of plots is a job, so that other visitors' sliders get their turn between two rows."""
        if self.workspace.view != self.key:
            return
        if self._undrawn:
            self.workspace.plotting.submit(Job("Drawing", list, self._draw_row))
        elif self._missing:
            label = self._missing[0]
            self.workspace.plotting.submit(
                Job(label, partial(_sections, label), partial(self._draw_row, label=label))
            )

    def _draw_row(self, sections: list[ReportSection], label: str = "") -> None:
        if label in self._missing:
            self._missing.remove(label)
            self._undrawn += _headed(sections)
        blocks = self._undrawn
        count = next((at for at, each in enumerate(blocks, 1) if isinstance(each, Figures)), len(blocks))
        holder, self._end, self._undrawn = self._end, pn.Column(**controls.STRETCH), blocks[count:]
        controls.fill(holder, BlocksView(self.workspace, blocks[:count]), self._end)
        self._fill_in()
