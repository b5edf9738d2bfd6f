"""`ductlab cases` and `ductlab check`."""

import sys
from pathlib import Path
from typing import Any

from ductlab.api.results import save_result
from ductlab.cli import terminal
from ductlab.cli.options import Changes, Output, RequiredOutput, assignments, read_and_explain
from ductlab.cli.studies import with_options
from ductlab.report.content import Text
from ductlab.studies.check import many_cases, presenter
from ductlab.studies.check.standard_cases import case_files, standard_cases
from ductlab.studies.check.study import Check, checked_reference
from seapath import InputError
from seapath.output import check_output, write_atomically
from seapath.readers.text import read_file


def cases(*, output: RequiredOutput, against: str = "pe") -> None:
    """Write the standard cases, on which to run your own solver.

    Parameters
    ----------
    output
        The folder to write.
    against
        The method of the reference curves: pe, modes or rays.
    """
    files = case_files(checked_reference(against))
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {output}: {error.strerror}.") from None
    for name, content in files.items():
        write_atomically(output / name, content)
    advice = (
        "Save your solver's curve for each NAME.toml as NAME.csv, with the columns range_m and "
        f"propagation_factor_db or path_loss_db. Then run: ductlab check {output} --against {against}"
    )
    terminal.show(Text([f"Wrote {len(standard_cases())} cases to {output}.", advice]))


@with_options(Check, "against", "tolerance_db", "column")
def check(
    source: Path,
    curve: Path | None = None,
    /,
    *,
    output: Output = None,
    changes: Changes = Changes(),
    **options: Any,
) -> None:
    """Check your own solver's curves, and name its mistake. The exit status is 1 unless all agree.

    Parameters
    ----------
    source
        A scenario file, or a folder or a zip with a NAME.csv beside each NAME.toml.
    curve
        For a scenario file: loss or propagation factor against range, or a table of eigenrays.
    output
        Save a row for each case as .csv, or the whole result as .nc.
    """
    curves = [path.with_suffix(".csv") for path in source.glob("*.toml")] if source.is_dir() else [curve]
    check_output(output, *Check.suffixes, inputs=[*changes.files, *curves])
    choices = assignments("--choose", changes.choose)
    if curve:
        study = Check.checked(
            options | {"scenario": changes.load(source), "curve": curve},
            {"tolerance_db": "--tolerance-db"},
            lambda reader, path: read_and_explain(path, reader, changes.choose),
        )
    with terminal.progress_bar("Checking"):
        if curve:
            result = study.solve().assign_attrs(case=source.stem)
        elif source.is_dir():
            result = many_cases.check_folder(source, options, changes.load, choices)
        elif source.suffix.lower() != ".zip":
            raise InputError(
                f"{source} is not a folder. Give a folder, a zip, or a scenario file and a curve."
            )
        elif changes.set or any(changes.files):
            raise InputError("The scenarios in a zip cannot be changed. Unpack it, and check the folder.")
        else:
            result = many_cases.check_zip(read_file(source), options, choices)
    if output:
        save_result(result, output)
    terminal.show(*presenter.blocks(result), wrote=output)
    if set(presenter.columns(result)["verdict"]) != {"agrees"}:
        sys.exit(1)
