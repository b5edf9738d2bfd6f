"""What the lines above a table say of it: units, the code for a missing value, and named values."""

import re
from collections.abc import Iterator, Sequence

from seapath.readers.tables.layout.cells import split
from seapath.readers.tables.layout.numbers import number
from seapath.readers.tables.quantities.labels import Quantity, Unit, words

_CODE = r"(-?[89][89.]{2,12}0*|-?3276[78])(?![\d.])"
#: Not an exponent, as in `m s-1`.
_NUMBER = re.compile(r"(?<![\w*^-])\d")
_MISSING = r"(?:missing|no[ _]?data|fill[ _]?value)"
_DECLARED = re.compile(
    rf"{_MISSING}[a-z_ ]{{0,30}}[:=, ] *{_CODE}|(?<![\d.]){_CODE} ?(?:=|is|means) ?{_MISSING}", re.I
)


def missing_codes(lines: Sequence[str]) -> list[float]:
    """As in `-99.9 = missing` or `Missing value: 9999`."""
    return [number(match[1] or match[2]) for line in lines for match in _DECLARED.finditer(line)]


def stated_unit(lines: Sequence[str], quantity: Quantity, heading: str) -> Unit | None:
    """In a legend such as `WSPD: speed at 10 m (knots)`, or a phrase such as `Heights in feet`."""
    found = {*_legend_units(lines, quantity, heading)} - {None} or {*_phrase_units(lines, quantity)} - {None}
    return found.pop() if len(found) == 1 else None


def _legend_units(lines: Sequence[str], quantity: Quantity, heading: str) -> Iterator[Unit | None]:
    """A number straight after the name is a value, such as the station's height."""
    entry = re.compile(rf"\W*(?:\d+\W+)?{re.escape(heading)}(?:\s*[:=]\s*|\s+)(?=[^\d\s])(.*)", re.I)
    for match in filter(None, map(entry.match, lines if heading else ())):
        for part in [*reversed(re.findall(r"[(\[]([^()\[\]]*)[)\]]", match[1])), match[1].rpartition(",")[2]]:
            if not _NUMBER.search(part) and (unit := quantity.unit_in(part)):
                yield unit
                break


def _phrase_units(lines: Sequence[str], quantity: Quantity) -> Iterator[Unit | None]:
    """A phrase with a number is about something else, such as the station."""
    for line in lines:
        if re.search(r"\b(?:units?|in)\b", line, re.IGNORECASE) or not _NUMBER.search(line):
            for phrase in re.split(r"[,;]|\band\b", re.sub(r"(?i)^\W*units? *:", "", line)):
                if quantity.heads(phrase) and not _NUMBER.search(phrase):
                    yield quantity.unit_in(phrase)


def values_named(lines: Sequence[str], separator: str, name: str) -> list[str]:
    """What stands beneath, or else after, each cell whose words match `name`, or after `name:`."""
    rows = [split(line, separator) for line in lines]
    found = []
    for place, row in enumerate(rows):
        for index, cell in enumerate(row):
            if re.fullmatch(name, words(cell)):
                beneath = [later[index] for later in rows[place + 1 :] if len(later) == len(row)]
                beside = row[index + 1 : index + 2]
                found += beneath + beside if len(row) > 2 else beside + beneath
        if stated := re.search(rf"(?i)\b(?:{name.replace(' ', '[ _]')})\s*[:=]\s*(.+)", " ".join(row)):
            found.append(stated[1].strip())
    return found
