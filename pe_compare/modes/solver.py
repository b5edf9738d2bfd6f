"""The result: the curve, an estimate of its error, and the leading modes."""

import math

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.special import logsumexp

from pe_compare.modes import cost, plan
from pe_compare.modes.antennas import Antennas
from pe_compare.modes.leading import Modes, leading_modes
from pe_compare.modes.refinement import SecondPassBudget, checked_field, relative_error
from pe_compare.modes.scope import reason_not_to_apply
from seapath import Scenario, progress, results, rough_sea
from seapath.arrays import Complexes, Floats
from seapath.errors import TooLargeError
from seapath.limits import LONGEST_SOLVE_S
from seapath.notes import Note, info
from seapath.results import described
from seapath.rx_heights import HEIGHT_DIMS, checked_heights_m

METHOD = "modes"
DB_PER_NEPER = 20 / math.log(10)
#: An estimated error above the first gets a note, and one above the second gets no value.
ACCURACY_DB, USELESS_DB = 0.05, 1.0
#: The modes' sum replaces the integral only where they differ by no more than this many of its errors.
CONSISTENT_ERRORS = 10.0
#: A field this far above its leading modes, all added in phase, arrives by some other way.
NOT_MODAL_DB = 10.0
SHAPE_POINTS = 401
#: Shapes are drawn to a round height at least this many times the top of the antennas and the duct.
HEADROOM = 1.25
ROUND_NUMBERS = (1, 1.5, 2, 3, 4, 5, 6, 8, 10)


def solve(scenario: Scenario, *, rx_heights_m: ArrayLike | None = None) -> xr.Dataset:
    """Solve a link by wavenumber integration, and find its leading modes.

    Parameters
    ----------
    scenario : ductlab.Scenario
        A link in which nothing changes with range.
    rx_heights_m : array_like, optional
        Heights in m, in place of the scenario's receiver. The curves and their error are then on
        (`rx_height`, `range`), and the modes are not listed.

    Returns
    -------
    xarray.Dataset
        `path_loss`, `propagation_factor` and `error_estimate` (dB) on `range` (m). On `mode`: `attenuation`
        (dB/km), `excitation` (dB), `trapped`, and `mode_shape` against `height` (m).

    Examples
    --------
    >>> import pe_compare, seapath
    >>> round(pe_compare.modes.solve(seapath.Scenario()).attenuation[0].item(), 2)
    0.66
    """
    if rx_heights_m is not None:
        return _solve_heights(scenario, checked_heights_m(scenario, rx_heights_m))
    if reason := reason_not_to_apply(scenario):
        return results.no_answer(scenario, METHOD, reason)
    _refuse_if_too_long(scenario)

    ranges_m = scenario.range.ranges_m
    with progress.stage(0, 2):
        field, error, settings = _integrated(Antennas.of(scenario), ranges_m)
    with progress.stage(2, 4):
        modes = leading_modes(scenario)
    with progress.stage(3, 4):
        mode_variables = _mode_variables(scenario, modes)
    progress.report(1)

    factor_db, error_db = _best_curve(scenario, field[0], error[0], modes)
    useful = error_db <= USELESS_DB
    estimate = described("range", np.where(useful, error_db, np.nan), "dB", "Estimated error")
    return results.curve(
        scenario,
        METHOD,
        np.where(useful, factor_db, np.nan),
        settings,
        [
            *_doubts(ranges_m / 1000, error_db),
            *_mode_notes(scenario, modes, factor_db[-1]),
            *rough_sea.doubts(scenario),
        ],
        {"error_estimate": estimate, **mode_variables},
    )


def _solve_heights(scenario: Scenario, heights_m: Floats) -> xr.Dataset:
    ranges_m, settings = scenario.range.ranges_m, dict[str, float]()
    factor_db, error_db = np.full((2, heights_m.size, ranges_m.size), np.nan)
    if reason := reason_not_to_apply(scenario, heights_m):
        notes = [reason]
    else:
        _refuse_if_too_long(scenario, heights_m)
        antennas = Antennas.of(scenario, heights_m)
        field, error, settings = _integrated(antennas, ranges_m)
        row = np.searchsorted(antennas.rx_heights_m, heights_m)
        factor_db, error_db = (
            results.amplitude_db(field)[row],
            DB_PER_NEPER * relative_error(field, error)[row],
        )
        notes = [*_doubts(ranges_m / 1000, error_db), *rough_sea.doubts(scenario)]
    factor_db, error_db = np.where(error_db <= USELESS_DB, [factor_db, error_db], np.nan)
    estimate = {"error_estimate": described(HEIGHT_DIMS, error_db, "dB", "Estimated error")}
    return results.curve(scenario, METHOD, factor_db, settings, notes, estimate, heights_m)


def _integrated(antennas: Antennas, ranges_m: Floats) -> tuple[Complexes, Floats, dict[str, float]]:
    """The field and its error on (receiver, range), and the settings."""
    octaves, shape = plan.octaves(antennas, ranges_m), (antennas.rx_heights_m.size, ranges_m.size)
    field, error = np.full(shape, np.nan, dtype=complex), np.full(shape, np.nan)
    wavenumbers, budget = 0, SecondPassBudget()
    # The far octaves come first, since their weak fields have most need of the budget.
    for index, octave in enumerate(reversed(octaves)):
        with progress.stage(index, len(octaves)):
            field[:, octave], error[:, octave], count = checked_field(antennas, ranges_m[octave], budget)
            wavenumbers += count
    settings = {"integrals": len(octaves), "wavenumbers": wavenumbers, "slab_in_airy_heights": plan.FINE.step}
    return field, error, settings


def _refuse_if_too_long(scenario: Scenario, heights_m: Floats | None = None) -> None:
    seconds = cost.estimate_seconds(scenario, heights_m)
    if seconds > LONGEST_SOLVE_S:
        raise TooLargeError(
            f"Modes would take about {seconds / 60:,.0f} minutes, and the limit is "
            f"{LONGEST_SOLVE_S / 60:g}. Raise range.start_km, or reduce the frequency, the antenna "
            "heights or the number of points in the profile."
        )


def _best_curve(scenario: Scenario, field: Complexes, error: Floats, modes: Modes) -> tuple[Floats, Floats]:
    """The factor and its error in dB: the integral, or the modes' sum in shadow too deep for it."""
    factor_db, relative = results.amplitude_db(field), relative_error(field, error)
    # Only without kinks is it certain that no mode has been missed.
    if modes.offset.size and not Antennas.of(scenario).medium.has_kinks:
        log_sum, sum_relative = modes.series(scenario.range.ranges_m)
        better = np.flatnonzero((sum_relative < relative) & (log_sum.real < 0))
        better = better[np.abs(np.exp(log_sum[better]) - field[better]) < CONSISTENT_ERRORS * error[better]]
        factor_db[better], relative[better] = DB_PER_NEPER * log_sum.real[better], sum_relative[better]
    return factor_db, DB_PER_NEPER * relative


def _doubts(ranges_km: Floats, error_db: Floats) -> list[Note]:
    doubts = [
        (
            "too-steep",
            "give no value {}: so near the transmitter the waves are too steep",
            np.isnan(error_db),
        ),
        ("too-weak", "give no value {}: the field is too weak to resolve", error_db > USELESS_DB),
        (
            "weak-field-error",
            f"may be off by more than {ACCURACY_DB} dB {{}}, where the field is very weak",
            (error_db > ACCURACY_DB) & (error_db <= USELESS_DB),
        ),
    ]
    lead = "at some heights " * (error_db.ndim > 1)
    return [
        info(code, f"Modes {text.format(lead + _span(ranges_km[np.atleast_2d(where).any(axis=0)]))}.")
        for code, text, where in doubts
        if where.any()
    ]


def _mode_notes(scenario: Scenario, modes: Modes, last_factor_db: float) -> list[Note]:
    if not modes.offset.size:
        return [
            info("modes-not-listed", "The modes lie too close together to list. The curve is not affected.")
        ]
    last_m = scenario.range.ranges_m[-1:]
    in_phase_db = DB_PER_NEPER * logsumexp(modes.log_fields(last_m).real)
    layers_above = modes.medium.profile.bases_m.size < scenario.atmosphere.profile().bases_m.size
    in_shadow = last_m[0] > scenario.link.horizon_m and not modes.trapped.any()
    if layers_above and in_shadow and last_factor_db > in_phase_db + NOT_MODAL_DB:
        return [info("layer-reflection", "At the last range the field is mostly reflected by layers aloft.")]
    return []


def _span(ranges_km: Floats) -> str:
    if ranges_km.size == 1:
        return f"at {ranges_km[0]:g} km"
    return f"at {ranges_km.size:,} ranges from {ranges_km[0]:g} to {ranges_km[-1]:g} km"


def _mode_variables(scenario: Scenario, modes: Modes) -> dict[str, xr.Variable]:
    link = scenario.link
    least_m = HEADROOM * max(link.tx_height_m, link.rx_height_m, modes.medium.highest_duct_m)
    decade = 10 ** math.floor(math.log10(least_m))
    height_m = np.linspace(0, decade * min(n for n in ROUND_NUMBERS if n * decade >= least_m), SHAPE_POINTS)
    # Rounding leaves a perfectly trapped mode with a trace of gain as often as of loss.
    attenuation = 1000 * DB_PER_NEPER * np.maximum(modes.offset.imag, 0)
    excitation = DB_PER_NEPER * modes.log_fields(scenario.range.ranges_m[-1:])[:, 0].real
    return {
        "mode": described("mode", np.arange(1, modes.offset.size + 1), "1", "Mode, strongest far away first"),
        "height": described("height", height_m, "m", "Height"),
        "attenuation": described("mode", attenuation, "dB/km", "Attenuation"),
        "trapped": described("mode", modes.trapped, "1", "Held in a duct"),
        "excitation": described("mode", excitation, "dB", "Mode's propagation factor at the last range"),
        "mode_shape": described(("mode", "height"), modes.shapes(height_m), "1", "Mode's magnitude"),
    }
