"""An uploaded file: what was understood, the choices that correct it, and what is still ambiguous."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import panel as pn

from dashboard.jobs import Job, Runner
from dashboard.widgets import controls
from dashboard.widgets.readouts import TextView
from ductlab.report.content import Text
from seapath.readers.reading import Choice, NeedsChoice, Reading

Reader = Callable[[bytes, Mapping[str, str]], Reading[Any]]
_UNANSWERED = "Choose…"


class FileReading(pn.viewable.Viewer):
    """Calls `on_change` each time `reading` becomes a new value, or None because the file cannot be read."""

    def __init__(
        self, name: str, content: bytes, read: Reader, on_change: Callable[["FileReading"], None]
    ) -> None:
        super().__init__()
        self.file_name = name
        self.reading: Reading[Any] | None = None
        self._content, self._read, self._on_change = content, read, on_change
        self._answers: dict[str, str] = {}
        self._runner = Runner(self._fail)
        self._account, self._warnings = TextView(), TextView(tone="note")
        self._choices: Sequence[Choice] = ()
        # A file that was understood keeps its dozen select boxes out of the way until they are wanted.
        self._unfolded = False
        self._controls = controls.toolbar()
        self._start()

    def _start(self) -> None:
        answers = dict(self._answers)
        self._runner.submit(
            Job("Reading the file", lambda: self._read(self._content, answers), self._succeed)
        )

    def _succeed(self, reading: Reading[Any]) -> None:
        account = Text(
            [f"{self.file_name}: {reading.format}.", " ".join(reading.understood), *reading.skipped]
        )
        self._show(reading, account, reading.warnings, reading.choices)

    def _fail(self, error: Exception) -> None:
        lines = str(error).splitlines()
        if isinstance(error, NeedsChoice):
            self._show(
                None, Text([f"{self.file_name} needs an answer from you.", *lines], "note"), (), error.choices
            )
        else:
            # The earlier choices stay, since one of them may be what went wrong.
            self._show(None, Text([f"{self.file_name} was not used.", *lines], "error"), (), None)

    def _show(
        self,
        reading: Reading[Any] | None,
        account: Text,
        warnings: Sequence[str],
        choices: Sequence[Choice] | None,
    ) -> None:
        self.reading = reading
        self._account.show(account)
        self._warnings.lines = list(warnings)
        if choices is not None:
            self._answers = {c.key: self._answers[c.key] for c in choices if c.key in self._answers}
            self._choices = choices
            if reading is None or self._unfolded or not choices:
                self._unfold()
            else:
                self._controls.objects = [
                    controls.button("Change how it is read", self._unfold, variant="text")
                ]
        self._on_change(self)

    def _unfold(self) -> None:
        self._unfolded = True
        self._controls.objects = list(map(self._select, self._choices))

    def _select(self, choice: Choice) -> Any:
        def answer(option: str) -> None:
            if option != _UNANSWERED:
                self._answers[choice.key] = option
                self._start()

        options = [*([_UNANSWERED] if choice.value is None else []), *choice.options]
        return controls.select(choice.label, options, choice.value or _UNANSWERED, answer, width=215)

    def __panel__(self) -> Any:
        return pn.Column(self._account, self._warnings, self._controls, self._runner.busy, **controls.STRETCH)
