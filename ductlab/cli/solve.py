"""`ductlab run` and `ductlab rays`."""

from pathlib import Path

import raytrace
from ductlab.cases import Case, Overlay, overlays_from
from ductlab.cli import terminal
from ductlab.cli.options import Changes, Output, Paths, check_output, read_and_explain
from ductlab.report import summary, tables
from ductlab.report.content import Text
from pe_compare.comparison import as_columns, solve_each
from seapath import InputError
from seapath.fields import keys_of
from seapath.link import Range
from seapath.output import csv_bytes, netcdf_bytes, write_atomically
from seapath.readers.curves import read_curves
from seapath.results import notes_of


def read_overlays(files: list[Path] | None, changes: Changes) -> list[Overlay]:
    return [
        overlay
        for path in files or ()
        for overlay in overlays_from(path.name, read_and_explain(path, read_curves, changes.choose))
    ]


def run(
    scenario: Path,
    /,
    *,
    methods: str = "rays,pe",
    output: Output = None,
    overlay: Paths = None,
    changes: Changes = Changes(),
) -> None:
    """Solve a scenario and compare the methods.

    Parameters
    ----------
    scenario
        A scenario file.
    methods
        Any of rays, pe, modes and shooting, with commas between.
    output
        Save the curves, as .csv or .nc.
    overlay
        Compare with the curve in this file: PETOOL's, Ductlab's or a measurement. May be repeated.
    """
    check_output(output, ".csv", ".nc", inputs=[changes.profile, changes.terrain, *(overlay or ())])
    problem, overlays = changes.load(scenario), read_overlays(overlay, changes)
    with terminal.progress_bar("Solving"):
        case = Case.of(problem, solve_each(problem, methods))
    if output:
        as_csv = output.suffix.lower() == ".csv"
        write_atomically(
            output, csv_bytes(as_columns(case.comparison)) if as_csv else netcdf_bytes(case.comparison)
        )
    terminal.show(
        summary.verdict_text(case, named=True),
        summary.notes_text(case),
        tables.statistics(case, overlays=overlays),
    )


def rays(scenario: Path, /, *, range_km: float, output: Output = None, changes: Changes = Changes()) -> None:
    """List every eigenray at one range.

    Parameters
    ----------
    scenario
        A scenario file.
    range_km
        Where the receiver is.
    output
        Save the rays, as .csv.
    """
    check_output(output, ".csv", inputs=[changes.profile, changes.terrain])
    problem = changes.load(scenario)
    try:
        problem = problem.at_range(range_km)
    except InputError:
        raise InputError(
            f"--range-km must be {keys_of(Range)['stop_km'].allowed}; got {range_km:g}."
        ) from None
    arrivals = raytrace.solve(problem)
    columns = tables.eigenray_columns(arrivals)
    if output:
        write_atomically(output, csv_bytes(columns))
    notes = [*problem.atmosphere.notes(), *notes_of(arrivals)]
    terminal.show(tables.eigenrays(arrivals, most=len(columns["bounces"])), Text(notes, "note"))
