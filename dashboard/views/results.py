"""Views that show one Dataset."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import xarray as xr

from dashboard.jobs import Job
from dashboard.views.base import View
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from ductlab import solving
from ductlab.api.results import result_bytes
from ductlab.presenters import presenter_of
from ductlab.report.content import Block, ReportSection, Text
from ductlab.report.study import study_section
from seapath import InputError
from seapath.errors import TooLargeError

LONGEST_STUDY_SECONDS = 300.0
#: Functions that estimate a study's seconds, and run it.
Plan = tuple[Callable[[], float], Callable[[], xr.Dataset]]
_Shown = tuple[xr.Dataset | None, list[Block]]


def _reason(error: InputError) -> _Shown:
    """In place of the last figures, which would be taken for this input's."""
    return None, [Text(str(error).splitlines(), "note")]


class ResultView(View):
    #: Each download's label, suffix and help.
    exports: ClassVar[tuple[tuple[str, str, str], ...]] = (
        ("netCDF", ".nc", "Save the whole result."),
        ("CSV", ".csv", "Save its main numbers."),
    )

    def plan(self) -> Plan:
        """From the inputs as they are now. Raises `InputError`."""
        raise NotImplementedError

    def presentation(self) -> Callable[[xr.Dataset], list[Block]]:
        """A function that shows a result, from the inputs as they are now."""
        return lambda result: presenter_of(result).blocks(result)

    def result_now(self) -> Callable[[], xr.Dataset]:
        """A function that gives what is shown, for a download or the report."""
        raise NotImplementedError

    def on_tap(self, figure: str, x: float, y: float) -> None:
        """The visitor clicked on a figure, at these values of its axes."""

    def export_buttons(self, **params: Any) -> list[Any]:
        return [
            controls.button(label, partial(self._save, suffix), help, icon="download", **params)
            for label, suffix, help in self.exports
        ]

    def _save(self, suffix: str) -> None:
        try:
            result = self.result_now()
        except InputError as error:
            self.workspace.report_error(error)
            return
        self.workspace.download("Writing", f"-{self.key}{suffix}", lambda: result_bytes(result(), suffix))

    def report_sections(self) -> Callable[[], list[ReportSection]]:
        try:
            solve, present = self.result_now(), self.presentation()
        except InputError:
            return list

        def sections() -> list[ReportSection]:
            try:
                result = solve()
            except InputError as error:
                return [ReportSection(self.label, [Text([str(error)], "note")])]
            return [study_section(self.label, result, present(result))]

        return sections

    def _within_limit(self, estimate: Callable[[], float]) -> float:
        seconds = estimate()
        if seconds > LONGEST_STUDY_SECONDS:
            raise TooLargeError(
                f"This study would take about {seconds / 60:.0f} minutes, and the page's limit is "
                f"{LONGEST_STUDY_SECONDS / 60:g}. Make it smaller, or run it with ductlab {self.key}."
            )
        return seconds


class LiveView(ResultView):
    """Follows the sliders."""

    follows: ClassVar[tuple[str, ...]] = ("scenario", "settings")

    def inputs(self) -> list[Any]:
        """The view's own controls."""
        raise NotImplementedError

    def build(self) -> None:
        self.result: xr.Dataset | None = None
        self.output = BlocksView(self.workspace, on_tap=self.on_tap)
        tools = controls.toolbar(*self.inputs(), *self.export_buttons(variant="text"))
        self.layout.objects = [tools, self.output]

    def result_now(self) -> Callable[[], xr.Dataset]:
        estimate, run = self.plan()
        return lambda: solving.in_turn(partial(self._within_limit, estimate), run)

    def refresh(self) -> None:
        self.result = None
        try:
            solve, present = self.result_now(), self.presentation()
        except InputError as error:
            self.workspace.plotting.submit(Job("", partial(_reason, error), self._show))
            return

        def work() -> _Shown:
            try:
                return (result := solve()), present(result)
            except InputError as error:
                return _reason(error)

        self.workspace.plotting.submit(Job("Solving", work, self._show))

    def _show(self, shown: _Shown) -> None:
        self.result, blocks = shown
        self.output.show(blocks)
