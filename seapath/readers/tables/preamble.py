"""What the lines above a table say of it: units, the code for a missing value, and named values."""

import re
from collections.abc import Sequence

from seapath.readers.tables.cells import split
from seapath.readers.tables.labels import Quantity, Unit, words
from seapath.readers.tables.numbers import number

_CODE = r"(-?[89][89.]{2,12}0*|-?3276[78])(?![\d.])"
_MISSING = r"(?:missing|no[ _]?data|fill[ _]?value)"
_DECLARED = re.compile(
    rf"{_MISSING}[a-z_ ]{{0,30}}[:=, ] *{_CODE}|(?<![\d.]){_CODE} ?(?:=|is|means) ?{_MISSING}", re.I
)


def missing_codes(lines: Sequence[str]) -> list[float]:
    """As in `-99.9 = missing` or `Missing value: 9999`."""
    return [number(match[1] or match[2]) for line in lines for match in _DECLARED.finditer(line)]


def stated_unit(lines: Sequence[str], quantity: Quantity) -> Unit | None:
    """As in `Heights in feet`. A phrase with a number is about something else, such as the station."""
    phrases = (
        phrase
        for line in lines
        if re.search(r"\b(?:units?|in)\b", line, re.IGNORECASE)
        for phrase in re.split(r"[,;]|\band\b", line)
        if not re.search(r"(?<![\w*^-])\d", phrase)
    )
    found = {quantity.unit_in(phrase) for phrase in phrases if quantity.is_named_in(phrase)} - {None}
    return found.pop() if len(found) == 1 else None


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
        if stated := re.search(
            rf"\b(?:{name.replace(' ', '[ _]')})\s*[:=]\s*(.+)", " ".join(row), re.IGNORECASE
        ):
            found.append(stated[1].strip())
    return found
