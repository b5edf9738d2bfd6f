"""`ductlab cut`, `error-map`, `channel`, `fading` and `diversity`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

import xarray as xr
from cyclopts import Parameter

from ductlab.api import link_studies
from ductlab.api.results import open_result, save_result, with_method_dimension
from ductlab.cli import terminal
from ductlab.cli.options import Changes, Methods, Output, Paths, Repeated, read_and_explain
from ductlab.presenters import presenter_of
from ductlab.studies.axes import parse_values
from ductlab.studies.channel import DEFAULT_BANDWIDTH_MHZ
from ductlab.studies.fading import DEFAULT_DURATION_S
from seapath.output import check_output
from seapath.readers.grids.sites import between_sites
from seapath.readers.weather import read_weather
from seapath.results import scenario_of

CoherentMethods = Annotated[str, Parameter(help="rays, pe or both, with a comma between.")]


def _run(study: Callable[[], xr.Dataset], output: Path | None, *inputs: Path | None) -> None:
    check_output(output, ".csv", ".nc", inputs=inputs)
    with terminal.progress_bar("Solving"):
        result = with_method_dimension(study())
    if output:
        save_result(result, output)
    terminal.show(*presenter_of(result).blocks(result))


def _values(text: str | None) -> list[float] | None:
    return None if text is None else parse_values(text)


def cut(
    scenario: Path,
    /,
    *,
    range_km: float | None = None,
    heights_m: str | None = None,
    methods: Methods = "rays,pe",
    output: Output = None,
    changes: Changes = Changes(),
) -> None:
    """Find the loss against receiver height at one range.

    Parameters
    ----------
    scenario
        A scenario file.
    range_km
        Where the receiver is. By default the last range.
    heights_m
        A list (10,20), or start:stop:step with the stop included. By default to well above the receiver.
    output
        Save the cut, as .csv or .nc.
    """
    _run(
        lambda: link_studies.cut(changes.load(scenario), range_km, _values(heights_m), methods),
        output,
        *changes.files,
    )


def error_map(
    scenario: Path, /, *, ceiling_m: float | None = None, output: Output = None, changes: Changes = Changes()
) -> None:
    """Map rays minus the PE over range and height.

    Parameters
    ----------
    scenario
        A scenario file.
    ceiling_m
        The top of the map. By default that of the ray fan.
    output
        Save the map, as .csv or .nc.
    """
    _run(
        lambda: link_studies.error_map(changes.load(scenario), ceiling_m),
        output,
        *changes.files,
    )


def channel(
    scenario: Path,
    /,
    *,
    range_km: float | None = None,
    bandwidth_mhz: float = DEFAULT_BANDWIDTH_MHZ,
    points: int | None = None,
    methods: CoherentMethods = "rays,pe",
    output: Output = None,
    changes: Changes = Changes(),
) -> None:
    """Find the frequency response, the delay spread and the coherence bandwidth at one range.

    Parameters
    ----------
    scenario
        A scenario file.
    range_km
        Where the receiver is. By default the last range.
    bandwidth_mhz
        The width of the band around the scenario's frequency.
    points
        How many frequencies. By default enough to follow the response's ripple.
    output
        Save the response as .csv, or the whole channel as .nc.
    """
    _run(
        lambda: link_studies.channel(changes.load(scenario), range_km, bandwidth_mhz, methods, points=points),
        output,
        *changes.files,
    )


def fading(
    scenario: Path,
    /,
    *,
    range_km: float | None = None,
    duration_s: float = DEFAULT_DURATION_S,
    step_s: float | None = None,
    methods: CoherentMethods = "rays,pe",
    output: Output = None,
    changes: Changes = Changes(),
) -> None:
    """Find the loss over time as the ships heave and roll and the tide moves.

    Parameters
    ----------
    scenario
        A scenario file. Its motion table says how the antennas move.
    range_km
        Where the receiver is. By default the last range.
    duration_s
        The length of the run.
    step_s
        The time between instants. By default short enough to follow the ships.
    output
        Save the loss as .csv, or the whole run as .nc.
    """
    _run(
        lambda: link_studies.fading(changes.load(scenario), range_km, duration_s, methods, step_s=step_s),
        output,
        *changes.files,
    )


def diversity(
    result: Path,
    /,
    *,
    second: Literal["antenna", "frequency"] = "antenna",
    spacings_mhz: str | None = None,
    percent: float | None = None,
    weather: Paths = None,
    choose: Repeated = None,
    output: Output = None,
) -> None:
    """Find the spacing of a second antenna or frequency that helps most, and its gain.

    Parameters
    ----------
    result
        The .nc file of a cut, a fading run or a climate study.
    second
        What the second receiver has of its own.
    spacings_mhz
        The second frequencies to try, less the first: a list, or start:stop:step. By default 1 to 20 %.
    percent
        The gain is that in this worst share of the heights or the time. By default 5 in a cut, or else 1.
    weather
        The climate study's weather file, which a second frequency needs. May be repeated.
    choose
        Answer a question about a weather file, as KEY=OPTION. May be repeated.
    output
        Save the gain at each spacing, as .csv or .nc.
    """
    first = open_result(result)
    read = between_sites(read_weather, scenario_of(first).sites)
    records = [read_and_explain(path, read, choose) for path in weather or ()]
    options: dict[str, Any] = {"spacings_mhz": _values(spacings_mhz), "percent": percent, "weather": records}
    _run(partial(link_studies.diversity, first, second, **options), output, result, *(weather or ()))
