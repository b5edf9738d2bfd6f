"""An uploaded file: what was understood, the choices that correct it, and what is still ambiguous."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn

from dashboard.jobs import Job, Runner
from dashboard.widgets import controls
from dashboard.widgets.choices import choice_widget, with_choice_labels
from dashboard.widgets.readouts import TextView
from ductlab.report.content import Text
from ductlab.saved_study import SavedStudy, is_saved_study
from seapath.geo.sites import Sites
from seapath.readers.aloft import read_aloft
from seapath.readers.elevation import is_elevation_model, open_elevation
from seapath.readers.grids.sites import along_sites, between_sites
from seapath.readers.reading import KIND_KEY, Choice, NeedsChoice, Reading
from seapath.readers.recognise import KINDS, kind_of, read_as

_PLACED = {"profile": along_sites, "weather": between_sites}
#: The choices that pick one of a file's profiles.
_ONE_PROFILE = ("sounding", "time", "launch", "profile")
_Found = tuple[str, Reading[Any] | NeedsChoice]


def _read(name: str, content: bytes, answers: Mapping[str, str], sites: Sites) -> _Found:
    """The kind of the file, and its reading or its reader's question."""
    if is_saved_study(content):
        study = SavedStudy.from_bytes(content)
        parts = f"Pins: {len(study.pins)}. Overlays: {len(study.overlays)}. Results: {len(study.results)}."
        return "study", Reading(study, "a saved study", (parts,))
    if is_elevation_model(content, name):  # which needs the file's name: only that places an .hgt tile
        model = open_elevation([(name, content)], answers)
        reading = Reading(model, model.format, (f"It contains {model.described()}.",))
        return "elevation", replace(reading, warnings=model.warnings, choices=model.choices)
    kind = kind_of(content, answers)
    read = partial(read_as, kind)
    try:
        return kind, (_PLACED[kind](read, sites) if kind in _PLACED else read)(content, answers)
    except NeedsChoice as question:
        return kind, question


class FileReading(pn.viewable.Viewer):
    """Calls `on_change` each time `reading` changes. It is None until the file has been read."""

    def __init__(self, name: str, content: bytes, on_change: Callable[[], None]) -> None:
        super().__init__()
        self.file_name, self.content, self.kind = name, content, ""
        self.reading: Reading[Any] | None = None
        #: What was taken from it to be used. A new reading replaces those, and nothing from another file.
        self.used: list[Any] = []
        #: What to tell of it while another file is shown: a refusal, a question or warnings.
        self.alert = Text([])
        self._sites, self._on_change = Sites(), on_change
        self._answers: dict[str, str] = {}
        self._runner = Runner(self._fail)
        self._account, self._warnings = TextView(), TextView(tone="note")
        self._choices: Sequence[Choice] = ()
        # A file that was understood keeps its dozen select boxes out of the way until they are wanted.
        self._unfolded = False
        self._controls = controls.toolbar()

    @property
    def value(self) -> Any:
        assert self.reading
        return self.reading.value

    @property
    def _picks(self) -> list[str]:
        """The keys by which one of several profiles is chosen: in the file, or else in its zip."""
        several = [each.key for each in self._choices if len(each.options) != 1]
        return [key for key in several if key in _ONE_PROFILE] or [key for key in several if key == "member"]

    @property
    def has_many_profiles(self) -> bool:
        return self.kind == "profile" and bool(self._picks)

    def record_reader(self) -> Callable[[], Reading[Any]]:
        """To call on a thread. It reads all of the file's profiles, with the visitor's other answers."""
        answers = {key: answer for key, answer in self._answers.items() if key not in (*self._picks, "to")}
        return partial(between_sites(read_aloft, self._sites), self.content, answers)

    def gave(self, item: Any) -> bool:
        return any(item is each for each in self.used)

    def read(self, sites: Sites) -> None:
        """A weather model's file is read at the `sites`, unless the visitor names another place."""
        self._sites, self._answers, self._choices, self._unfolded = sites, {}, (), False
        self._start()

    def read_as(self, kind: str) -> None:
        """Read it again as another kind of file."""
        self._choices = [Choice(KIND_KEY, "The file holds", tuple(KINDS), kind)]
        self._answer(KIND_KEY, kind)

    def follow(self, sites: Sites) -> None:
        """Read it again if it was read at the sites, or waits for a place, and they have moved."""
        has_moved, self._sites = sites != self._sites, sites
        if has_moved and "at" not in self._answers and any(each.key == "at" for each in self._choices):
            self._start()

    def _start(self) -> None:
        self.kind, self.reading, self.alert = "", None, Text([f"Reading {self.file_name}…"])
        self._account.show(self.alert)
        self._warnings.lines = []
        self._controls.objects = [controls.button("Cancel", self._cancel, "Stop reading this file.")]
        read = partial(_read, self.file_name, self.content, dict(self._answers), self._sites)
        self._runner.submit(Job("Reading the file", read, self._succeed))
        self._on_change()

    def _cancel(self) -> None:
        self._runner.cancel()
        self._show(None, Text([f"You cancelled the reading of {self.file_name}."]), self._choices)

    def _succeed(self, found: _Found) -> None:
        self.kind, reading = found
        if isinstance(reading, NeedsChoice):
            self._fail(reading)
            return
        account = Text([f"{self.file_name}: {reading.format}.", *reading.understood, *reading.skipped])
        self._show(reading, account, reading.choices)

    def _fail(self, error: Exception) -> None:
        lines = str(error).splitlines()
        if isinstance(error, NeedsChoice):
            self._show(
                None, Text([f"{self.file_name} needs an answer from you.", *lines], "note"), error.choices
            )
        else:
            # The earlier choices stay, since one of them may be what went wrong.
            self._show(None, Text([f"{self.file_name} was not used.", *lines], "error"), self._choices)

    def _show(self, reading: Reading[Any] | None, account: Text, choices: Sequence[Choice]) -> None:
        # The reader of one kind does not ask for the kind, which must still be open to correction.
        by_key = {each.key: each for each in self._choices if each.key == KIND_KEY}
        by_key |= {each.key: each for each in choices}
        if KIND_KEY in self._answers:
            by_key[KIND_KEY] = replace(by_key[KIND_KEY], value=self._answers[KIND_KEY])
        self.reading, self._choices = reading, list(by_key.values())
        self._answers = {key: answer for key, answer in self._answers.items() if key in by_key}

        account = replace(account, lines=with_choice_labels(account.lines, self._choices))
        warnings = with_choice_labels(reading.warnings if reading else (), self._choices)
        self._account.show(account)
        self._warnings.show(Text(warnings, "note"))
        if reading:
            self.alert = Text([f"{self.file_name}: {each}" for each in warnings], "note")
        elif account.tone == "note":
            self.alert = Text([f"{account.lines[0]} Choose it in the File list."], "note")
        else:
            self.alert = account
        if reading is None or self._unfolded or not self._choices:
            self._unfold()
        else:
            self._controls.objects = [controls.button("Change how it is read", self._unfold, variant="text")]
        self._on_change()

    def _unfold(self) -> None:
        self._unfolded = True
        self._controls.objects = [choice_widget(choice, self._answer) for choice in self._choices]

    def _answer(self, key: str, option: str) -> None:
        if key == KIND_KEY:  # the other choices were those of another kind
            self._answers, self._choices = {}, [each for each in self._choices if each.key == key]
        self._answers[key] = option
        self._start()

    def __panel__(self) -> Any:
        return pn.Column(self._account, self._warnings, self._controls, self._runner.busy, **controls.STRETCH)
