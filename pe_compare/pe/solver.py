"""From a scenario to a Dataset."""

from collections.abc import Callable, Sequence

import numpy as np
import xarray as xr

from pe_compare.pe import cost, gaps, picture, two_way
from pe_compare.pe.block import Probe
from pe_compare.pe.demand import Demand
from pe_compare.pe.grid import Grid
from pe_compare.pe.passage import Diverged, Path
from pe_compare.pe.plan import choose_grid
from pe_compare.pe.receivers import Receivers
from seapath import InputError, Scenario, progress, results, rough_sea
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.fields import keys_of
from seapath.limits import LONGEST_SOLVE_S
from seapath.link import Link

REFINEMENTS = (0.5, 16.0)
FIELD_HEIGHTS_M = (1.0, 20_000.0)
#: Heights times ranges in one result: about 1 GB while it is worked on.
MOST_VALUES = 20_000_000
#: Round trips of the two-way PE, for the curve and for the picture.
MOST_TRIPS, PICTURE_TRIPS = 50, 1


def solve(
    scenario: Scenario,
    *,
    field: bool = False,
    field_height_m: float | None = None,
    rx_heights_m: Sequence[float] | Floats | None = None,
    refinement: float = 1.0,
) -> xr.Dataset:
    """Path loss and propagation factor on `range`, on a grid chosen from the scenario.

    `field` adds `field_factor` on (`height`, `field_range`), from the sea up to `field_height_m`.
    `rx_heights_m` takes the place of the scenario's receiver, and adds the dimension `rx_height`.
    `refinement` divides the steps and widens the band and the absorber, to check convergence.
    """
    _check_within("refinement", refinement, REFINEMENTS)
    demand = Demand(scenario, scenario.range.ranges_m, _heights_m(scenario, rx_heights_m), refinement)
    grid = _checked_grid(demand)
    variables: dict[str, xr.Variable] = {}
    picture_notes: list[str] = []
    if field:
        with progress.stage(0, 2):
            variables, picture_notes = _picture(demand, field_height_m)
    with progress.stage(int(field), 1 + field):
        factor_db, settings, notes = _curves(demand, grid)

    notes = [*grid.notes, *notes, *picture_notes, *rough_sea.doubts(scenario)]
    result = results.curve(scenario, "pe", factor_db[0], settings, notes, variables)
    return result if rx_heights_m is None else _by_height(result, demand, factor_db)


def _curves(demand: Demand, grid: Grid) -> tuple[Floats, dict[str, float], list[str]]:
    """The factor by height and range, with its settings and notes."""
    receivers = Receivers(demand.ranges_m, grid.heights.of(demand.heights_m), with_phase=demand.two_way)
    settings = grid.settings()
    try:
        passages, change = _march(demand, grid, receivers, lambda: receivers.field, MOST_TRIPS)
    except Diverged:
        return np.full(receivers.field.shape, np.nan), settings, [gaps.DIVERGED]
    factor_db = results.amplitude_db(receivers.field)
    notes = gaps.blank(demand, factor_db)
    if demand.two_way:
        settings["two_way_passages"] = passages
        if change >= demand.scenario.pe.two_way_tolerance:
            notes.append(
                f"The two-way PE had not settled after {passages} passages: "
                f"the last two changed it by {change:.1%}."
            )
    return factor_db, settings, notes


def _checked_grid(demand: Demand) -> Grid:
    grid = choose_grid(demand)
    cost.check_size(demand, grid)
    return grid


def _march(
    demand: Demand, grid: Grid, probe: Probe, field: Callable[[], np.ndarray], most_trips: int
) -> tuple[int, float]:
    """Returns the passages made, and the share by which the field had still to settle."""
    path = Path(demand.scenario, grid, probe)
    if not demand.two_way:
        path.travel(grid.legs, path.transmitter())
        return 1, 0.0
    affordable = int(LONGEST_SOLVE_S / cost.passage_seconds(demand, grid) / 2)
    return two_way.settle(
        path, field, demand.scenario.pe.two_way_tolerance, max(1, min(most_trips, affordable))
    )


def _picture(demand: Demand, height_m: float | None) -> tuple[dict[str, xr.Variable], list[str]]:
    height_m = picture.default_height_m(demand) if height_m is None else height_m
    _check_within("field_height_m", height_m, FIELD_HEIGHTS_M)
    canvas = picture.Picture(demand, height_m)
    notes = []
    try:
        _march(canvas.demand, _checked_grid(canvas.demand), canvas, lambda: canvas.power, PICTURE_TRIPS)
    except Diverged:
        canvas.power.fill(np.nan)
        notes.append("The PE's picture is blank, since its march gained power.")
    return canvas.variables(gaps.FLOOR_DB), notes


def _heights_m(scenario: Scenario, given: Sequence[float] | Floats | None) -> Floats:
    heights_m = np.array([scenario.link.rx_height_m] if given is None else given, dtype=float)
    if heights_m.ndim != 1 or not heights_m.size:
        raise InputError("rx_heights_m must be a list of one or more heights.")
    if given is not None:
        limits = keys_of(Link)["rx_height_m"].limits
        assert limits
        for height_m in (heights_m.min(), heights_m.max()):
            _check_within("Each of rx_heights_m", height_m, limits)
    if heights_m.size * scenario.range.count > MOST_VALUES:
        raise TooLargeError(f"The PE gives up to {MOST_VALUES:,} values. Ask for fewer heights or ranges.")
    return heights_m


def _check_within(name: str, value: float, limits: tuple[float, float]) -> None:
    if not limits[0] <= value <= limits[1]:
        raise InputError(f"{name} must be from {limits[0]:g} to {limits[1]:g}; got {value:g}.")


def _by_height(result: xr.Dataset, demand: Demand, factor_db: Floats) -> xr.Dataset:
    loss_db = results.path_loss_db(demand.scenario, demand.ranges_m, factor_db)
    return result.assign(
        {"rx_height": results.described("rx_height", demand.heights_m, "m", "Receiver height")}
        | {
            name: xr.Variable(("rx_height", "range"), values, result[name].attrs)
            for name, values in (("path_loss", loss_db), ("propagation_factor", factor_db))
        },
    )
