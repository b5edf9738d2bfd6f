"""Quality flags, in columns beside the values that they judge."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from seapath.readers.reading import listed
from seapath.readers.tables.layout.numbers import is_number, number
from seapath.readers.tables.quantities.labels import FLAG_WORDS, Quantity, words
from seapath.readers.tables.sheet import Sheet
from seapath.readers.tables.vocabularies import starts

_FLAG = re.compile(rf"\b(?:{FLAG_WORDS})\b")
_PADDING = re.compile(rf"\b(?:{FLAG_WORDS}|agg|aggregate|primary|code|control|status|data|seadatanet)\b")
#: Other ways to head a flag: run on to the name, as `Q_` before it, or by a word that needs no number.
_RUN_ON = re.compile(r"(?<=[a-z])(?=QC|Flag|Quality)|(?<=^QC)(?=[A-Za-z])")
_LETTER = re.compile(r"q (?=\w\w)|(?<=\w\w) q$")
_VERDICT = re.compile(r"\b(?:status|(?:is )?valid)$")
_BAD_WORD = re.compile("bad|fail|suspect|invalid|reject|error|question|doubtful|missing|out.of.range|^false$")
#: Good, probably good or not evaluated, in the schemes whose bad flags are 3, 4 and 9.
_GOOD = re.compile(r"[12]?|nan|.*(?:good|pass|ok|valid|evaluated|no.qc).*|true")


def failed(sheet: Sheet, index: int, quantity: Quantity) -> np.ndarray:
    """The rows in which a column's value is flagged as bad."""
    log, vocabulary = sheet.log, sheet.vocabulary
    bad_rows = np.zeros(sheet.lines.size, bool)
    for name, cells in _flag_columns(sheet, index, quantity):
        named = log.enter("bad_flags", "Flags that mean bad", _codes, vocabulary.bad_flags) or []
        codes = {cell: f"{number(cell, '.,'):g}" if is_number(cell) else cell.lower() for cell in set(cells)}
        bad = {code for code in codes.values() if code in named or _BAD_WORD.search(code)}
        if named == ["none"]:
            continue
        bad_rows |= np.array([codes[cell] in bad for cell in log.paced(cells)], bool)
        kept = set(codes.values()) - bad - {"nan"}
        known = vocabulary.flags or "bad_flags" in log.answers or all(map(_GOOD.fullmatch, kept))
        # Among empty cells, one letter marks something.
        is_mixed = len(kept - {""}) > 1 or (len(kept) > 1 and not any(map(is_number, kept)))
        if is_mixed and not known:
            told = f"The flags {listed(sorted(code or 'blank' for code in kept))} in the column {name!r}"
            log.warn("unknown-flags", f"{told} are all taken as good. Give the bad ones as bad_flags.")
    return bad_rows


def _codes(text: str) -> list[str]:
    return re.findall(r"-?\w+", text.lower())


def _subject(sheet: Sheet, index: int) -> str | None:
    """The words by which a column of flags names what it judges. None for any other column."""
    label = words(_RUN_ON.sub(" ", sheet.labels[index]))
    if _FLAG.search(label):
        return " ".join(_PADDING.sub("", label).split())
    if _LETTER.search(label) and (subject := _LETTER.sub("", label)) in map(words, sheet.headings):
        return words(sheet.labels[list(map(words, sheet.headings)).index(subject)])
    if _VERDICT.search(label) and any(_BAD_WORD.search(cell.lower()) for cell in set(sheet.columns[index])):
        return _VERDICT.sub("", label).strip()
    return None


def _flag_columns(sheet: Sheet, index: int, quantity: Quantity) -> Iterator[tuple[str, Sequence[str]]]:
    """A flag names its column. One that names none judges the row, or if there are several, its neighbour."""
    heading = sheet.headings[index]
    for own, (flag, place) in sheet.vocabulary.flags.items():
        found = next((i for i, other in enumerate(sheet.headings) if starts(flag, other)), None)
        if found is not None and starts(own, heading):
            width = max(map(len, sheet.columns[found]))  # a spreadsheet drops leading zeros
            yield sheet.names[found], [cell.zfill(width)[place : place + 1] for cell in sheet.columns[found]]
    subjects = {i: subject for i in range(len(sheet.labels)) if (subject := _subject(sheet, i)) is not None}
    unnamed = [other for other, subject in subjects.items() if not subject]
    values = [label for other, label in enumerate(sheet.labels) if other not in subjects]
    for other, subject in subjects.items():
        if not subject:
            # A quality that is never 1 is more likely a score, as of a signal.
            is_quality = words(sheet.labels[other]) == "quality" and other in sheet.numeric
            is_score = is_quality and 1 not in sheet.rough_numbers(other)
            applies = (len(unnamed) == 1 or other == index + 1) and not is_score
        elif any(starts(re.escape(subject), label) for label in values):
            names = sheet.labels[index], heading
            applies = subject == "time" or any(starts(re.escape(subject), name) for name in names)
        else:
            applies = quantity.is_all_of(subject)
        if applies:
            yield sheet.names[other], sheet.columns[other]
