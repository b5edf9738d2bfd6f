"""What the Sweep and Climate tabs share: run, cancel, the page's limit, and export."""

import os
from collections.abc import Callable
from typing import Any

import panel as pn
import xarray as xr

from dashboard import queues
from dashboard.jobs import Job, Runner
from dashboard.views.base import View
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from dashboard.widgets.readouts import TextView
from ductlab.report.content import Block, ReportSection
from ductlab.report.study import study_section
from seapath import InputError
from seapath.errors import TooLargeError
from seapath.output import netcdf_bytes

LONGEST_STUDY_SECONDS = 300.0


def scheduler() -> str | None:
    """The Dask cluster that the server's operator has named. Visitors cannot set it."""
    return os.environ.get("DUCTLAB_SCHEDULER") or None


class StudyView(View):
    def plan(self) -> tuple[Callable[[], float], Callable[[], xr.Dataset]]:
        """Functions that estimate the study's seconds and run it, from the inputs as they are now."""
        raise NotImplementedError

    def presentation(self, result: xr.Dataset) -> Callable[[], list[Block]]:
        """A function that draws the result, from the inputs as they are now."""
        raise NotImplementedError

    def on_tap(self, figure: str, x: float, y: float) -> None:
        """The visitor clicked on a figure, at these values of its axes."""

    def study_controls(self) -> Any:
        self.result: xr.Dataset | None = None
        self.output = BlocksView(on_tap=self.on_tap)
        self._runner = Runner(self._fail)
        self._status = TextView()
        self._cancel = controls.button("Cancel", self._stop, "Stop the study.", disabled=True)
        self._exports = [
            controls.button("netCDF", self._save, "Save the whole result.", icon="download", disabled=True),
            controls.button("Report with this study", self.export_report, icon="description", disabled=True),
        ]
        run = controls.button(
            f"Run {self.label.lower()}", self._start, variant="contained", icon="play_arrow"
        )
        tools = controls.toolbar(run, self._cancel, *self._exports, self._runner.busy)
        return pn.Column(tools, self._status, **controls.STRETCH)

    def _start(self) -> None:
        try:
            estimate, run = self.plan()
        except InputError as error:
            self.workspace.complain(error)
            return
        command = f"ductlab {self.label.lower()}"

        def work() -> xr.Dataset:
            seconds = estimate()
            if seconds > LONGEST_STUDY_SECONDS:
                raise TooLargeError(
                    f"This study would take about {seconds / 60:.0f} minutes, and the page's limit is "
                    f"{LONGEST_STUDY_SECONDS / 60:g}. Make it smaller, or run it with {command}."
                )
            with queues.turn_for(max(seconds, queues.QUICK_SECONDS)):
                return run()

        self.workspace.problems = []
        self._set_running(True, "")
        self._runner.submit(Job(f"Running the {self.label.lower()} study", work, self._keep))

    def _set_running(self, running: bool, status: str) -> None:
        self._cancel.disabled = not running
        self._status.lines = [status] if status else []

    def _stop(self) -> None:
        self._runner.cancel()
        self._set_running(False, "The study was cancelled.")

    def _fail(self, error: Exception) -> None:
        self._set_running(False, "")
        self.workspace.complain(error)

    def _keep(self, result: xr.Dataset) -> None:
        self.result = result
        self._set_running(False, "")
        for button in self._exports:
            button.disabled = False
        if self.workspace.view == self.label.lower():
            self.refresh()

    def refresh(self) -> None:
        if self.result is None:
            return
        try:
            self.workspace.plotting.submit(Job("Drawing", self.presentation(self.result), self.show))
        except InputError as error:
            self.workspace.complain(error)

    def show(self, blocks: list[Block]) -> None:
        self.output.show(blocks)

    def current_result(self) -> xr.Dataset:
        assert self.result is not None
        return self.result

    def _save(self) -> None:
        result = self.current_result()
        self.workspace.download("Writing netCDF", f"-{self.label.lower()}.nc", lambda: netcdf_bytes(result))

    def report_sections(self) -> Callable[[], list[ReportSection]]:
        if self.result is None:
            return list
        result, draw = self.current_result(), self.presentation(self.result)
        return lambda: [study_section(self.label, result, draw())]
