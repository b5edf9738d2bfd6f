"""The pieces that the page, the report and the terminal each know how to show."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from ductlab.figures.drawing import Drawing
from seapath.notes import Note

STYLES = (Path(__file__).parent / "content.css").read_text(encoding="utf-8")

Tone = Literal["plain", "heading", "verdict", "note", "error"]


@dataclass(frozen=True)
class Text:
    lines: Sequence[str]
    tone: Tone = "plain"


@dataclass(frozen=True)
class TextTable:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Figures:
    """Drawings, side by side."""

    drawings: Sequence[Drawing]


@dataclass(frozen=True)
class Code:
    """A file's text, for the report alone."""

    code: str


@dataclass(frozen=True)
class KeyFigure:
    """A number that is set large."""

    label: str
    value: str
    unit: str = ""


@dataclass(frozen=True)
class Verdict:
    """One sentence that answers, two to four figures, and notes. Those that are not warnings are folded."""

    answer: str
    figures: Sequence[KeyFigure] = ()
    notes: Sequence[Note] = ()


Block = Text | TextTable | Figures | Code


@dataclass(frozen=True)
class ReportSection:
    heading: str
    blocks: Sequence[Block]


def figure_rows(blocks: Iterable[Block]) -> list[Sequence[Drawing]]:
    return [block.drawings for block in blocks if isinstance(block, Figures)]


def number(value: Any, spec: str = ".2f") -> str:
    """A number for a table, and a dash for NaN."""
    return "–" if math.isnan(value) else format(float(value), spec)
