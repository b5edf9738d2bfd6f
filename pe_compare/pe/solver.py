"""From a scenario to a Dataset."""

from collections.abc import Callable, Sequence

import numpy as np
import xarray as xr

from pe_compare.pe import gaps, picture, pilot, work
from pe_compare.pe.grid.segments import Grid
from pe_compare.pe.march import two_way
from pe_compare.pe.march.propagator import Diverged, Propagator
from pe_compare.pe.march.receivers import Receivers
from pe_compare.pe.march.step_spectra import Probe
from pe_compare.pe.request import FieldRequest
from seapath import InputError, Scenario, progress, results, rough_sea
from seapath.arrays import Complexes, Floats
from seapath.limits import LONGEST_SOLVE_S
from seapath.notes import Note, info, warning

REFINEMENTS = (0.5, 16.0)
FIELD_HEIGHTS_M = (1.0, 20_000.0)
#: Round trips of the two-way PE, for the curve and for the picture.
MAX_TRIPS, PICTURE_TRIPS = 50, 1


def solve(
    scenario: Scenario,
    *,
    field: bool = False,
    field_height_m: float | None = None,
    rx_heights_m: Sequence[float] | Floats | None = None,
    refinement: float = 1.0,
    phase: bool = False,
) -> xr.Dataset:
    """Path loss and propagation factor on `range`, on a grid chosen from the scenario.

    `below_floor` is true where they are blank only because the field is under the numerical floor.
    `field` adds `field_factor` on (`height`, `field_range`), from the sea up to `field_height_m`.
    `rx_heights_m` takes the place of the scenario's receiver, and adds the dimension `rx_height`.
    `refinement` divides the steps and widens the band and the absorber, to check convergence.
    `phase` adds the field's phase against exp(i k₀ x), the wave that has come the range x in vacuum.
    """
    _check_within("refinement", refinement, REFINEMENTS)
    request = FieldRequest.of(scenario, rx_heights_m, refinement)
    grid = _checked_grid(request)
    variables: dict[str, xr.Variable] = {}
    picture_notes: list[Note] = []
    if field:
        with progress.stage(0, 2):
            variables, picture_notes = _picture(request, field_height_m)
    with progress.stage(int(field), 1 + field):
        received, settings, notes = _received(request, grid, phase)

    factor_db, below_floor = results.amplitude_db(received), np.zeros(received.shape, dtype=bool)
    if gaps.DIVERGED not in notes:
        reasons, below_floor = gaps.blank(request, factor_db)
        notes = reasons + notes
    columns = {"below_floor": (below_floor, "1", "Under the PE's numerical floor")}
    if phase:
        columns["phase"] = (_phase_rad(request, received, factor_db), "rad", "Phase against vacuum")
    if rx_heights_m is None:
        variables |= {
            name: results.described("range", rows[0], *text) for name, (rows, *text) in columns.items()
        }
    else:
        loss_db = results.path_loss_db(scenario, request.ranges_m, factor_db)
        columns["path_loss"] = (loss_db, "dB", "Path loss")
        columns["propagation_factor"] = (factor_db, "dB", "Propagation factor")
        variables |= {
            name: results.described(("rx_height", "range"), *each) for name, each in columns.items()
        }
        variables["rx_height"] = results.described("rx_height", request.heights_m, "m", "Receiver height")
    notes = [*grid.notes, *notes, *picture_notes, *rough_sea.doubts(scenario, request.heights_m)]
    return results.curve(scenario, "pe", factor_db[0], settings, notes, variables)


def _received(
    request: FieldRequest, grid: Grid, phase: bool
) -> tuple[Complexes, dict[str, float], list[Note]]:
    """The field by height and range, with its settings and notes."""
    receivers = Receivers(request, grid.heights, with_phase=phase or request.two_way)
    settings, notes = grid.settings(), []
    try:
        passes, change = _march(request, grid, receivers, lambda: receivers.field, MAX_TRIPS)
    except Diverged:
        return np.full_like(receivers.field, np.nan), settings, [gaps.DIVERGED]
    if request.two_way:
        settings["two_way_passages"] = passes
        if change >= request.scenario.pe.two_way_tolerance:
            text = f"The two-way PE had not converged after {passes} passes: the last two changed it by"
            notes.append(warning("two-way-unconverged", f"{text} {change:.1%}. Compare with the one-way PE."))
    return receivers.field, settings, notes


def _phase_rad(request: FieldRequest, received: Complexes, factor_db: Floats) -> Floats:
    # Plane waves in phase at the source add up to a field that lags by π/4: the method of stationary phase.
    vacuum = np.exp(1j * (request.scenario.link.wavenumber * request.ranges_m - np.pi / 4))
    return np.where(np.isnan(factor_db), np.nan, np.angle(received / vacuum))


def _checked_grid(request: FieldRequest) -> Grid:
    _, grid, _ = pilot.planned(request, LONGEST_SOLVE_S)
    work.check_size(request, grid)
    return grid


def _march(
    request: FieldRequest, grid: Grid, probe: Probe, field: Callable[[], np.ndarray], most_trips: int
) -> tuple[int, float]:
    """Returns the passes made, and the share by which the field had still to settle."""
    propagator = Propagator(request.scenario, grid, probe)
    if not request.two_way:
        propagator.propagate(grid.segments, propagator.transmitter())
        return 1, 0.0
    affordable = int(LONGEST_SOLVE_S / work.pass_seconds(request, grid) / 2)
    return two_way.iterate(
        propagator, field, request.scenario.pe.two_way_tolerance, max(1, min(most_trips, affordable))
    )


def _picture(request: FieldRequest, height_m: float | None) -> tuple[dict[str, xr.Variable], list[Note]]:
    height_m = picture.default_height_m(request) if height_m is None else height_m
    _check_within("field_height_m", height_m, FIELD_HEIGHTS_M)
    canvas = picture.Picture(request, height_m)
    notes = []
    try:
        _march(canvas.request, _checked_grid(canvas.request), canvas, lambda: canvas.power, PICTURE_TRIPS)
    except Diverged:
        canvas.power.fill(np.nan)
        notes.append(info("picture-unstable", "The field plot is blank: the PE became numerically unstable."))
    return canvas.variables(gaps.FLOOR_DB), notes


def _check_within(name: str, value: float, limits: tuple[float, float]) -> None:
    if not limits[0] <= value <= limits[1]:
        raise InputError(f"{name} must be from {limits[0]:g} to {limits[1]:g}; got {value:g}.")
