"""`ductlab run` and `ductlab rays`."""

from pathlib import Path

import ductlab
import raytrace
from ductlab.cases import Case, with_kept_overlays
from ductlab.cli import terminal
from ductlab.cli.options import Changes, Methods, Output, Paths, read_overlays
from ductlab.report import summary, tables
from ductlab.report.content import Text, Verdict
from pe_compare.comparison import solve_each
from seapath import InputError
from seapath.link import Range
from seapath.output import check_output, csv_bytes, write_atomically
from seapath.results import notes_of
from seapath.schema.fields import keys_of


def run(
    scenario: Path,
    /,
    *,
    methods: Methods = "rays,pe",
    output: Output = None,
    overlay: Paths = None,
    changes: Changes = Changes(),
) -> None:
    """Solve a scenario and compare the methods.

    Parameters
    ----------
    scenario
        A scenario file.
    output
        Save the loss at every range, as .csv or .nc (netCDF), with any overlays and their statistics.
    overlay
        Also compare with the curve in this file, from PETOOL, Ductlab or a measurement. May be repeated.
    """
    check_output(output, ".csv", ".nc", inputs=[*changes.files, *(overlay or ())])
    problem, overlays = changes.load(scenario), read_overlays(overlay, changes)
    with terminal.progress_bar("Solving"):
        case = Case.of(problem, solve_each(problem, methods))
    statistics = tables.statistics(case, overlays=overlays)
    if output:
        ductlab.save_result(
            with_kept_overlays(case.comparison, overlays) if overlays else case.comparison, output
        )
    terminal.show(summary.verdict(case.with_scatter(), named=True), statistics)
    if output and overlays:
        beside = output.with_suffix(".statistics.csv")
        write_atomically(beside, csv_bytes(tables.columns_of(statistics)))
        terminal.show(Text([f"Wrote {output}, and the statistics to {beside}."]))


def rays(scenario: Path, /, *, range_km: float, output: Output = None, changes: Changes = Changes()) -> None:
    """List the eigenrays: all rays that reach the receiver at one range.

    Parameters
    ----------
    scenario
        A scenario file.
    range_km
        The distance from the transmitter to the receiver.
    output
        Save the rays, as .csv.
    """
    check_output(output, ".csv", inputs=changes.files)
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
    count, notes = len(columns["bounces"]), [*problem.notes(), *notes_of(arrivals)]
    # With no ray, the notes say why, and are the answer.
    verdict = Verdict(f"Eigenrays found: {count:,}.", notes=notes) if count else Text(notes, "note")
    terminal.show(tables.eigenrays(arrivals, max_rows=count), verdict)
