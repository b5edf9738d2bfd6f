"""`ductlab profile`."""

from pathlib import Path

from ductlab.cli import terminal
from ductlab.cli.options import Output, Repeated, read_and_explain
from ductlab.report import tables
from ductlab.report.content import Text
from seapath.output import check_output, csv_bytes, write_atomically
from seapath.readers.profiles import read_profile


def profile(file: Path, /, *, output: Output = None, choose: Repeated = None) -> None:
    """Read a sounding or a profile, and list its ducts.

    Parameters
    ----------
    file
        A Wyoming or IGRA2 sounding, or a table of M, N or weather against height.
    output
        Save M at the file's levels, as .csv.
    choose
        Answer a question about the file, as KEY=OPTION. May be repeated.
    """
    check_output(output, ".csv", inputs=[file])
    table = read_and_explain(file, read_profile, choose)
    if output:
        write_atomically(output, csv_bytes({"height_m": table.height_m, "m_units": table.m_units}))
    ducts = tables.ducts(table)
    terminal.show(ducts if ducts.rows else Text(["The profile has no duct."]))
