"""`ductlab report`."""

from pathlib import Path

from ductlab import saved_study
from ductlab.api.reports import save_report
from ductlab.api.results import open_study
from ductlab.cases import Case
from ductlab.cli import terminal
from ductlab.cli.options import Changes, Methods, Paths, RequiredOutput, read_overlays
from ductlab.figures.palette import OVERLAY_COLOURS
from ductlab.report.content import Text
from ductlab.report.link import link_report
from pe_compare.comparison import solve_each
from seapath import InputError
from seapath.output import check_output, write_atomically

_MOST_SCENARIOS = 24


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
    """Write one self-contained HTML page.

    Parameters
    ----------
    scenarios
        Scenario files. The first is the main case, and the others are drawn beside it.
        Or one .ductlab file, as the page saves it.
    output
        The .html file to write.
    title
        Heads the page, in place of the first scenario's title.
    notes
        Printed under the title.
    overlay
        Draw the curve in this file over ours. May be repeated.
    """
    check_output(output, ".html", ".htm", inputs=[changes.profile, *(overlay or ())])
    if len(scenarios) == 1 and scenarios[0].suffix.lower() == saved_study.SUFFIX:
        if changes != Changes() or overlay:
            raise InputError("A saved study is reported as it is. Change it on the page, or in Python.")
        with terminal.progress_bar("Solving"):
            save_report(open_study(scenarios[0]), output, title=title, notes=notes)
        terminal.show(Text([f"Wrote {output}."]))
        return
    problems, overlays = [changes.load(path) for path in scenarios], read_overlays(overlay, changes)
    if len(problems) > _MOST_SCENARIOS or len(overlays) > len(OVERLAY_COLOURS):
        raise InputError(
            f"A report holds up to {_MOST_SCENARIOS} scenarios and {len(OVERLAY_COLOURS)} overlaid curves."
        )
    with terminal.progress_bar("Solving"):
        main, *others = (
            Case.of(problem, solve_each(problem, methods), problem.title or path.stem).with_scatter()
            for problem, path in zip(problems, scenarios, strict=True)
        )
        write_atomically(output, link_report(main, others, overlays, title=title, notes=notes))
    terminal.show(Text([f"Wrote {output}."]))
