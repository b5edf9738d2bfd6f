"""A table of text cells under their headings, however the file was laid out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.parsing import quoted
from seapath.readers import cells, numbers
from seapath.readers.header import COMMENT, find_header, is_written
from seapath.readers.labels import Quantity
from seapath.readers.quantities import KNOWN
from seapath.readers.reading import Log

_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Sheet:
    """`labels` are the headings with their units, and are empty without a header. `lines` count from 1."""

    labels: Sequence[str]
    columns: Sequence[Sequence[str]]
    lines: np.ndarray
    separator: str
    log: Log

    @cached_property
    def names(self) -> list[str]:
        """What the user calls each column: its heading, or its number where that would not be clear."""
        folded = [label.lower() for label in self.labels]
        return [
            label if label and folded.count(label.lower()) == 1 else f"{label} {index}".strip()
            for index, label in enumerate(self.labels, 1)
        ]

    @cached_property
    def numeric(self) -> list[int]:
        """The columns that hold a number."""
        return [index for index, column in enumerate(self.columns) if any(map(numbers.is_number, column))]

    @cached_property
    def _decimal_marks(self) -> set[str]:
        return numbers.decimal_marks(cell for column in self.columns for cell in column[: cells.SAMPLE_LINES])

    def numbers(self, index: int) -> Floats:
        """A column's values, with NaN for every cell that is not a number."""
        column = self.columns[index]
        decimal = "".join(numbers.decimal_marks(column[: cells.SAMPLE_LINES]) or self._decimal_marks)
        # Only where semicolons separate is a point likely to group thousands.
        if not decimal and numbers.doubtful_marks(column) - (set() if self.separator == ";" else {"."}):
            example = next(cell for cell in column if numbers.doubtful_marks([cell]))
            doubt = f"The mark in {quoted(example)} could be decimal or could group thousands."
            decimal = _MARKS[self.log.choose("decimal", "Decimal mark", _MARKS, None, doubt)]
        return np.array([numbers.number(cell, decimal or ".") for cell in column])


def read_sheet(
    lines: Sequence[str], log: Log, known: Sequence[Quantity] = KNOWN, first_line: int = 1
) -> Sheet:
    """The table in some lines. The `known` quantities help to tell its header from a title."""
    if max(map(len, lines), default=0) > cells.LONGEST_LINE:
        raise InputError(
            f"A line has over {cells.LONGEST_LINE:,} characters. A table has a line for each row."
        )
    sample = lines[: cells.SAMPLE_LINES]
    separator = cells.find_separator(["" if COMMENT.match(line) else line for line in sample])
    if separator is None:
        raise InputError(
            f"No table of numbers was found in the first {len(sample)} lines. "
            "A table needs a row for each point, with two columns or more."
        )
    header = find_header(sample, separator, known)
    cells.check_extent(len(lines), len(lines) * len(header.names))

    rows, kept = [], []
    for number, line in enumerate(lines, first_line):
        index = number - first_line
        if header.line <= index < header.body or not is_written(line):
            continue
        if index < header.line:
            log.skip("text above the table", [number])
        elif COMMENT.match(line):
            log.skip("a comment", [number])
        elif (row := header.cells(line)) is None:
            log.skip(f"the cells do not match the {len(header.names)} columns", [number])
        elif not any(map(numbers.is_number, row)):
            log.skip("no numbers", [number])
        else:
            rows.append(row)
            kept.append(number)
    if not rows:
        raise InputError(
            " ".join([f"No row can be read, with {cells.SEPARATORS[separator]} between cells.", *log.skipped])
        )
    labels = [
        f"{name} {unit}".strip()
        for name, unit in zip(header.names, header.units or [""] * len(header.names), strict=True)
    ]
    return Sheet(labels, list(zip(*rows, strict=True)), np.array(kept), separator, log)
