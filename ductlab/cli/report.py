"""`ductlab report`."""

from pathlib import Path

import xarray as xr

from ductlab import saved_study
from ductlab.api.reports import save_report, study_sections
from ductlab.api.results import open_study
from ductlab.cases import Case
from ductlab.cli import terminal
from ductlab.cli.options import Changes, Methods, Paths, RequiredOutput, read_overlays
from ductlab.figures.palette import OVERLAY_COLOURS
from ductlab.report.link import link_report
from ductlab.results import open_result, study_of, with_method_dimension
from pe_compare.comparison import solve_each
from seapath import InputError
from seapath.output import check_output, write_atomically

_MAX_SCENARIOS = 24


def _studies(paths: list[Path]) -> dict[Path, xr.Dataset]:
    """The results among these files that are more than the curves of one link."""
    results = {path: open_result(path) for path in paths if path.suffix.lower() == ".nc"}
    return {path: with_method_dimension(each) for path, each in results.items() if study_of(each) != "link"}


def report(
    scenarios: list[Path],
    /,
    *,
    output: RequiredOutput,
    methods: Methods = "rays,pe",
    title: str = "",
    notes: str = "",
    overlay: Paths = None,
    changes: Changes = Changes(),
) -> None:
    """Write a report as one HTML file that needs no network.

    Parameters
    ----------
    scenarios
        Scenario files. The first is the main case, and the others are drawn beside it.
        A study's .nc result is added as a section. Or give one .ductlab file, saved from the dashboard.
    output
        The .html file to write.
    title
        The report's title. By default that of the first scenario.
    notes
        Printed under the title.
    overlay
        Also draw the curve in this file. May be repeated.
    """
    check_output(output, ".html", ".htm", inputs=[changes.profile, *(overlay or ())])
    if len(scenarios) == 1 and scenarios[0].suffix.lower() == saved_study.SUFFIX:
        if changes != Changes() or overlay:
            raise InputError("A saved study is reported as it is. Change it on the page, or in Python.")
        with terminal.progress_bar("Solving"):
            save_report(open_study(scenarios[0]), output, title=title, notes=notes)
        terminal.show(wrote=output)
        return
    studies = _studies(scenarios)
    links = [path for path in scenarios if path not in studies]
    if not links and changes == Changes() and not overlay:
        save_report(list(studies.values()), output, title=title, notes=notes)
        terminal.show(wrote=output)
        return
    if not links:  # What is changed is then each study's scenario.
        links, studies = scenarios, {}
    problems, overlays = [changes.load(path) for path in links], read_overlays(overlay, changes)
    if len(problems) > _MAX_SCENARIOS or len(overlays) > len(OVERLAY_COLOURS):
        raise InputError(
            f"A report holds up to {_MAX_SCENARIOS} scenarios and {len(OVERLAY_COLOURS)} overlaid curves."
        )
    with terminal.progress_bar("Solving"):
        main, *others = (
            Case.of(problem, solve_each(problem, methods), problem.title or path.stem).with_scatter()
            for problem, path in zip(problems, links, strict=True)
        )
        extra = study_sections(studies.values())
        write_atomically(output, link_report(main, others, overlays, title=title, notes=notes, extra=extra))
    terminal.show(wrote=output)
