"""A reader's question, as a control."""

from collections.abc import Callable
from typing import Any

from dashboard.widgets import controls
from seapath.readers.reading import Choice

_UNANSWERED = "Choose…"


def choice_widget(choice: Choice, on_answer: Callable[[str, str], None]) -> Any:
    """`on_answer` gets the choice's key and the answer."""

    def answer(option: str) -> None:
        if option != _UNANSWERED:
            on_answer(choice.key, option)

    if not choice.options:
        box = controls.text_box(choice.label, choice.value or "", "Press Enter to answer.", width=215)
        box.param.watch(lambda event: answer(event.new), "value")
        return box
    options = [*([_UNANSWERED] if choice.value is None else []), *choice.options]
    return controls.select(choice.label, options, choice.value or _UNANSWERED, answer, width=215)
