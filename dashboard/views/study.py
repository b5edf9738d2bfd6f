"""A view whose study takes long."""

import os
from collections.abc import Callable
from functools import partial
from typing import ClassVar

import xarray as xr

from dashboard import queues
from dashboard.jobs import Job, Runner
from dashboard.views.results import ResultView
from dashboard.widgets import controls
from dashboard.widgets.blocks import BlocksView
from dashboard.widgets.editors import KeysEditor
from dashboard.widgets.readouts import TextView
from ductlab.report.content import Block, Text
from seapath import InputError, Scenario

#: A first study runs unasked, so that its view does not open empty, if it takes no longer than this.
_UNASKED_SECONDS = 15.0


def scheduler() -> str | None:
    """The Dask cluster that the server's operator has named. Visitors cannot set it."""
    return os.environ.get("DUCTLAB_SCHEDULER") or None


class StudyView(ResultView):
    """Runs on request, can be cancelled, and keeps its result while the sliders move on."""

    follows: ClassVar[tuple[str, ...]] = (
        "scenario",
        "settings",
        "results",
        "weather",
        "elevation",
        "gap_answers",
    )
    hint: ClassVar[str] = ""
    starts_unasked: ClassVar[bool] = False
    #: Whether the link budget's controls stand in the view.
    shows_budget: ClassVar[bool] = False
    #: The view's settings that change how the result is drawn.
    drawing_settings: ClassVar[tuple[str, ...]] = ()

    @property
    def result(self) -> xr.Dataset | None:
        return self.workspace.results.get(self.key)

    def build(self) -> None:
        self.output = BlocksView(self.workspace, on_tap=self.on_tap)
        self._drawn: tuple[xr.Dataset | None, object] = None, None
        self._runner = Runner(self._fail)
        self._status, self.outdated = TextView(), TextView(tone="note")
        self._cancel = controls.button("Cancel", self._stop, "Stop the study.", disabled=True)
        self._exports = self.export_buttons()
        if ".html" not in self.study.suffixes:
            self._exports.append(
                controls.button("Report with this study", self.export_report, icon="description")
            )
        self._budget = KeysEditor(self.workspace, "budget", layout=controls.toolbar(), width=150)
        run = controls.button(f"Run {self.key}", self.start, variant="contained", icon="play_arrow")
        self.layout.objects = [
            *[TextView(self.hint)] * bool(self.hint),
            controls.toolbar(*self.inputs()),
            *[self._budget] * self.shows_budget,
            controls.toolbar(run, self._cancel, *self._exports, self._runner.busy),
            self._status,
            self.outdated,
            self.output,
        ]
        if self.starts_unasked and self.result is None and not self.workspace.problems:
            self.start(asked=False)

    def open_in_compare(self, scenario: Callable[[], Scenario]) -> None:
        try:
            self.workspace.param.update(scenario=scenario(), view="compare", problems=[])
        except InputError as error:
            self.workspace.report_error(error)

    def start(self, asked: bool = True) -> None:
        try:
            study = self.study_now()
        except InputError as error:
            self._set_running(False, "" if asked else str(error), error if asked else None)
            return
        if "scheduler" in study.options():
            study = study.replaced(scheduler=scheduler())

        def work() -> xr.Dataset | None:
            seconds = self.seconds_within_limit(study) if asked else study.estimate_seconds()
            if not asked and seconds > _UNASKED_SECONDS:
                return None
            with queues.turn_for(seconds):
                return study.solve()

        self.workspace.problems = []
        self._set_running(True)
        self._runner.submit(Job(f"Running the {self.key} study", work, partial(self._keep, asked)))

    def _set_running(self, running: bool, status: str = "", error: Exception | None = None) -> None:
        self._cancel.disabled = not running
        self._status.lines = [status] if status else []
        if error:
            self.workspace.report_error(error)

    def _stop(self) -> None:
        self._runner.cancel()
        self._set_running(False, "The study was cancelled.")

    def _fail(self, error: Exception) -> None:
        self._set_running(False, "", error)

    def _keep(self, asked: bool, result: xr.Dataset | None) -> None:
        if result is None:
            self._set_running(
                False, f"This study takes a while on this link. Press Run {self.key} to start it."
            )
        else:
            self._set_running(False)
            if asked or self.result is None:  # one from before a reload may have arrived meanwhile
                self.workspace.results = self.workspace.results | {self.key: result}

    def result_now(self) -> Callable[[], xr.Dataset]:
        if self.result is None:
            raise InputError("The study has not been run.")
        return partial(self.study.as_shown, self.result, self.page_inputs())

    def is_outdated(self) -> bool:
        return bool(self.outdated.lines)

    def refresh(self) -> None:
        result, scenario = self.result, self.workspace.scenario
        for button in self._exports:
            button.disabled = result is None
        if self.shows_budget:
            self._budget.show(scenario.budget)
        outdated = None if result is None else self.study.why_outdated(result, self.page_inputs())
        self.outdated.show(Text([f"{outdated} Press Run {self.key}."] if outdated else [], "note"))
        self.output.dim(bool(outdated))
        looks = scenario.budget, [self.setting(key) for key in self.drawing_settings]
        if self._drawn[0] is result and self._drawn[1] == looks:
            return

        def show(blocks: list[Block]) -> None:
            self._drawn = result, looks
            self.output.show(blocks)

        def draw() -> list[Block]:
            return [] if result is None else present(self.study.redrawn(result, scenario))

        self._drawn = None, None  # so that a drawing still under way is never left as the last
        try:
            present = self.presentation()
        except InputError as error:
            reason = [Text([str(error)], "note")]
            self.workspace.plotting.submit(Job("", lambda: reason, self.output.show))
        else:
            self.workspace.plotting.submit(Job("Drawing", draw, show))
