"""An uploaded file: what was understood, the choices that correct it, and what is still ambiguous."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn

from dashboard.jobs import Job, Runner
from dashboard.widgets import controls
from dashboard.widgets.choices import choice_widget
from dashboard.widgets.readouts import TextView
from ductlab.report.content import Text
from ductlab.saved_study import SavedStudy, is_saved_study
from seapath.geo.sites import Sites
from seapath.readers.elevation import is_elevation_model, open_elevation
from seapath.readers.grids.sites import along_sites, between_sites
from seapath.readers.reading import KIND_KEY, Choice, NeedsChoice, Reading
from seapath.readers.recognise import kind_of, read_as

_PLACED = {"profile": along_sites, "weather": between_sites}


def _read(name: str, content: bytes, answers: Mapping[str, str], sites: Sites) -> tuple[str, Reading[Any]]:
    """The kind of the file, and its reading."""
    if is_saved_study(content):
        study = SavedStudy.from_bytes(content)
        parts = f"{len(study.pins)} pins, {len(study.overlays)} curves and {len(study.results)} results"
        return "study", Reading(study, "a saved study", (f"It holds a scenario, with {parts}.",))
    if is_elevation_model(content, name):  # which needs the file's name: only that places an .hgt tile
        model = open_elevation([(name, content)], answers)
        reading = Reading(model, model.format, (f"It holds {model.described()}.",))
        return "elevation", replace(reading, warnings=model.warnings, choices=model.choices)
    kind = kind_of(content, answers)
    read = partial(read_as, kind)
    return kind, (_PLACED[kind](read, sites) if kind in _PLACED else read)(content, answers)


class FileReading(pn.viewable.Viewer):
    """Calls `on_change` each time `reading` becomes a new value, or None because the file cannot be read.

    A weather model's file is read at the `sites`, unless the visitor names another place.
    """

    def __init__(self, name: str, content: bytes, sites: Sites, on_change: Callable[[], None]) -> None:
        super().__init__()
        self.file_name, self.kind = name, ""
        self.reading: Reading[Any] | None = None
        self._content, self._sites, self._on_change = content, sites, on_change
        self._answers: dict[str, str] = {}
        self._runner = Runner(self._fail)
        self._account, self._warnings = TextView(), TextView(tone="note")
        self._choices: Sequence[Choice] = ()
        # A file that was understood keeps its dozen select boxes out of the way until they are wanted.
        self._unfolded = False
        self._controls = controls.toolbar()
        self._start()

    @property
    def value(self) -> Any:
        assert self.reading
        return self.reading.value

    def _start(self) -> None:
        self._account.show(Text([f"Reading {self.file_name}…"]))
        self._controls.objects = [controls.button("Cancel", self._cancel, "Stop reading this file.")]
        read = partial(_read, self.file_name, self._content, dict(self._answers), self._sites)
        self._runner.submit(Job("Reading the file", read, self._succeed))

    def _cancel(self) -> None:
        self._runner.cancel()
        self._show(None, Text([f"{self.file_name} was not read: you cancelled."]), (), self._choices)

    def _succeed(self, found: tuple[str, Reading[Any]]) -> None:
        self.kind, reading = found
        account = Text([f"{self.file_name}: {reading.format}.", *reading.understood, *reading.skipped])
        self._show(reading, account, reading.warnings, reading.choices)

    def _fail(self, error: Exception) -> None:
        lines = str(error).splitlines()
        if isinstance(error, NeedsChoice):
            self._show(
                None, Text([f"{self.file_name} needs an answer from you.", *lines], "note"), (), error.choices
            )
        else:
            # The earlier choices stay, since one of them may be what went wrong.
            self._show(None, Text([f"{self.file_name} was not used.", *lines], "error"), (), self._choices)

    def _show(
        self,
        reading: Reading[Any] | None,
        account: Text,
        warnings: Sequence[str],
        choices: Sequence[Choice],
    ) -> None:
        self.reading = reading
        self._account.show(account)
        self._warnings.lines = list(warnings)
        asked = {KIND_KEY, *(choice.key for choice in choices)}
        self._answers = {key: answer for key, answer in self._answers.items() if key in asked}
        self._choices = choices
        if reading is None or self._unfolded or not choices:
            self._unfold()
        else:
            self._controls.objects = [controls.button("Change how it is read", self._unfold, variant="text")]
        self._on_change()

    def _unfold(self) -> None:
        self._unfolded = True
        self._controls.objects = [choice_widget(choice, self._answer) for choice in self._choices]

    def _answer(self, key: str, option: str) -> None:
        self._answers[key] = option
        self._start()

    def __panel__(self) -> Any:
        return pn.Column(self._account, self._warnings, self._controls, self._runner.busy, **controls.STRETCH)
