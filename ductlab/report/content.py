"""The pieces that the page, the report and the terminal each know how to show."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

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
    """Bokeh plots, side by side."""

    plots: Sequence[Any]


@dataclass(frozen=True)
class Code:
    """A file's text, for the report alone."""

    code: str


Block = Text | TextTable | Figures | Code


@dataclass(frozen=True)
class ReportSection:
    heading: str
    blocks: Sequence[Block]


def number(value: Any, spec: str = ".2f") -> str:
    """A number for a table, and a dash for NaN."""
    return "–" if math.isnan(value) else format(float(value), spec)
