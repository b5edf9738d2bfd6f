"""A file being read, and what a format is."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Generic, TypeVar

from seapath.errors import InputError, TooLargeError
from seapath.readers.binary.wmo import GRIB_SIGNATURE
from seapath.readers.netcdf import HDF5_SIGNATURE, NETCDF_SIGNATURES, NetcdfFile, read_netcdf
from seapath.readers.reading import Log, NeedsChoice
from seapath.readers.tables.from_netcdf import samples_of_variables
from seapath.readers.tables.layout.cells import check_extent, sample_of
from seapath.readers.tables.layout.workbook import workbook_lines
from seapath.readers.tables.sheet import Sheet, read_sheet
from seapath.readers.text import ZIP_SIGNATURE, decode, plain, read_file, start_of, unpack

T = TypeVar("T")
#: A spreadsheet quotes a cell that holds line breaks, as a heading with its unit beneath does.
_QUOTED_CELL = re.compile(r'"(?<![^,;\t\n]")[^"\n]*+(?:\n[^"\n]*+){0,3}"(?![^,;\t\n])')


def content_of(path: str | PathLike[str]) -> bytes | Path:
    """For `read_as`: a file's content, or the path of a netCDF or GRIB file past the limit on size."""
    try:
        return read_file(path)
    except TooLargeError:
        start = start_of(Path(path)) if Path(path).is_file() else b""
        if start.startswith(NETCDF_SIGNATURES) or GRIB_SIGNATURE.match(start):
            return Path(path)
        raise


class InputFile:
    """A file's unpacked content, its text or its variables on demand, and the log of its reading.

    Of a file that is given by its path, `content` is only the start, and `whole` is the path.
    """

    def __init__(self, content: bytes | Path, choices: Mapping[str, object] | None = None) -> None:
        self.log = Log(choices)
        self.packed = content
        self.content = start_of(content) if isinstance(content, Path) else unpack(content, self.log)
        self.whole = content if isinstance(content, Path) else self.content
        self.is_netcdf = self.content.startswith(NETCDF_SIGNATURES)

    @cached_property
    def _lines_or_fault(self) -> list[str] | InputError:
        try:
            if self.content.startswith(ZIP_SIGNATURE):
                text = "\n".join(workbook_lines(self.content, self.log))
            else:
                text = decode(self.content, self.log)
        except (NeedsChoice, TooLargeError):
            raise
        except InputError as fault:
            return fault
        if not text.strip():
            return InputError("The file is empty.")
        check_extent(text.count("\n"), 0)
        return _QUOTED_CELL.sub(lambda cell: cell[0].replace("\n", " "), plain(text)).split("\n")

    @property
    def is_text(self) -> bool:
        return not isinstance(self._lines_or_fault, InputError)

    @property
    def lines(self) -> list[str]:
        """The lines of text or the rows of a workbook. Any other file is refused, with what it is."""
        if isinstance(self._lines_or_fault, InputError):
            raise self._lines_or_fault
        return self._lines_or_fault

    def search(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """The first match in a line near the start; None also if the file is not text."""
        return next(filter(None, map(pattern.search, sample_of(self.lines))), None) if self.is_text else None

    def starts(self, pattern: re.Pattern[str]) -> dict[int, re.Match[str]]:
        """By their index, all the lines that start with the pattern."""
        return {i: match for i, match in enumerate(map(pattern.match, self.log.paced(self.lines))) if match}

    def sheet(self) -> Sheet:
        return read_sheet(self.lines, self.log)

    @cached_property
    def netcdf_header(self) -> NetcdfFile:
        return read_netcdf(self.whole, ())

    @property
    def is_own_result(self) -> bool:
        """The search for the attribute's name spares most other files a process."""
        possible = self.content.startswith(HDF5_SIGNATURE) and b"scenario" in self.content
        return possible and "scenario" in self.netcdf_header.attributes

    @cached_property
    def netcdf(self) -> NetcdfFile:
        return read_netcdf(self.content)

    @cached_property
    def overview(self) -> Sheet:
        """The start of the table or of each variable, to tell what the file is. It may have no columns."""
        if self.is_netcdf and not self.is_own_result:
            return samples_of_variables(self.netcdf)
        start = sample_of(self.lines) if self.is_text else []
        try:
            return read_sheet(start, Log())
        except InputError:
            return Sheet.empty()


@dataclass(frozen=True)
class Format(Generic[T]):
    """One format of file: its name for the user, how to read it, and how to tell it."""

    name: str
    read: Callable[[InputFile], T]
    recognises: Callable[[InputFile], object]
    #: Whether it is told only by what its columns are called, which the user may overrule.
    by_headings: bool = False
    #: Whether it reads only the part that it needs, so that a file on disk may be of any size.
    by_window: bool = False
