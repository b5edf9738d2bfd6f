"""From a scenario to a Dataset."""

from collections.abc import Callable, Sequence

import numpy as np
import xarray as xr

from pe_compare.pe import accuracy, gaps, picture, pilot
from pe_compare.pe.march import two_way
from pe_compare.pe.march.propagator import Diverged, Propagator
from pe_compare.pe.march.receivers import Receivers
from pe_compare.pe.march.step_spectra import Probe
from pe_compare.pe.request import FieldRequest
from pe_compare.pe.work import MIN_PASSES, Plan
from seapath import InputError, Scenario, progress, results, rough_sea
from seapath.arrays import Complexes, Floats
from seapath.errors import TooLargeError
from seapath.limits import LONGEST_SOLVE_S, time_limit_s
from seapath.notes import Note, info, warning

REFINEMENTS = (0.5, 16.0)
FIELD_HEIGHTS_M = (1.0, 20_000.0)
#: Round trips of the two-way PE, for the curve and for the picture.
MAX_TRIPS, PICTURE_TRIPS = 50, 1
#: About 1.2 GB of working arrays.
MAX_POINTS = 1_500_000


def solve(
    scenario: Scenario,
    *,
    field: bool = False,
    field_height_m: float | None = None,
    rx_heights_m: Sequence[float] | Floats | None = None,
    refinement: float = 1.0,
    phase: bool = False,
) -> xr.Dataset:
    """Solve a link by the parabolic equation, on a grid that is chosen from the scenario.

    Parameters
    ----------
    scenario : ductlab.Scenario
        The link.
    field : bool
        Add `field_factor` (dB), the propagation factor on (`height`, `field_range`), both in m.
    field_height_m : float, optional
        The top of that field, in m.
    rx_heights_m : array_like, optional
        Heights in m, in place of the scenario's receiver. They add the dimension `rx_height`.
    refinement : float
        From 0.5 to 16. It divides the steps and widens the band and the absorber, to check convergence.
    phase : bool
        Add the field's `phase` (rad) against exp(i k₀ x), the wave that has come the range x in vacuum.

    Returns
    -------
    xarray.Dataset
        `path_loss` and `propagation_factor` (dB) on `range` (m). `below_floor` is true where they are blank
        only because the field is under the numerical floor. Where the full grid would be slow a reduced one
        is solved, and `error_estimate` (dB) gives its error.

    Examples
    --------
    >>> import pe_compare, seapath
    >>> result = pe_compare.pe.solve(seapath.Scenario(), rx_heights_m=[10, 35])
    >>> result.path_loss.sel(range=60_000).values.round().tolist()
    [154.0, 145.0]
    """
    _check_within("refinement", refinement, REFINEMENTS)
    request = FieldRequest.of(scenario, rx_heights_m, refinement)
    full = pilot.full_plan(request)
    plan = _allowed(accuracy.first_plan(full))
    variables: dict[str, xr.Variable] = {}
    picture_notes: list[Note] = []
    if field:
        with progress.stage(0, 2):
            variables, picture_notes = _picture(request, field_height_m)
    with progress.stage(int(field), 1 + field):
        received, error_db, settings, notes = _received(full, plan, phase)

    factor_db, below_floor = results.amplitude_db(received), np.zeros(received.shape, dtype=bool)
    if gaps.DIVERGED not in notes:
        reasons, below_floor = gaps.blank(request, factor_db)
        notes = reasons + notes
    columns = {"below_floor": (below_floor, "1", "Under the PE's numerical floor")}
    if error_db is not None:
        # Under the floor there is no value, but the error says how far above the floor the field could be.
        error_db = np.where(np.isnan(factor_db) & ~below_floor, np.nan, error_db)
        columns["error_estimate"] = (error_db, "dB", "Estimated error")
        settings |= accuracy.settings(error_db)
        notes.append(accuracy.note(error_db, accuracy.beside_scatter_db(request, received, error_db)))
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
    notes = [*plan.grid.notes, *notes, *picture_notes, *rough_sea.doubts(scenario, request.heights_m)]
    return results.curve(scenario, "pe", factor_db[0], settings, notes, variables)


def _received(
    full: Plan, plan: Plan, phase: bool
) -> tuple[Complexes, Floats | None, dict[str, float], list[Note]]:
    """The field by height and range, its error if the grid is reduced, and its settings and notes."""
    request, trips, error_db = plan.request, [], None

    def march(plan: Plan) -> Complexes:
        with_phase = phase or request.two_way or request.reduced
        receivers = Receivers(plan.request, plan.grid.heights, with_phase=with_phase)
        trips.append(_march(plan, receivers, lambda: receivers.field, MAX_TRIPS))
        return receivers.field

    try:
        if request.reduced:
            plan, field, error_db = accuracy.checked(full, plan, march)
        else:
            field = march(plan)
    except Diverged:
        blank = np.full((request.heights_m.size, request.ranges_m.size), np.nan, dtype=complex)
        return blank, None, plan.grid.settings(), [gaps.DIVERGED]
    settings, notes, (passes, change) = plan.grid.settings(), [], trips[-1]
    if request.two_way:
        settings["two_way_passages"] = passes
        if request.scenario.rx_antenna.pattern != "isotropic":
            notes.append(info("no-back-lobe", "The receiving antenna takes in no echo from behind it."))
        if change >= request.scenario.pe.two_way_tolerance:
            text = f"The two-way PE had not converged after {passes} passes: the last two changed it by"
            notes.append(warning("two-way-unconverged", f"{text} {change:.1%}. Compare with the one-way PE."))
    return field, error_db, settings, notes


def _phase_rad(request: FieldRequest, received: Complexes, factor_db: Floats) -> Floats:
    # Plane waves in phase at the source add up to a field that lags by π/4: the method of stationary phase.
    vacuum = np.exp(1j * (request.scenario.link.wavenumber * request.ranges_m - np.pi / 4))
    return np.where(np.isnan(factor_db), np.nan, np.angle(received / vacuum))


def _allowed(plan: Plan) -> Plan:
    asked, points = plan.request.scenario.pe, max(segment.points for segment in plan.grid.segments)
    remedy = "Raise range.start_km, narrow the beam, or lower the frequency, the heights or range.stop_km."
    if asked.range_step_m or asked.height_step_m:
        remedy = "Raise pe.range_step_m and pe.height_step_m, or leave them empty."
    if points > MAX_POINTS:
        raise TooLargeError(
            f"The PE would need {points:,} heights, and the limit is {MAX_POINTS:,}. {remedy}"
        )
    seconds = min(plan.seconds, MIN_PASSES * plan.pass_seconds)  # A two-way PE stops when its time is up.
    if seconds > time_limit_s(plan.request.scenario):
        raise TooLargeError(
            f"The PE would need about {seconds:,.0f} s, and the limit is {LONGEST_SOLVE_S:g} s. "
            f"{remedy} Full PE accuracy (pe.full_accuracy) lifts the limit."
        )
    return plan


def _march(plan: Plan, probe: Probe, field: Callable[[], np.ndarray], most_trips: int) -> tuple[int, float]:
    """Returns the passes made, and the share by which the field had still to settle."""
    scenario = plan.request.scenario
    propagator = Propagator(scenario, plan.grid, probe)
    if not plan.request.two_way:
        propagator.propagate(plan.grid.segments, propagator.transmitter())
        return 1, 0.0
    trips = int(min(most_trips, time_limit_s(scenario) / plan.pass_seconds / 2))
    return two_way.iterate(propagator, field, scenario.pe.two_way_tolerance, max(1, trips))


def _picture(request: FieldRequest, height_m: float | None) -> tuple[dict[str, xr.Variable], list[Note]]:
    height_m = picture.default_height_m(request) if height_m is None else height_m
    _check_within("field_height_m", height_m, FIELD_HEIGHTS_M)
    canvas = picture.Picture(request, height_m)
    plan, notes = _allowed(accuracy.first_plan(pilot.full_plan(canvas.request))), []
    if plan.request.reduced:
        notes.append(
            info("picture-reduced", "The field plot uses a reduced grid, so weak fields are approximate.")
        )
    try:
        _march(plan, canvas, lambda: canvas.power, PICTURE_TRIPS)
    except Diverged:
        canvas.power.fill(np.nan)
        notes.append(info("picture-unstable", "The field plot is blank: the PE became numerically unstable."))
    return canvas.variables(gaps.FLOOR_DB), notes


def _check_within(name: str, value: float, limits: tuple[float, float]) -> None:
    if not limits[0] <= value <= limits[1]:
        raise InputError(f"{name} must be from {limits[0]:g} to {limits[1]:g}; got {value:g}.")
