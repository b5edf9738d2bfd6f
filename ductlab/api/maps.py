"""Terrain from elevation models, and coverage all round a site."""

import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any

from ductlab.api.studies import coverage
from ductlab.results import FilePath
from ductlab.studies.coverage.result import radial_scenario
from ductlab.studies.options import checked_scenario
from seapath import Scenario
from seapath.geo.sites import Sites
from seapath.readers.elevation import ElevationModel, open_elevation, terrain_between
from seapath.readers.reading import FileWarning, Reading
from seapath.terrain import Terrain

__all__ = ["Sites", "coverage", "plot_path", "radial_scenario", "read_elevation"]

Models = FilePath | Sequence[FilePath] | ElevationModel


def _opened(dem: Models, choices: Mapping[str, object]) -> ElevationModel:
    if isinstance(dem, ElevationModel):
        return dem
    return open_elevation([dem] if isinstance(dem, str | PathLike) else dem, choices)


def read_elevation(dem: Models, sites: Sites | Scenario, **choices: object) -> Reading[Terrain]:
    """Cut the terrain between two sites from elevation models.

    Parameters
    ----------
    dem : str, Path or list of them
        The elevation models: see :doc:`/docs/reference/maps`.
    sites : Sites or Scenario
        The ends of the path. Given a scenario, the terrain runs on to the last range if that is past the
        receiver, and keeps `terrain.ground`.
    **choices
        Answers to the reader's questions, such as what to do where the model has no data.

    Returns
    -------
    Reading
        Its `value` is a scenario's `terrain`, with `range_km` and `height_m`.

    Examples
    --------
    >>> import ductlab
    >>> link = ductlab.Scenario.from_file(ductlab.EXAMPLES / "islands.toml")
    >>> terrain = ductlab.read_elevation(ductlab.EXAMPLES / "islands.nc", link.sites).value
    >>> round(max(terrain.height_m))
    92
    """
    scenario = Scenario(sites=sites) if isinstance(sites, Sites) else checked_scenario(sites)
    reading = terrain_between(
        _opened(dem, choices), scenario.sites, choices, scenario.range.stop_km, scenario.terrain.ground
    )
    for doubt in reading.warnings:
        warnings.warn(doubt, FileWarning, stacklevel=2)
    return reading


def plot_path(dem: Models, sites: Sites | Scenario, **choices: object) -> Any:
    """Draw a map of the ground, with the path between two sites on it.

    Parameters
    ----------
    dem : str, Path or list of them
        The elevation models.
    sites : Sites or Scenario
        The ends of the path.
    **choices
        Answers to the reader's questions, as for `read_elevation`.

    Returns
    -------
    holoviews object
        The map, with heights in m.

    Examples
    --------
    >>> import ductlab
    >>> link = ductlab.Scenario.from_file(ductlab.EXAMPLES / "islands.toml")
    >>> figure = ductlab.plot_path(ductlab.EXAMPLES / "islands.nc", link)
    """
    from ductlab.figures import maps  # here, so that the other functions wait for no HoloViews
    from ductlab.figures.render import elements  # here, so that the other functions wait for no HoloViews

    sites = sites if isinstance(sites, Sites) else checked_scenario(sites).sites
    drawing = maps.path_map(_opened(dem, choices), sites)
    elements.prepare_notebook()
    return elements.to_holoviews([[drawing]])
