"""Results in words, and as one HTML file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from ductlab.api.results import FilePath, with_method_dimension
from ductlab.presenters import presenter_of, study_of
from ductlab.presenters.link import detailed_case
from ductlab.report.content import Text
from ductlab.report.document import render
from ductlab.report.link import link_report
from ductlab.report.study import study_section
from seapath import InputError
from seapath.output import check_output, write_atomically
from seapath.results import scenario_of


def summary(result: xr.Dataset) -> str:
    """What the page would say of a result: its verdict, and every note on what to doubt in it."""
    stored = with_method_dimension(result)
    blocks = presenter_of(stored).blocks(stored)
    return "\n".join(line for block in blocks if isinstance(block, Text) for line in block.lines)


def save_report(
    results: xr.Dataset | Sequence[xr.Dataset], path: FilePath, *, title: str = "", notes: str = ""
) -> None:
    """Write one HTML file that needs no network. Links share its plots, and each study has a section."""
    path = Path(path)
    check_output(path, ".html", ".htm")
    given: Any = results if isinstance(results, list | tuple) else [results]
    stored = list(map(with_method_dimension, given))
    if not stored:
        raise InputError("A report needs at least one result.")
    cases = [detailed_case(result) for result in stored if study_of(result) == "link"]
    studies = [
        study_section(study_of(result).capitalize(), result, presenter_of(result).blocks(result))
        for result in stored
        if study_of(result) != "link"
    ]
    if cases:
        content = link_report(cases[0], cases[1:], title=title, notes=notes, extra=studies)
    else:
        content = render(title or scenario_of(stored[0]).title or "Ductlab study", studies, notes)
    write_atomically(path, content)
