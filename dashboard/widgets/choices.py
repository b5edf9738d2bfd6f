"""A reader's question, as a control."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from dashboard.widgets import controls
from seapath.readers.reading import KIND_KEY, Choice
from seapath.readers.recognise import KINDS

_WIDTH_PX = 205


def _option_label(choice: Choice, option: str) -> str:
    return KINDS[option].description if choice.key == KIND_KEY else option


def choice_widget(choice: Choice, on_answer: Callable[[str, str], None]) -> Any:
    """`on_answer` gets the choice's key and the answer."""

    def answer(option: str) -> None:
        if option != controls.UNCHOSEN:
            on_answer(choice.key, option)

    if not choice.options:
        box = controls.text_box(choice.label, choice.value or "", "Press Enter to answer.", width=_WIDTH_PX)
        box.param.watch(lambda event: answer(event.new), "value")
        return box
    options = {controls.UNCHOSEN: controls.UNCHOSEN} if choice.value is None else {}
    options |= {_option_label(choice, option): option for option in choice.options}
    width = _WIDTH_PX + 60 * (choice.key == KIND_KEY)
    return controls.select(choice.label, options, choice.value or controls.UNCHOSEN, answer, width=width)


def with_choice_labels(lines: Iterable[str], choices: Sequence[Choice]) -> list[str]:
    """A reader's sentences name a choice by its key, for the command line. These name its control."""

    def relabelled(line: str) -> str:
        for choice in choices:
            key, label = re.escape(choice.key), f"“{choice.label}”".replace("\\", r"\\")
            line = re.sub(rf"Choose {key} from: .*", f"Choose an answer for {label}.", line)
            line = re.sub(rf"\b(value for|option for|read as) {key}\b", rf"\1 {label}", line)
            line = re.sub(rf"\b{key}=([-+.\w]*\w)", rf"“\1” for {label}", line)
        return line

    return list(map(relabelled, lines))
