"""From a scenario, or from the PE's result for it, to a Dataset."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from pe_compare import pe
from pe_compare.itu import scope
from pe_compare.itu.conditions import Conditions
from pe_compare.itu.troposcatter import coupling_db
from pe_compare.pe import accuracy
from pe_compare.pe.gaps import FLOOR_DB
from pe_compare.total import scatter
from pe_compare.total.beyond_horizon import FULL_DUCTING_PERCENT, BeyondHorizon
from seapath import Scenario, results
from seapath.arrays import Floats
from seapath.notes import Note, info, warning

#: Beams that are 10 dB down at their horizons send more by way of the air above than by the horizon rays.
_OFF_HORIZON_AMPLITUDE = 10 ** (-10 / 20)
#: In a field this weak, scatter that is left out could count.
_SHADOW_DB = -40.0
#: A part this far under the PE's floor adds nothing to any loss that is given, and is left blank.
_NEGLIGIBLE_DB = 20.0
#: From here on, P.452 gives ducting over 95 % of its weight.
_LONG_PATH_M = 40_000.0


def solve(scenario: Scenario) -> xr.Dataset:
    """Add troposcatter to the PE's field, and P.452's ducting for under 50 % of the time.

    Parameters
    ----------
    scenario : ductlab.Scenario
        The link.

    Returns
    -------
    xarray.Dataset
        `path_loss` and `propagation_factor` on `range` (m), with the parts `pe_loss`, `troposcatter_loss`
        and `ducting_loss`, all in dB.

    Examples
    --------
    >>> import pe_compare, seapath
    >>> round(pe_compare.total.solve(seapath.Scenario().at_range(200)).path_loss.item())
    213
    """
    return from_pe(scenario, pe.solve(scenario))


def from_pe(scenario: Scenario, pe_result: xr.Dataset, with_ducting: bool = True) -> xr.Dataset:
    """Add troposcatter and ducting to a PE result that is already solved.

    Parameters
    ----------
    scenario : ductlab.Scenario
        The link. The PE may have had another budget, absorption or radio climate: none changes its field.
    pe_result : xarray.Dataset
        From `pe_compare.pe.solve`, on `range` or on (`rx_height`, `range`).
    with_ducting : bool
        False leaves out P.452's ducting, for a study that solves the ducts of each hour itself.

    Returns
    -------
    xarray.Dataset
        As from `solve`.

    Examples
    --------
    >>> import pe_compare, seapath
    >>> link = seapath.Scenario().at_range(200)
    >>> round(pe_compare.total.from_pe(link, pe_compare.pe.solve(link)).path_loss.item())
    213
    """
    dims, ranges_m = tuple(map(str, pe_result["propagation_factor"].dims)), scenario.range.ranges_m
    heights_m = pe_result["rx_height"].values if "rx_height" in dims else None
    beyond = BeyondHorizon.of(scenario, heights_m, with_ducting)
    loss_db = beyond.total_db(pe_result)
    factor_db = results.propagation_factor_db(scenario, ranges_m, loss_db)

    floored, pe_db = scatter.below_floor(pe_result), scatter.coherent_loss_db(scenario, pe_result)
    notes = [note for note in results.notes_of(pe_result) if note.code != "below-floor"]
    if (floored & np.isnan(loss_db)).any():
        both = f"Where the PE and the troposcatter are both over {-FLOOR_DB:g} dB below free space"
        advice = "Side lobes and reflections decide such a link: see P.452 for an estimate."
        notes.append(warning("too-weak-to-compute", f"{both}, the loss is left blank. {advice}"))
    if (floored & (factor_db < FLOOR_DB + scatter.MATTERS_WITHIN_DB)).any():
        near = "Where troposcatter is near the PE's numerical floor, the loss may be less than shown."
        notes.append(info("scatter-near-floor", near))
    if scatter.matters(pe_db, beyond.loss_db).any():
        notes += scope.extrapolations(scenario)
    notes += _time_percent_notes(scenario, heights_m, with_ducting)
    notes += _beam_notes(scenario, heights_m, floored | (factor_db < _SHADOW_DB))

    conditions = Conditions.of(scenario)
    settings = results.settings_of(pe_result) | {"coupling_loss_db": coupling_db(conditions)}
    negligible_db = scatter.floor_loss_db(scenario) + _NEGLIGIBLE_DB

    def part(part_db: Floats, cause: str) -> xr.Variable:
        shown_db = np.where(part_db > negligible_db, np.nan, part_db)
        return results.described(dims, shown_db, "dB", f"Loss by {cause} alone")

    parts = {
        "pe_loss": results.described(dims, np.where(floored, np.nan, pe_db), "dB", "Loss by the PE alone"),
        "troposcatter_loss": part(beyond.scatter_db, "troposcatter"),
        "ducting_loss": part(beyond.ducting_db, "passing ducts and layers"),
        "below_floor": results.described(dims, floored, "1", "The PE is under its numerical floor"),
    }
    if "error_estimate" in pe_result.variables:
        pe_factor_db = np.where(floored, FLOOR_DB, pe_result.variables["propagation_factor"].values)
        share = np.minimum(10 ** ((pe_factor_db - factor_db) / 10), 1)
        error_db = accuracy.error_of_sum_db(pe_result.variables["error_estimate"].values, share)
        parts["error_estimate"] = results.described(dims, error_db, "dB", "Estimated error")
        settings |= accuracy.settings(error_db)
        notes = [accuracy.note(error_db, error_db) if each.code == accuracy.CODE else each for each in notes]
    return results.curve(scenario, "total", factor_db, settings, notes, parts, heights_m)


def _time_percent_notes(scenario: Scenario, heights_m: Floats | None, with_ducting: bool) -> Iterator[Note]:
    """Which parts follow the share of the time, and what may decide the loss and does not."""
    percent = scenario.radio_climate.time_percent
    if percent > 50 or (percent < 50 and not with_ducting):
        missing = (
            "Beyond the horizon, rare ducts can give tens of dB less loss. Use P.452, which counts them."
            if percent < 50
            else "The direct and diffracted fields fade too, so add a fade margin where they carry the link."
        )
        yield warning(
            "scatter-only-varies", f"Only the troposcatter is for {percent:g} % of the time. {missing}"
        )
    elif percent < 50:
        yield info(
            "ducting-counted",
            f"Beyond the horizon the loss is that not exceeded for {percent:g} % of the time. It counts the "
            "passing ducts of P.452 wherever they give less loss than the scenario's atmosphere."
            + f" Above {FULL_DUCTING_PERCENT:g} % they count only in part."
            * (percent > FULL_DUCTING_PERCENT),
        )
        angle_mrad = scatter.horizon_angles_mrad(scenario, heights_m)[1]
        near = (angle_mrad < scatter.FADE_IN_MRAD) | (scenario.range.ranges_m < _LONG_PATH_M)
        if near.any():
            yield Note(
                "ducting-left-out",
                # Every curve starts in sight, but its answer is at the last range.
                "warning" if near[..., -1].any() else "info",
                "Passing ducts are not counted in sight, near the horizon or on a short path. There the loss "
                f"for {percent:g} % of the time can be 20 dB below that shown. Use P.452.",
            )


def _beam_notes(scenario: Scenario, heights_m: Floats | None, in_shadow: np.ndarray) -> Iterator[Note]:
    if in_shadow.any():
        tx_mrad, angle_mrad = scatter.horizon_angles_mrad(scenario, heights_m)
        off_beam = np.abs(scatter.horizon_amplitude(scenario, tx_mrad, angle_mrad)) < _OFF_HORIZON_AMPLITUDE
        if (in_shadow & off_beam & (angle_mrad > 0)).any():
            misses = "A beam misses its horizon, so the loss may be much less than shown."
            rx_key = " or rx_antenna.elevation_deg" * (scenario.rx_antenna.pattern != "isotropic")
            yield warning("beam-off-horizon", f"{misses} Point it there with antenna.elevation_deg{rx_key}.")
