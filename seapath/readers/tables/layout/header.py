"""Find a table's header among the titles, notes and units above its numbers."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from seapath.errors import TooLargeError
from seapath.readers.tables.layout import cells as layout
from seapath.readers.tables.layout.cells import SPACES, Span, count_numbers, split, under_headings
from seapath.readers.tables.layout.numbers import is_word
from seapath.readers.tables.quantities.labels import Quantity, words

#: A spreadsheet's #N/A or #DIV/0! starts no comment.
COMMENT = re.compile(r"\s*(?:#+|%+|!|//)(?!N/A|[A-Z/0]+[!?])")
#: The body has begun once this many rows of numbers follow one another; a title can look like one.
_RUN_OF_ROWS = 3
#: Only this many lines above the body are tried as its header.
_FARTHEST_HEADER = 12


@dataclass(frozen=True)
class Header:
    """The headings, and how the rows beneath divide into cells. Without a header, all names are empty."""

    names: Sequence[str]
    separator: str
    #: Indices of the header's own line and of the body's first.
    line: int
    body: int
    units: Sequence[str] = ()
    #: Where the headings stand, if the table has fixed widths.
    spans: Sequence[Span] = ()
    #: Whether separators are repeated to line the columns up, and so mark no empty cell.
    padded: bool = False
    #: Whether the last column holds words, so that a row between spaces may end before it.
    remarks: bool = False

    def cells(self, line: str) -> list[str] | None:
        """A cell for each heading; None if that cannot be told."""
        width = len(self.names)
        cells = split(line, self.separator)
        if self.padded:
            cells = list(filter(None, cells))
            return cells if len(cells) == width else None
        if self.separator == SPACES and len(cells) < width - self.remarks:
            singly_spaced = line.split(" ")
            if self.spans or len(singly_spaced) != width:
                return under_headings(line, self.spans)
            return singly_spaced
        if count_numbers(cells[width:]) and not (self.remarks and _ends_in_text(cells, width - 1)):
            return None
        return cells[:width] + [""] * (width - len(cells))


def uncommented(line: str) -> str:
    """With spaces in place of a comment mark, so that fixed widths hold."""
    mark = COMMENT.match(line)
    return " " * mark.end() + line[mark.end() :] if mark else line


def find_header(lines: Sequence[str], separator: str, known: Sequence[Quantity]) -> Header:
    """Of the lines above the numbers: one with their separator, with units, naming most, and nearest."""
    rows = _rows_of_numbers(lines, separator)
    written = [index for index, line in enumerate(lines) if is_written(line)]
    runs = (written[i : i + _RUN_OF_ROWS] for i in range(len(written)))
    start = next((run[0] for run in runs if len(run) == _RUN_OF_ROWS and set(run) <= set(rows)), rows[0])
    above = [index for index in written if index < start and index not in rows]
    above = [index for index in above if not _lacks_its_values(lines[index], separator)][-_FARTHEST_HEADER:]
    body = [line for line in lines[start:] if count_numbers(split(line, separator)) > 1]

    ranked = []
    for index in above:
        for header in _divisions(uncommented(lines[index]), index, separator, body):
            following = next((later for later in above if later > index), None)
            if following is not None:
                header = _with_units(header, lines[following], following, known)
            named = sum(any(quantity.heads(name) for quantity in known) for name in set(header.names))
            mostly_numbers = 2 * count_numbers(header.names) > len(header.names)
            if (named > 1 and not mostly_numbers) or _looks_like_headings(header, lines[index]):
                is_sure = named > 1 and separator in lines[index]
                ranked.append(((is_sure, bool(header.units), named, index), header))
    if ranked:
        return max(ranked, key=lambda entry: entry[0])[1]
    cells = [split(line, separator) for line in body]
    if _is_padded(cells):
        return Header([""] * sum(map(bool, cells[0])), separator, rows[0], rows[0], padded=True)
    return Header([""] * Counter(map(len, cells)).most_common(1)[0][0], separator, rows[0], rows[0])


def is_written(line: str) -> bool:
    """Not blank, and not just separators or a rule."""
    return any(map(str.isalnum, line))


def _lacks_its_values(line: str, separator: str) -> bool:
    """A row such as "5000,NaN". A curve may start with many."""
    cells = split(line, separator)
    return (count_numbers(cells[:1]) == 1 or layout.is_date(cells[0])) and not any(map(is_word, cells[1:]))


def _rows_of_numbers(lines: Sequence[str], separator: str) -> list[int]:
    """The lines with two numbers or more, and with no more words than is usual for such lines."""
    rows = {index: split(line, separator) for index, line in enumerate(lines) if not COMMENT.match(line)}
    word_counts = {index: sum(map(is_word, row)) for index, row in rows.items() if count_numbers(row) > 1}
    tally = Counter(word_counts.values())
    usual = max(sorted(tally), key=tally.__getitem__)
    return [index for index, count in word_counts.items() if count <= usual]


def _is_padded(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the rows start together and fill equally many cells, yet not the same ones."""
    layouts = {tuple(index for index, cell in enumerate(row) if cell) for row in rows}
    return len(layouts) > 1 and len({(layout[:1], len(layout)) for layout in layouts}) == 1


def _ends_in_text(row: Sequence[str], start: int) -> bool:
    """Whether numbers alone come before a cell of words, which may go on with spaces and numbers."""
    return len(row) > start == count_numbers(row[:start]) and is_word(row[start])


def _divisions(line: str, index: int, separator: str, body: Sequence[str]) -> Iterator[Header]:
    """Each way in which a line could head the body."""
    rows = [split(row, separator) for row in body]
    names = split(line, separator)
    if (count := min(sum(map(bool, names)), max(map(len, rows)))) > layout.MAX_COLUMNS:
        limit = f"The table has {count:,} columns, and the limit is {layout.MAX_COLUMNS:,}."
        raise TooLargeError(f"{limit} Delete the columns that you do not need.")
    if separator != SPACES and len(names) > 1:
        padded = _is_padded([names, *rows])
        names = list(filter(None, names)) if padded else names
        yield Header(names, separator, index, index + 1, padded=padded)
        return
    for spans in layout.heading_spans(line):
        if not 1 < len(spans) <= layout.MAX_COLUMNS:
            continue
        placed = sum(bool(under_headings(row, spans)) for row in body)
        aligned = separator == SPACES and 2 * placed > len(body)
        last = len(spans) - 1
        last_cells = [row[last] for row in rows if len(row) == len(spans) or _ends_in_text(row, last)]
        if aligned or last_cells:
            names = [line[start:end].strip('" ') for start, end in spans]
            remarks = not aligned and all(map(is_word, last_cells))
            yield Header(names, separator, index, index + 1, spans=spans if aligned else (), remarks=remarks)


def _with_units(header: Header, line: str, index: int, known: Sequence[Quantity]) -> Header:
    """The header with the next line as its units, if that line gives a unit under a heading that it suits."""
    # Here % is the unit of humidity, not MATLAB's comment mark.
    cells = header.cells(line if line.lstrip().startswith("%") else uncommented(line))
    for name, cell in zip(header.names, cells or (), strict=False):
        for quantity in known:
            unit = quantity.unit_in(cell)
            if unit and re.fullmatch(unit.spelling, words(cell)) and quantity.heads(name):
                return replace(header, units=cells or (), body=index + 1)
    return header


def _looks_like_headings(header: Header, line: str) -> bool:
    """For a line that names too little to be sure. Between spaces, any short title divides as well."""
    if count_numbers(header.names) or sum(map(bool, header.names)) < 2:
        return False
    if header.separator == SPACES or header.separator not in line:
        return bool(header.units) or all(re.search(r"[(\[_]", name) for name in header.names)
    return True
