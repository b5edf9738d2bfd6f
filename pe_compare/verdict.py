"""What a comparison shows, in plain words."""

import math
from collections.abc import Mapping

import numpy as np
import xarray as xr

from pe_compare.agreement import TOLERANCE_DB, agreement_range_m
from pe_compare.methods import METHODS
from pe_compare.references import away_from_nulls
from seapath import Scenario
from seapath.atmosphere.ducts import find_ducts

_RAY_METHODS = ("rays", "shooting")
#: A field this far under its strongest mode is deeper than an ordinary null between two of them.
_CANCELLED_DB = 25.0


def _km(range_m: float) -> str:
    return f"{range_m / 1000:.3g} km"


def verdict(comparison: xr.Dataset) -> str:
    """One sentence on the first two methods of a comparison."""
    names = [METHODS[method].phrase for method in comparison["method"].values[:2]]
    ranges, final_db = comparison["range"].values, comparison["path_loss"].values[:2, -1]
    ending = f"at {_km(ranges[-1])} {_final_difference(names, final_db)}."
    if len(names) == 1 or ranges.size == 1:
        return ending[0].upper() + ending[1:]

    reach = float(comparison["agreement_range"])
    agree = f"agree within {TOLERANCE_DB:g} dB (nulls aside)"
    if math.isnan(reach):
        agreement = "have no range at which both give an answer"
    elif reach >= ranges[-1]:
        agreement = f"{agree} all the way"
    elif reach <= ranges[0]:
        agreement = f"already differ by more than {TOLERANCE_DB:g} dB at {_km(ranges[0])}"
    else:
        horizon = float(comparison["horizon"])
        side = "inside" if reach < horizon else "beyond"
        agreement = f"{agree} up to {_km(reach)}, {side} the {_km(horizon)} horizon"
    sentence = f"{names[0]} and {names[1]} {agreement}; {ending}"
    return sentence[0].upper() + sentence[1:]


def _final_difference(names: list[str], loss_db: np.ndarray) -> str:
    losses = dict(zip(names, loss_db, strict=True))
    answers = " and ".join(f"{loss:.1f} dB by {name}" for name, loss in losses.items() if np.isfinite(loss))
    silent = " or ".join(name for name, loss in losses.items() if not np.isfinite(loss))
    if not answers:
        return f"there is no answer from {silent}"
    return f"the loss is {answers}" + (f", with no answer from {silent}" if silent else "")


def ruling(scenario: Scenario, results: Mapping[str, xr.Dataset]) -> list[str]:
    """The referee's finding: each method's error, and the reason. Empty without an answer from `modes`."""
    if "modes" not in results:
        return []
    ranges, referee = scenario.range.ranges_m, results["modes"]
    truth = referee["propagation_factor"].values
    counted = away_from_nulls(ranges, truth)
    if not counted.any():
        return []

    others = {
        name: result["propagation_factor"].values for name, result in results.items() if name != "modes"
    }
    own_error = float(np.nanmax(referee["error_estimate"].values[counted], initial=0.001))
    errors = [
        _error(METHODS[name].phrase, (curve - truth)[counted & away_from_nulls(ranges, curve)])
        for name, curve in others.items()
    ]
    sentences = [f"The referee is good to about {own_error:.1g} dB away from nulls."]
    if errors:
        sentences.append(f"The largest error there is {', '.join(errors)}.")
    if referee.sizes.get("mode") and ranges[-1] > scenario.link.horizon_m:
        sentences.append(_mechanism(scenario, referee))
    if ray_method := next((name for name in _RAY_METHODS if name in others), None):
        sentences.append(_trust_in_rays(ranges, results[ray_method], truth, referee))
    return sentences


def _error(name: str, error_db: np.ndarray) -> str:
    known = np.abs(error_db[np.isfinite(error_db)])
    if not known.size:
        return f"unknown for {name}"
    digits = 2 if known.max() < 1 else 1
    return f"{known.max():.{digits}f} dB for {name}"


def _mechanism(scenario: Scenario, referee: xr.Dataset) -> str:
    rate = f"{max(float(referee['attenuation'][0]), 0):.2g} dB/km"
    trapped = referee["trapped"].values
    if trapped[0]:
        count = f"{trapped.sum()} of the {trapped.size} leading modes {'is' if trapped.sum() == 1 else 'are'}"
        strongest_db, last_db = float(referee["excitation"][0]), float(referee["propagation_factor"][-1])
        if last_db < strongest_db - _CANCELLED_DB:
            return (
                f"{count} trapped, but they all but cancel at the last range: the duct's waves skip over it."
            )
        loss = f"loses {rate}" if referee["attenuation"][0] >= 1e-3 else "loses next to nothing"
        return f"{count} trapped, and the strongest carries the field past the horizon and {loss}."
    if trapped.any():
        return f"The duct traps a mode, but these antennas mainly excite one that leaks away at {rate}."
    cutoffs = [duct.lowest_frequency_ghz for duct in find_ducts(scenario.atmosphere.profile())]
    if not cutoffs:
        why = "there is no duct"
    elif min(cutoffs) > scenario.link.frequency_ghz:
        why = f"the duct traps from about {min(cutoffs):.3g} GHz"
    else:
        return f"None of the leading modes is trapped, and far beyond the horizon the field falls at {rate}."
    return f"No mode is trapped ({why}), so far beyond the horizon the field falls at {rate}."


def _trust_in_rays(ranges: np.ndarray, rays: xr.Dataset, truth: np.ndarray, referee: xr.Dataset) -> str:
    factor = rays["propagation_factor"].values
    reach = agreement_range_m(ranges, factor, truth)
    if reach >= ranges[-1]:
        return "Rays can be trusted over this whole path."
    if np.isnan(factor[-1]):
        reason = "no ray reaches the shadow, which waves enter by diffraction"
    elif referee.sizes.get("mode") and referee["trapped"].values[0]:
        reason = "they fold into caustics in the duct, where only a sum of modes is exact"
    else:
        reason = "they leave out the diffraction and tunnelling that set the field there"
    where = f"past {_km(reach)}" if reach > ranges[0] else "on this path"
    return f"Rays cannot be trusted {where}: {reason}."
