"""A view whose study takes long."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import panel as pn
import xarray as xr

from dashboard import queues
from dashboard.jobs import Job, Runner
from dashboard.views.results import LONGEST_STUDY_SECONDS, ResultView
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from dashboard.widgets.readouts import TextView
from ductlab.report.content import Block
from seapath import InputError, Scenario

#: A first study runs unasked, so that its view does not open empty, if it takes no longer than this.
_UNASKED_SECONDS = 15.0


def scheduler() -> str | None:
    """The Dask cluster that the server's operator has named. Visitors cannot set it."""
    return os.environ.get("DUCTLAB_SCHEDULER") or None


class StudyView(ResultView):
    """Runs on request, can be cancelled, and keeps its result while the sliders move on."""

    follows: ClassVar[tuple[str, ...]] = ("scenario", "settings", "results")
    #: The scenario's tables and the view's settings that need no new run.
    redrawn_for: ClassVar[tuple[str, ...]] = ("title",)

    @property
    def result(self) -> xr.Dataset | None:
        return self.workspace.results.get(self.key)

    def study_controls(self) -> Any:
        self.output = BlocksView(self.workspace, on_tap=self.on_tap)
        self._drawn: tuple[int, object] | None = None
        self._runner = Runner(self._fail)
        self._status, self._outdated = TextView(), TextView(tone="note")
        self._ran: tuple[xr.Dataset | None, object] = None, None
        self._cancel = controls.button("Cancel", self._stop, "Stop the study.", disabled=True)
        report = controls.button(
            "Report with this study", self.export_report, icon="description", disabled=True
        )
        self._exports = [*self.export_buttons(disabled=True), report]
        run = controls.button(f"Run {self.key}", self.start, variant="contained", icon="play_arrow")
        tools = controls.toolbar(run, self._cancel, *self._exports, self._runner.busy)
        return pn.Column(tools, self._status, self._outdated, **controls.STRETCH)

    def start_if_quick(self) -> None:
        if self.result is None and not self.workspace.problems:
            self.start(unless_longer_s=_UNASKED_SECONDS)

    def open_in_compare(self, scenario: Callable[[], Scenario]) -> None:
        try:
            self.workspace.load(scenario())
            self.workspace.view = "compare"
        except InputError as error:
            self.workspace.report_error(error)

    def _inputs(self) -> object:
        """What a result would have to be run again for."""
        scenario = self.workspace.scenario
        unread = {
            name: Scenario.model_fields[name].default for name in self.redrawn_for if name in dict(scenario)
        }
        settings = {key: self.setting(key) for key in self.defaults if key not in self.redrawn_for}
        return scenario.model_copy(update=unread), settings

    def is_outdated(self) -> bool:
        return self._inputs() != self._ran[1]

    def start(self, unless_longer_s: float = LONGEST_STUDY_SECONDS) -> None:
        """A study that nobody asked for is left alone if it would take `unless_longer_s`."""
        try:
            estimate, run = self.plan()
        except InputError as error:
            self.workspace.report_error(error)
            return

        def work() -> xr.Dataset | None:
            seconds = self._within_limit(estimate) if unless_longer_s == LONGEST_STUDY_SECONDS else estimate()
            if seconds > unless_longer_s:
                return None
            with queues.turn_for(max(seconds, queues.QUICK_SECONDS)):
                return run()

        self.workspace.problems = []
        self._set_running(True, "")
        self._runner.submit(Job(f"Running the {self.key} study", work, partial(self._keep, self._inputs())))

    def _set_running(self, running: bool, status: str) -> None:
        self._cancel.disabled = not running
        self._status.lines = [status] if status else []

    def _stop(self) -> None:
        self._runner.cancel()
        self._set_running(False, "The study was cancelled.")

    def _fail(self, error: Exception) -> None:
        self._set_running(False, "")
        self.workspace.report_error(error)

    def _keep(self, inputs: object, result: xr.Dataset | None) -> None:
        if result is None:
            self._set_running(
                False, f"This study takes a while on this link. Press Run {self.key} to start it."
            )
        else:
            self._set_running(False, "")
            self._ran = result, inputs
            self.workspace.param.update(results=self.workspace.results | {self.key: result})

    def result_now(self) -> Callable[[], xr.Dataset]:
        result = self.result
        if result is None:
            raise InputError("The study has not been run.")
        return lambda: result

    def refresh(self) -> None:
        for button in self._exports:
            button.disabled = self.result is None
        if self._ran[0] is not self.result:  # it came with a saved study, as did the settings
            self._ran = self.result, self._inputs()
        outdated = self.result is not None and self.is_outdated()
        self._outdated.lines = [f"The settings have changed since this ran. Press Run {self.key}."] * outdated
        values = dict(self.workspace.scenario) | {key: self.setting(key) for key in self.defaults}
        drawn = id(self.result), [values[name] for name in self.redrawn_for]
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
            self.workspace.report_error(error)
            return
        self.workspace.plotting.submit(Job("Drawing", lambda: present(result()), show))
