"""A table of text cells under their headings, however the file was laid out."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.parsing import quoted
from seapath.readers.reading import Log
from seapath.readers.tables import cells, numbers
from seapath.readers.tables.header import COMMENT, Header, find_header, is_written
from seapath.readers.tables.labels import Quantity
from seapath.readers.tables.quantities import KNOWN

_MARKS = {"point": ".", "comma": ","}
_SUMMARY = re.compile(r"\W*(?:total|sum|mean|average|median)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Sheet:
    """`labels` are the headings with their units, and are empty without a header. `lines` count from 1."""

    labels: Sequence[str]
    columns: Sequence[Sequence[str]]
    lines: np.ndarray
    separator: str
    log: Log
    #: The quantity that each column has been read as.
    taken: dict[int, str] = field(default_factory=dict)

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
    sample = cells.sample_of(lines)
    separator = cells.find_separator(["" if COMMENT.match(line) else line for line in sample])
    if separator is None:
        raise InputError(
            f"No table of numbers was found in the first {len(sample)} lines. "
            "A table needs a row for each point, with two columns or more."
        )
    header = find_header(sample, separator, known)
    cells.check_extent(len(lines), len(lines) * len(header.names))

    if any(header.names):
        log.understood.append(f"The headings are on line {first_line + header.line}.")
    rows = _rows(lines, header, log, first_line)
    if not rows:
        between = cells.SEPARATORS[separator]
        raise InputError(" ".join([f"No row can be read, with {between} between its cells.", *log.skipped]))
    columns, units = zip(*map(_unit_lifted, zip(*rows.values(), strict=True)), strict=True)
    parts = zip_longest(header.names, header.units, units, fillvalue="")
    labels = [" ".join(filter(None, label)) for label in parts]
    return Sheet(labels, columns, np.array(list(rows)), separator, log)


def _rows(lines: Sequence[str], header: Header, log: Log, first_line: int) -> dict[int, list[str]]:
    """The rows of values by their line numbers. Others that could have been rows are logged."""
    rows = {}
    for index, line in enumerate(lines):
        number = first_line + index
        if header.line <= index < header.body or not is_written(line) or COMMENT.match(line):
            continue
        if index < header.line:
            if not any(header.names) or cells.count_numbers(cells.split(line, header.separator)) > 1:
                log.skip("it is above the table", [number])
        elif _SUMMARY.match(line):
            log.skip("a summary of other rows", [number])
        elif (row := header.cells(line)) is None:
            log.skip(f"the cells do not match the {len(header.names)} columns", [number])
        elif any(map(numbers.is_value, row)):
            rows[number] = row
        else:
            log.skip("no numbers", [number])
    return rows


def _unit_lifted(column: Sequence[str]) -> tuple[Sequence[str], str]:
    """The column without the unit that most of its cells carry, and that unit. Cells in another stay text."""
    units = Counter(
        numbers.without_unit(cell)[1] for cell in column[: cells.SAMPLE_LINES] if numbers.is_value(cell)
    )
    unit = max(units, key=units.__getitem__, default="")
    if not unit:
        return column, ""
    parts = zip(column, map(numbers.without_unit, column), strict=True)
    return [value if own == unit else cell for cell, (value, own) in parts], unit
