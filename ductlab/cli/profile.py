"""`ductlab profile`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from ductlab.cli import terminal
from ductlab.cli.options import Output, Repeated, read_and_explain
from ductlab.report import tables
from ductlab.report.content import Text
from seapath.atmosphere.stations import Stations
from seapath.atmosphere.table import Table
from seapath.output import check_output, csv_bytes, write_atomically
from seapath.readers.profiles import read_profile

#: A southern latitude starts with a minus sign.
Place = Annotated[str | None, Parameter(allow_leading_hyphen=True)]


def profile(
    file: Path,
    /,
    *,
    at: Place = None,
    to: Place = None,
    time: str | None = None,
    output: Output = None,
    choose: Repeated = None,
) -> None:
    """Read a sounding, a profile or a weather model, and list its ducts.

    Parameters
    ----------
    file
        A sounding, a table of M, N or weather against height, or ERA5 or GFS on pressure levels.
    at
        Where to read a weather model, as LAT,LON.
    to
        The other end of a path, as LAT,LON, to read profiles along it.
    time
        Which of a weather model's times, in UTC, such as 2024-06-01T12:00.
    output
        Save the modified refractivity M at each height, as .csv.
    choose
        Answer a question about the file, as KEY=OPTION. May be repeated.
    """
    check_output(output, ".csv", inputs=[file])
    stated = [f"{key}={text}" for key, text in {"at": at, "to": to, "time": time}.items() if text]
    air = read_and_explain(file, read_profile, [*stated, *(choose or ())])
    profiles = (
        {each.range_km: each.atmosphere for each in air.stations} if isinstance(air, Stations) else {0: air}
    )
    if output:
        rows = [
            (range_km, *level)
            for range_km, table in profiles.items()
            if isinstance(table, Table)
            for level in zip(table.height_m, table.m_units, strict=True)
        ]
        columns = dict(zip(("range_km", "height_m", "m_units"), zip(*rows, strict=True), strict=True))
        if isinstance(air, Table):
            del columns["range_km"]
        write_atomically(output, csv_bytes(columns))
    for range_km, table in profiles.items():
        if isinstance(air, Stations):
            terminal.show(Text([f"At {range_km:g} km:"]))
        ducts = tables.ducts(table)
        terminal.show(ducts if ducts.rows else Text(["The profile has no duct."]))
