"""`ductlab terrain` and `ductlab coverage`."""

import warnings
from functools import partial
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

import ductlab
from ductlab.api import maps
from ductlab.cli import terminal
from ductlab.cli.options import Changes, Output, Repeated, RequiredOutput, assignments
from ductlab.cli.resuming import run_resumably
from ductlab.figures.render import geotiff
from ductlab.report.content import Text
from ductlab.studies.axes import parse_values
from seapath import InputError, Scenario, query
from seapath.geo.sites import Sites
from seapath.output import check_output, csv_bytes, write_atomically
from seapath.readers.elevation import open_elevation
from seapath.readers.elevation.named import NO_RECEIVER
from seapath.scenario_file import models_named_by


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
    terminal.show(Text([*reading.understood, *([f"Wrote {output}."] if output else [])]))


def coverage(
    scenario: Path,
    /,
    *,
    output: RequiredOutput,
    dem: Annotated[list[Path] | None, Parameter(negative=(), consume_multiple=True)] = None,
    azimuths: Annotated[str, Parameter(allow_leading_hyphen=True)] = "0:359:1",
    method: Annotated[str, Parameter(name=["--method", "--methods"])] = "total",
    scheduler: str | None = None,
    changes: Changes = Changes(),
) -> None:
    """Find the path loss all round the transmitter. Run it again to resume after an interruption.

    Parameters
    ----------
    scenario
        A scenario file with the transmitter's site. The radials are as long as its last range.
    output
        The file to write: .nc for the whole result, .tif for a GeoTIFF of the map, or .csv.
    dem
        Elevation models. By default those that the scenario names as its terrain.
    azimuths
        Degrees from true north: a list (10,20), or start:stop:step with the stop included.
    method
        One method of those that `ductlab run` takes.
    scheduler
        The address of a Dask scheduler. Without it, this machine's cores do the work.
    """
    check_output(output, ".nc", *geotiff.SUFFIXES, ".csv", inputs=[scenario, *(dem or ())])
    if output.suffix.lower() in geotiff.SUFFIXES:
        geotiff.geotiff_library()  # a missing extra is told before the work
    named, choices = models_named_by(scenario)
    if not (dem or named):
        raise InputError("Coverage needs elevation models: give --dem, or name them as terrain.path.")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", NO_RECEIVER)
        problem = changes.load(scenario)
    choices |= assignments("--choose", changes.choose)
    study = partial(maps.coverage, problem, dem or named, parse_values(azimuths), method, **choices)
    run_resumably(study, output, scheduler)
    terminal.show(Text([f"Wrote {output}."]))
