"""Results in words, and as one HTML file."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from ductlab import solving
from ductlab.cases import credit_lines, kept_overlays
from ductlab.presenters import presenter_of
from ductlab.presenters.link import detailed_case
from ductlab.report.content import ReportSection, text_lines
from ductlab.report.document import render
from ductlab.report.link import link_report
from ductlab.report.study import study_section
from ductlab.results import FilePath, study_of, with_method_dimension
from ductlab.saved_study import SavedStudy
from ductlab.studies import STUDIES, study_class
from ductlab.studies.base import PageInputs
from seapath import InputError
from seapath.output import check_output, write_atomically
from seapath.results import scenario_of


def summary(result: xr.Dataset) -> str:
    """Tell a result in words, as the page does.

    Parameters
    ----------
    result : xarray.Dataset
        Of a link or a study.

    Returns
    -------
    str
        Its answer, key figures and warnings, and every other note.

    Examples
    --------
    >>> import ductlab
    >>> print(ductlab.summary(ductlab.compare(ductlab.Scenario())))  # doctest: +ELLIPSIS
    At 60 km the path loss is 145.4 dB by the PE...
    """
    stored = with_method_dimension(result)
    return "\n".join(text_lines(presenter_of(stored).blocks(stored)))


def study_sections(results: Iterable[xr.Dataset]) -> list[ReportSection]:
    return [
        study_section(
            study_of(result).replace("_", " ").capitalize(), result, presenter_of(result).blocks(result)
        )
        for result in results
    ]


def report_of_results(results: Sequence[xr.Dataset], title: str = "", notes: str = "") -> bytes:
    if not results:
        raise InputError("A report needs at least one result.")
    stored = list(map(with_method_dimension, results))
    cases = [detailed_case(result) for result in stored if study_of(result) == "link"]
    studies = study_sections(result for result in stored if study_of(result) != "link")
    if cases:
        return link_report(
            cases[0], cases[1:], kept_overlays(cases[0].comparison), title=title, notes=notes, extra=studies
        )
    return render(title or scenario_of(stored[0]).title or "Ductlab study", studies, notes)


def _report_of_study(study: SavedStudy, title: str, notes: str) -> bytes:
    files: dict[str, Any] = {"gap_answers": study.gap_answers, "saved_checksum": study.elevation_checksum}
    page, results = (
        PageInputs(study.scenario, study.settings, weather=study.weather, logs=study.logs, **files),
        [],
    )
    for result in map(with_method_dimension, study.results.values()):
        kind = study_class(name) if (name := study_of(result)) in STUDIES else None
        # The page keeps only the studies that run on request. Any other was put there from Python.
        results.append(kind.as_shown(result, page) if kind and not kind.live else result)
    return link_report(
        solving.case(study.scenario),
        [solving.case(scenario, name=name) for name, scenario in study.pins],
        study.overlays,
        title=title,
        notes=notes or study.notes,
        sources=credit_lines(study.scenario, study.credits),
        extra=study_sections(results),
    )


def save_report(
    results: xr.Dataset | Sequence[xr.Dataset] | SavedStudy,
    path: FilePath,
    *,
    title: str = "",
    notes: str = "",
) -> None:
    """Write a report, as one HTML file that needs no network.

    Parameters
    ----------
    results : xarray.Dataset, list of them, or SavedStudy
        Links share the report's plots, and each study has a section.
    path : str or Path
        Ends in .html.
    title : str
        By default the scenario's title.
    notes : str
        Your own words, as plain text.

    Examples
    --------
    >>> import ductlab
    >>> ductlab.save_report(ductlab.compare(ductlab.Scenario()), "report.html", title="Ferry to shore")
    """
    path = Path(path)
    check_output(path, ".html", ".htm")
    if isinstance(results, SavedStudy):
        content = _report_of_study(results, title, notes)
    else:
        given: Any = results if isinstance(results, list | tuple) else [results]
        content = report_of_results(given, title, notes)
    write_atomically(path, content)
