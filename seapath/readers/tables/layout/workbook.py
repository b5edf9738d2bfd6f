"""One sheet of an xlsx workbook as tab-separated lines, so that every text reader reads it too."""

import io
import warnings
from itertools import islice
from typing import Any

from seapath import progress
from seapath.errors import InputError
from seapath.readers.binary.process import reading_binary
from seapath.readers.reading import Log
from seapath.readers.tables.layout.cells import SAMPLE_LINES, check_extent


def workbook_lines(content: bytes, log: Log) -> list[str]:
    """A line for each row. Formulas give the values that were saved with them."""
    import openpyxl

    with reading_binary("xlsx"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions that it drops
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state them wrongly
        starts = {sheet.title: list(islice(sheet.values, SAMPLE_LINES)) for sheet in book.worksheets}
        filled = [title for title, rows in starts.items() if any(map(any, rows))]
        if not filled:
            raise InputError("The workbook is empty.")
        likely = [title for title in filled if sum(map(_holds_numbers, starts[title])) > 1] or filled
        only = likely[0] if len(likely) == 1 else None
        title = log.choose("sheet", "Sheet", filled, only, "Several sheets could hold the table.")
        log.understood.append(f"The table is on the sheet {title!r}.")
        lines: list[str] = []
        cell_count = 0
        for row in book[title].values:
            cell_count += len(row)
            check_extent(len(lines), cell_count)
            if len(lines) % SAMPLE_LINES == 0:
                progress.report(0)  # the number of rows is not known
            lines.append("\t".join(map(_text, row)).rstrip("\t"))
        return lines


def _holds_numbers(row: tuple[Any, ...]) -> bool:
    return sum(isinstance(value, int | float) for value in row) > 1


def _text(value: Any) -> str:
    return "" if value is None else str(value).replace("\n", " ").replace("\t", " ")
