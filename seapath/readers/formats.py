"""A file being read, and the search for the format that recognises it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

from seapath.errors import InputError
from seapath.readers.reading import Log, NeedsChoice, Reading
from seapath.readers.tables.cells import check_extent, sample_of
from seapath.readers.tables.workbook import workbook_lines
from seapath.readers.text import ZIP_SIGNATURE, decode, plain, unpack

T = TypeVar("T")
#: A spreadsheet quotes a cell that holds line breaks, as a heading with its unit beneath does.
_QUOTED_CELL = re.compile(r'"(?<![^,;\t\n]")[^"\n]*+(?:\n[^"\n]*+){0,3}"(?![^,;\t\n])')


class InputFile:
    """A file's unpacked content, its text on demand, and the log of its reading."""

    def __init__(self, content: bytes, choices: Mapping[str, object] | None = None) -> None:
        self.log = Log(choices)
        self.content = unpack(content, self.log)

    @cached_property
    def lines(self) -> list[str]:
        """The lines of text or the rows of a workbook. Any other file is refused, with what it is."""
        if self.content.startswith(ZIP_SIGNATURE):
            text = "\n".join(workbook_lines(self.content, self.log))
        else:
            text = decode(self.content, self.log)
        if not text.strip():
            raise InputError("The file is empty.")
        check_extent(text.count("\n"), 0)
        return _QUOTED_CELL.sub(lambda cell: cell[0].replace("\n", " "), plain(text)).split("\n")

    def search(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """The first match in a line near the start."""
        return next(filter(None, map(pattern.search, sample_of(self.lines))), None)


@dataclass(frozen=True)
class Format(Generic[T]):
    """One kind of file: its name for the user, how to tell it, and how to read it."""

    name: str
    read: Callable[[InputFile], T]
    recognises: Callable[[InputFile], object] = lambda source: True


def read_as(formats: Sequence[Format[T]], content: bytes, choices: Mapping[str, object] | None) -> Reading[T]:
    """Read in the first format that recognises the file. The last must recognise anything."""
    source = InputFile(content, choices)
    try:
        format = next(format for format in formats if format.recognises(source))
        value = format.read(source)
    except InputError as error:
        if source.log.choices and type(error) is InputError:  # another choice may mend it
            raise NeedsChoice(str(error), source.log.choices) from None
        raise
    return source.log.reading(value, format.name)
