"""The pieces that the page, the report and the terminal each know how to show."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from ductlab.figures.drawing import Drawing
from pe_compare.methods import METHODS
from seapath.notes import Note

STYLES = (Path(__file__).parent / "content.css").read_text(encoding="utf-8")
#: More would swamp the answer, so the rest are folded.
MAX_WARNINGS = 3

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
    """One sentence that answers, two to four figures, and notes. With no answer it shows only the notes."""

    answer: str
    figures: Sequence[KeyFigure] = ()
    notes: Sequence[Note] = ()
    #: A few sentences that the answer cannot do without. They are never folded.
    details: Sequence[str] = ()

    @property
    def warnings(self) -> list[Note]:
        """Those that are shown."""
        return [note for note in merged(self.notes) if note.severity == "warning"][:MAX_WARNINGS]

    @property
    def folded(self) -> list[Note]:
        """All the other notes, with the warnings first."""
        notes = sorted(merged(self.notes), key=lambda note: note.severity != "warning")
        return notes[len(self.warnings) :]

    @property
    def fold_label(self) -> str:
        counts = Counter("more warning" if note.severity == "warning" else "note" for note in self.folded)
        return " and ".join(f"{count} {name}{'s' * (count > 1)}" for name, count in counts.items())

    def lines(self, verbose: bool = True) -> list[str]:
        """As plain text."""
        figures = [f"  {each.label}: {each.value} {each.unit}".rstrip() for each in self.figures]
        notes = [*self.warnings, *(self.folded if verbose else ())]
        marked = [f"{'warning' if note.severity == 'warning' else 'note'}: {note}" for note in notes]
        hint = [f"Add --verbose to see {self.fold_label}."] if self.folded and not verbose else []
        return [line for line in (self.answer, *figures, *self.details, *marked, *hint) if line]


def merged(notes: Iterable[Note]) -> list[Note]:
    """A note that several methods give is told once, under all their names."""
    labels = {method.label for method in METHODS.values()}
    methods_of: dict[Note, dict[str, None]] = {}
    for note in notes:
        subject, _, text = note.partition(": ")
        if subject in labels:
            methods_of.setdefault(note.reworded(text), {})[subject] = None
        else:
            methods_of.setdefault(note, {})
    return [note.about(", ".join(methods)) if methods else note for note, methods in methods_of.items()]


Block = Verdict | Text | TextTable | Figures | Code


@dataclass(frozen=True)
class ReportSection:
    heading: str
    blocks: Sequence[Block]


def figure_rows(blocks: Iterable[Block]) -> list[Sequence[Drawing]]:
    return [block.drawings for block in blocks if isinstance(block, Figures)]


def text_lines(blocks: Iterable[Block], verbose: bool = True) -> list[str]:
    """The words among some blocks."""
    lines: list[str] = []
    for block in blocks:
        if isinstance(block, Verdict):
            lines += block.lines(verbose)
        elif isinstance(block, Text):
            lines += ["note: " * (block.tone == "note") + line for line in block.lines]
    return lines


def number(value: Any, spec: str = ".2f") -> str:
    """A number for a table, and a dash for NaN."""
    return "–" if math.isnan(value) else format(float(value), spec)
