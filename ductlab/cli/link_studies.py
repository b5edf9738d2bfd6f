"""`ductlab cut`, `error-map`, `channel`, `fading` and `diversity`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import xarray as xr
from cyclopts import Parameter

from ductlab.api import link_studies
from ductlab.api.results import save_result, with_method_dimension
from ductlab.cli import terminal
from ductlab.cli.options import Changes, Methods, Output
from ductlab.presenters import presenter_of
from ductlab.studies.axes import parse_values
from ductlab.studies.channel import USUAL_BANDWIDTH_MHZ
from seapath.output import check_output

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
        *(scenario, changes.profile, changes.terrain),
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
        *(scenario, changes.profile, changes.terrain),
    )


def channel(
    scenario: Path,
    /,
    *,
    range_km: float | None = None,
    bandwidth_mhz: float = USUAL_BANDWIDTH_MHZ,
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
        *(scenario, changes.profile, changes.terrain),
    )
