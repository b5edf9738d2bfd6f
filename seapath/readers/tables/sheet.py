"""A table of text cells under their headings, however the file was laid out."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from typing import Self

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.geo.position_text import in_degrees
from seapath.readers.reading import Log
from seapath.readers.tables.layout import cells, numbers
from seapath.readers.tables.layout.header import COMMENT, Header, find_header, is_written
from seapath.readers.tables.quantities import antenna, general, link, weather
from seapath.readers.tables.quantities.labels import Quantity, words
from seapath.readers.tables.vocabularies import Vocabulary, vocabulary_of
from seapath.schema.messages import quoted

#: A line is taken for the header by how many of these it names.
KNOWN = (*general.KNOWN, *weather.KNOWN, *antenna.KNOWN, *link.KNOWN)
#: Cells are converted this many at once, so that one odd cell slows only a few.
_BATCH, _BATCHES_PER_REPORT = 200, 50
_COORDINATE = re.compile(r"\b(?:(lat|latitude|breite)|long?|longitude|lng)\b")
_MARKS = {"point": ".", "comma": ","}
_SUMMARY = re.compile(r"\W*(?:total|sum|mean|average|median)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Sheet:
    """`headings` include their units, and are empty without a header. `lines` count from 1."""

    headings: Sequence[str]
    columns: Sequence[Sequence[str]]
    lines: np.ndarray
    separator: str
    log: Log
    #: The lines above the header.
    preamble: Sequence[str] = ()
    #: The columns that the time was read from. `HR` is then the hour, and no humidity.
    time_columns: set[int] = field(default_factory=set)
    #: The quantity that each column has been read as.
    taken: dict[int, str] = field(default_factory=dict, init=False)
    _numbers: dict[tuple[int, str], Floats] = field(default_factory=dict, init=False)

    @classmethod
    def of_rows(cls, headings: Sequence[str], rows: Mapping[int, Sequence[str]], log: Log) -> Self:
        """From the cells of a format with a layout of its own, by their line numbers."""
        uneven = [line for line, row in rows.items() if len(row) != len(headings)]
        log.skip(f"the cells do not match the {len(headings)} columns", uneven)
        if not (rows := {line: row for line, row in rows.items() if len(row) == len(headings) > 0}):
            raise InputError(" ".join(["The file has no rows of values.", *log.skipped]))
        return cls(headings, list(zip(*rows.values(), strict=True)), np.array(list(rows)), ",", log)

    @classmethod
    def empty(cls) -> Self:
        return cls((), (), np.empty(0, int), ",", Log())

    def only(self, rows: np.ndarray) -> Self:
        kept = rows.tolist()
        columns = [[column[row] for row in self.log.paced(kept)] for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows])

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return vocabulary_of(self.headings)

    @cached_property
    def labels(self) -> list[str]:
        """The headings, in plain words where they are of a known vocabulary."""
        return [self.vocabulary.translate(heading)[0] for heading in self.headings]

    @cached_property
    def usual_units(self) -> list[str]:
        return [self.vocabulary.translate(heading)[1] for heading in self.headings]

    @cached_property
    def names(self) -> list[str]:
        """What the user calls each column: its heading, or its number where that would not be clear."""
        counts = Counter(heading.lower() for heading in self.headings)
        return [
            heading if heading and counts[heading.lower()] == 1 else f"{heading} {index}".strip()
            for index, heading in enumerate(self.headings, 1)
        ]

    @cached_property
    def numeric(self) -> list[int]:
        """The columns that hold a number."""
        return [i for i, column in enumerate(self.columns) if any(map(numbers.is_number, column))]

    def has(self, *any_of: Quantity) -> bool:
        return any(quantity.heads(self.labels[index]) for quantity in any_of for index in self.numeric)

    def varies(self, index: int) -> bool:
        column = self.columns[index]
        return any(cell != column[0] for cell in column)

    @cached_property
    def _decimal_marks(self) -> set[str]:
        return numbers.decimal_marks(cell for column in self.columns for cell in column[: cells.SAMPLE_LINES])

    def _decimal(self, index: int) -> str:
        own = numbers.decimal_marks(self.columns[index][: cells.SAMPLE_LINES])
        return "".join(own or self._decimal_marks)

    def numbers(self, index: int) -> Floats:
        """A column's values, with NaN for every cell that is not a number."""
        column, decimal = self.columns[index], self._decimal(index)
        # Only where semicolons separate is a point likely to group thousands.
        harmless = set() if self.separator == ";" else {"."}
        if not decimal and numbers.doubtful_marks(self.log.paced(column)) - harmless:
            example = next(cell for cell in column if numbers.doubtful_marks([cell]))
            doubt = f"The mark in {quoted(example)} could be a decimal mark or a thousands separator."
            decimal = _MARKS[self.log.choose("decimal", "Decimal mark", _MARKS, None, doubt)]
        return self._parsed(index, decimal or ".")

    def rough_numbers(self, index: int) -> Floats:
        """`numbers` without the question, to judge what a column is."""
        return self._parsed(index, self._decimal(index) or ".")

    def _parsed(self, index: int, decimal: str) -> Floats:
        if (index, decimal) not in self._numbers:
            column = self.columns[index]
            starts = self.log.paced(range(0, len(column), _BATCH), _BATCHES_PER_REPORT)
            batches = [numbers.numbers_in(column[start : start + _BATCH], decimal) for start in starts]
            self._numbers[index, decimal] = np.concatenate(batches)
        return self._numbers[index, decimal]


def read_sheet(lines: Sequence[str], log: Log, first_line: int = 1) -> Sheet:
    """The table in some lines."""
    if max(map(len, lines), default=0) > cells.LONGEST_LINE:
        too_long = f"A line has over {cells.LONGEST_LINE:,} characters."
        raise InputError(f"{too_long} Give each row a line, and delete the columns that you do not need.")
    sample = cells.sample_of(lines)
    separator = cells.find_separator(["" if COMMENT.match(line) else line for line in sample])
    if separator is None:
        advice = "A table needs a row for each point, with two or more columns of numbers."
        raise InputError(f"No table of numbers was found in the first {len(sample)} lines. {advice}")
    header = find_header(sample, separator, KNOWN)
    cells.check_extent(len(lines), len(lines) * len(header.names))

    if any(header.names):
        log.understood.append(f"The headings are on line {first_line + header.line}.")
    numbered, body = _body(lines, header, log, first_line)
    if not numbered:
        between = cells.SEPARATORS[separator]
        raise InputError(" ".join([f"No row can be read, with {between} between its cells.", *log.skipped]))
    width = len(header.names)
    converted = (_as_numbers(body[index::width], name, log) for index, name in enumerate(header.names))
    columns, units = zip(*converted, strict=True)
    parts = zip_longest(header.names, header.units, units, fillvalue="")
    headings = [" ".join(filter(None, heading)) for heading in parts]
    sheet = Sheet(headings, columns, np.array(numbered), separator, log, lines[: header.line])
    if sheet.vocabulary.name:
        log.understood.append(f"They follow {sheet.vocabulary.name}, whose units are the default.")
    return sheet


def _body(lines: Sequence[str], header: Header, log: Log, first_line: int) -> tuple[list[int], list[str]]:
    """The line numbers of the rows, and all their cells. Other lines that could have been rows are logged."""
    numbered: list[int] = []
    body: list[str] = []
    for index, line in enumerate(log.paced(lines)):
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
            numbered.append(number)
            body += row
        elif numbered and _heads_another_table(row, header):
            log.skip("another table, with other headings", range(number, first_line + len(lines)))
            log.warn("second-table", f"Another table starts on line {number}, and is not read.")
            break
        else:
            log.skip("no numbers", [number])
    return numbered, body


def _heads_another_table(row: Sequence[str], header: Header) -> bool:
    found, own = ([name.lower() for name in names] for names in (row, header.names))
    related = len(set(found) & set(own) - {""}) > 1 or (found[0] == own[0] != "" and all(found[:2]))
    return related and found != own


def _as_numbers(column: Sequence[str], heading: str, log: Log) -> tuple[Sequence[str], str]:
    """The column without the unit that most of its cells carry, and that unit. Cells in another stay text."""
    if coordinate := _COORDINATE.search(words(heading)):
        is_lat = bool(coordinate[1])
        return [c if numbers.is_number(c) else in_degrees(c, is_lat) for c in log.paced(column)], ""
    units = Counter(numbers.without_unit(c)[1] for c in column[: cells.SAMPLE_LINES] if numbers.is_value(c))
    unit = max(units, key=units.__getitem__, default="")
    if not unit:
        return column, ""
    parts = zip(column, map(numbers.without_unit, log.paced(column)), strict=True)
    return [value if own == unit else cell for cell, (value, own) in parts], unit
