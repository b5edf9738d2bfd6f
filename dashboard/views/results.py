"""Views that show one Dataset: at once as the inputs change, or when a long study is asked for."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import panel as pn
import xarray as xr

from dashboard import queues
from dashboard.jobs import Job, Runner
from dashboard.views.base import View
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from dashboard.widgets.readouts import TextView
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


def scheduler() -> str | None:
    """The Dask cluster that the server's operator has named. Visitors cannot set it."""
    return os.environ.get("DUCTLAB_SCHEDULER") or None


class ResultView(View):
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
            for label, suffix, help in (
                ("netCDF", ".nc", "Save the whole result."),
                ("CSV", ".csv", "Save its main numbers."),
            )
        ]

    def _save(self, suffix: str) -> None:
        try:
            result = self.result_now()
        except InputError as error:
            self.workspace.complain(error)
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
        self.output = BlocksView(self.workspace, on_tap=self.on_tap)
        tools = controls.toolbar(*self.inputs(), *self.export_buttons(variant="text"))
        self.layout.objects = [tools, self.output]

    def result_now(self) -> Callable[[], xr.Dataset]:
        estimate, run = self.plan()
        return lambda: solving.in_turn(partial(self._within_limit, estimate), run)

    def refresh(self) -> None:
        try:
            solve, present = self.result_now(), self.presentation()
        except InputError as error:
            self.output.show([Text(str(error).splitlines(), "note")])
            return

        def blocks() -> list[Block]:
            # In place of the last figures, which would be taken for this input's.
            try:
                return present(solve())
            except InputError as error:
                return [Text(str(error).splitlines(), "note")]

        self.workspace.plotting.submit(Job("Solving", blocks, self.output.show))


class StudyView(ResultView):
    """Runs on request, can be cancelled, and keeps its result while the sliders move on."""

    follows: ClassVar[tuple[str, ...]] = ("scenario", "settings", "results")

    @property
    def result(self) -> xr.Dataset | None:
        return self.workspace.results.get(self.key)

    def shown_with(self) -> object:
        """Whatever, besides the result, changes how it is shown."""
        return None

    def study_controls(self) -> Any:
        self.output = BlocksView(self.workspace, on_tap=self.on_tap)
        self._drawn: tuple[int, object] | None = None
        self._runner = Runner(self._fail)
        self._status = TextView()
        self._cancel = controls.button("Cancel", self._stop, "Stop the study.", disabled=True)
        report = controls.button(
            "Report with this study", self.export_report, icon="description", disabled=True
        )
        self._exports = [*self.export_buttons(disabled=True), report]
        run = controls.button(f"Run {self.key}", self.start, variant="contained", icon="play_arrow")
        tools = controls.toolbar(run, self._cancel, *self._exports, self._runner.busy)
        return pn.Column(tools, self._status, **controls.STRETCH)

    def start(self, unless_longer_s: float = LONGEST_STUDY_SECONDS) -> None:
        """A study that nobody asked for is left alone if it would take `unless_longer_s`."""
        try:
            estimate, run = self.plan()
        except InputError as error:
            self.workspace.complain(error)
            return

        def work() -> xr.Dataset | None:
            seconds = self._within_limit(estimate) if unless_longer_s == LONGEST_STUDY_SECONDS else estimate()
            if seconds > unless_longer_s:
                return None
            with queues.turn_for(max(seconds, queues.QUICK_SECONDS)):
                return run()

        self.workspace.problems = []
        self._set_running(True, "")
        self._runner.submit(Job(f"Running the {self.key} study", work, self._keep))

    def _set_running(self, running: bool, status: str) -> None:
        self._cancel.disabled = not running
        self._status.lines = [status] if status else []

    def _stop(self) -> None:
        self._runner.cancel()
        self._set_running(False, "The study was cancelled.")

    def _fail(self, error: Exception) -> None:
        self._set_running(False, "")
        self.workspace.complain(error)

    def _keep(self, result: xr.Dataset | None) -> None:
        if result is None:
            self._set_running(
                False, f"This study takes a while on this link. Press Run {self.key} to start it."
            )
        else:
            self._set_running(False, "")
            self.workspace.param.update(results=self.workspace.results | {self.key: result})

    def result_now(self) -> Callable[[], xr.Dataset]:
        result = self.result
        if result is None:
            raise InputError("The study has not been run.")
        return lambda: result

    def refresh(self) -> None:
        for button in self._exports:
            button.disabled = self.result is None
        drawn = id(self.result), self.shown_with()
        if drawn == self._drawn:
            return

        def show(blocks: list[Block]) -> None:
            self._drawn = drawn
            self.output.show(blocks)

        if self.result is None:
            show([])
            return
        try:
            result, present = self.result_now(), self.presentation()
        except InputError as error:
            self.workspace.complain(error)
            return
        self.workspace.plotting.submit(Job("Drawing", lambda: present(result()), show))
