"""`ductlab sweep` and `ductlab climate`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from ductlab.cli import terminal
from ductlab.cli.options import Changes, Methods, RequiredOutput, assignments, read_and_explain
from ductlab.cli.resuming import run_resumably
from ductlab.report.content import Text
from ductlab.studies import climate as climate_study
from ductlab.studies import sweep as sweep_study
from seapath.output import check_output
from seapath.readers.grids.sites import between_sites
from seapath.readers.weather import read_weather


def sweep(
    scenario: Path,
    /,
    *,
    vary: Annotated[list[str], Parameter(negative=())],
    output: RequiredOutput,
    methods: Methods = "rays,pe",
    scheduler: str | None = None,
    changes: Changes = Changes(),
) -> None:
    """Solve a scenario over a grid of values. Run it again to resume after an interruption.

    Parameters
    ----------
    scenario
        A scenario file.
    vary
        KEY=VALUES: a list (1.5,4.5), or start:stop:step with the stop included. May be repeated.
    output
        The .nc file to write.
    scheduler
        The address of a Dask scheduler. Without it, this machine's cores do the work.
    """
    check_output(output, ".nc", inputs=[scenario])
    grid = {key: sweep_study.parse_values(text) for key, text in assignments("--vary", vary).items()}
    result = run_resumably(
        partial(sweep_study.sweep, changes.load(scenario), grid, methods), output, scheduler
    )
    terminal.show(Text([f"Wrote {result['failure'].size:,} cases to {output}."]))


def climate(
    scenario: Path,
    buoy_files: list[Path],
    /,
    *,
    output: RequiredOutput,
    method: Literal["total", "pe"] = "total",
    interpolate: bool = True,
    wind_height_m: float | None = None,
    air_height_m: float | None = None,
    scheduler: str | None = None,
    changes: Changes = Changes(),
) -> None:
    """Find a link's availability from hourly weather. Run it again to resume after an interruption.

    Parameters
    ----------
    scenario
        A scenario file. The link is as long as its last range, and its budget sets the threshold.
    buoy_files
        NDBC standard meteorological files, gzipped or not, CSV of the same quantities, or ERA5's single
        levels, which are read at the middle of the scenario's path or at --choose at=LAT,LON.
    output
        The .nc file to write.
    method
        The PE's field with troposcatter, or the PE alone.
    interpolate
        Take an hour from solved hours of similar air, where that is within 0.1 dB.
    wind_height_m
        Height of the anemometer. Unless given, 10 m for ERA5 and 4 m for any other file.
    air_height_m
        Height of the temperature and humidity sensors. Unless given, 2 m for ERA5 and otherwise 4 m.
    scheduler
        The address of a Dask scheduler. Without it, this machine's cores do the work.
    """
    check_output(output, ".nc", inputs=[scenario])
    problem = changes.load(scenario)
    observations = [
        read_and_explain(path, between_sites(read_weather, problem.sites), changes.choose).assign_attrs(
            source=path.name
        )
        for path in buoy_files
    ]
    study = partial(
        climate_study.climate,
        problem,
        observations,
        method=method,
        interpolate=interpolate,
        wind_height_m=wind_height_m,
        air_height_m=air_height_m,
    )
    run_resumably(study, output, scheduler)
    terminal.show(Text([f"Wrote {output}."]))
