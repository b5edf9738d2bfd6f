"""Sweeps and climate studies."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from ductlab.api.problem import checked_scenario
from ductlab.api.readers import read_weather
from ductlab.api.results import FilePath, with_solver_dimension
from ductlab.studies import climate as climate_study
from ductlab.studies import sweep as sweep_study
from seapath import Scenario
from seapath.geo.sites import Sites
from seapath.readers.grids.sites import between_sites
from seapath.readers.reading import Reading

Records = FilePath | Reading[xr.Dataset] | xr.Dataset


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Sequence[float]],
    methods: Iterable[str] = ("rays", "pe"),
    *,
    scheduler: str | None = None,
    checkpoint: FilePath | None = None,
) -> xr.Dataset:
    """Path loss on (`solver`, a dimension for each dotted key of `vary`, `range`).

    `scheduler` is the address of a Dask cluster, and `checkpoint` a folder from which a study resumes.
    """
    folder = None if checkpoint is None else Path(checkpoint)
    result = sweep_study.sweep(
        checked_scenario(scenario), vary, methods, scheduler=scheduler, checkpoint=folder
    )
    return with_solver_dimension(result)


def weather_records(weather: Records | Sequence[Records], sites: Sites) -> list[xr.Dataset]:
    files: Any = weather if isinstance(weather, list | tuple) else [weather]
    return [_records(file, sites) for file in files]


def _records(given: Records, sites: Sites) -> xr.Dataset:
    if isinstance(given, xr.Dataset):
        return given
    read = between_sites(lambda path, choices: read_weather(path, **choices), sites)
    return (given if isinstance(given, Reading) else read(given)).value


def climate(scenario: Scenario, weather: Records | Sequence[Records], **options: Any) -> xr.Dataset:
    """The link's loss in each hour of the weather, at its last range, and its availability.

    `weather` is one or several paths, or what `read_weather` gave. The options are `method` ("total" or
    "pe"), `interpolate` (False marches every hour), `wind_height_m` and `air_height_m` of the sensors,
    and `scheduler` and `checkpoint` as for `sweep`.
    """
    scenario = checked_scenario(scenario)
    return climate_study.climate(scenario, weather_records(weather, scenario.sites), **options)
