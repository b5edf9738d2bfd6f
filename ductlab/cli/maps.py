"""`ductlab terrain`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

import ductlab
from ductlab.api import maps
from ductlab.cli import terminal
from ductlab.cli.options import Output, Repeated, assignments
from ductlab.report.content import Text
from seapath import Scenario, query
from seapath.geo.sites import Sites
from seapath.output import check_output, csv_bytes, write_atomically
from seapath.readers.elevation import open_elevation


def terrain(
    dem: list[Path],
    /,
    *,
    start: Annotated[str, Parameter(name="--from", allow_leading_hyphen=True)],
    end: Annotated[str, Parameter(name="--to", allow_leading_hyphen=True)],
    output: Output = None,
    set: Repeated = None,
    choose: Repeated = None,
) -> None:
    """Cut the terrain between two positions out of elevation models.

    Parameters
    ----------
    dem
        SRTM .hgt, DTED, GeoTIFF or GEBCO netCDF files, zipped or not.
    start
        The transmitter, as 38.53,-28.63 or "38 31.8N 28 37.8W".
    end
        The receiver.
    output
        Save the profile as .csv, or as a scenario (.toml) with the sites and masts on this terrain;
        or draw the path on a map, as .svg, .pdf or .png.
    set
        Change a key of that scenario, as in link.frequency_ghz=3. May be repeated.
    choose
        Answer a question about the files, as KEY=OPTION. May be repeated.
    """
    check_output(output, ".csv", ".toml", ".svg", ".pdf", ".png", inputs=dem)
    link = Scenario.from_dict({"sites": Sites.at(start, end), "link": {"heights_above": "ground"}})
    link, choices = link.updated(query.values(assignments("--set", set))), assignments("--choose", choose)
    model = open_elevation(dem, choices)
    reading = maps.read_elevation(model, link, **choices)
    land = reading.value
    if output and output.suffix.lower() == ".csv":
        write_atomically(output, csv_bytes({"range_km": land.range_km, "height_m": land.height_m}))
    elif output and output.suffix.lower() == ".toml":
        write_atomically(output, link.updated({"terrain": land}).to_toml().encode())
    elif output:
        ductlab.save_figure(maps.plot_path(model, link), output)  # by name, which imports it only now
    terminal.show(Text(reading.understood), wrote=output)
