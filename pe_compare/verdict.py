"""What a comparison shows, in plain words."""

import math
from collections.abc import Mapping

import numpy as np
import xarray as xr

from pe_compare.agreement import TOLERANCE_DB, agreement_range_m, share_within, stretches_apart
from pe_compare.methods import METHODS, source_of
from pe_compare.references import away_from_nulls
from pe_compare.total.scatter import MATTERS_WITHIN_DB
from seapath import Scenario
from seapath.atmosphere.ducts import find_ducts
from seapath.results import scenario_of

_MAX_STRETCHES = 3
#: A field this far under its strongest mode is deeper than an ordinary null between two of them.
_CANCELLED_DB = 25.0


def _km(range_m: float) -> str:
    return f"{range_m / 1000:.3g} km"


def verdict(comparison: xr.Dataset) -> str:
    """A sentence on the first two methods of a comparison, and one on troposcatter where that matters."""
    return " ".join(filter(None, [_on_methods(comparison), _on_scatter(comparison)]))


def _on_scatter(comparison: xr.Dataset) -> str:
    if "scatter_range" not in comparison:
        return ""
    best = max(comparison["method"].values.tolist(), key=lambda name: METHODS[name].trust)
    field, last_db = METHODS[source_of(best)].phrase, float(comparison["last_total_loss"])
    first_m, last_m = float(comparison["scatter_range"]), comparison["range"].values[-1]
    sentence = (
        f"From {_km(first_m)}, scatter from turbulent air (troposcatter) comes within "
        f"{MATTERS_WITHIN_DB:g} dB of {field} or passes it"
    )
    if math.isnan(last_db):
        return f"{sentence}."
    scenario = scenario_of(comparison)
    percent = scenario.radio_climate.time_percent
    when = "in the median" if percent == 50 else f"by the scatter's level for {percent:g} % of the time"
    gases = "" if scenario.absorption.enabled else ", plus absorption by gases"
    return f"{sentence}: a real link loses about {last_db:.0f} dB at {_km(last_m)} {when}{gases}."


def _exceptions(comparison: xr.Dataset, reach_m: float) -> str:
    """The stretches before the parting in which a plot shows the curves apart."""
    ranges, loss_db = comparison["range"].values, comparison["path_loss"].values
    stretches = stretches_apart(ranges, np.where(ranges <= reach_m, loss_db[0] - loss_db[1], np.nan))
    if not stretches:
        return ""
    if len(stretches) > _MAX_STRETCHES:
        share = share_within((loss_db[0] - loss_db[1])[ranges <= reach_m])
        return f", except in {len(stretches)} stretches ({100 * share:.0f} % of those ranges agree)"
    *others, last = (f"{start / 1000:.3g} to {end / 1000:.3g}" for start, end in stretches)
    return f", except from {', '.join(others)}{' and ' * bool(others)}{last} km"


def _on_methods(comparison: xr.Dataset) -> str:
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
        agreement = f"{agree} all the way{_exceptions(comparison, reach)}"
    elif reach <= ranges[0]:
        agreement = f"already differ by more than {TOLERANCE_DB:g} dB at {_km(ranges[0])}"
    else:
        horizon = float(comparison["horizon"])
        side = "inside" if reach < horizon else "beyond"
        agreement = (
            f"{agree} up to {_km(reach)}, {side} the {_km(horizon)} horizon{_exceptions(comparison, reach)}"
        )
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
    referee = next((result for name, result in results.items() if METHODS[name].is_reference), None)
    if referee is None:
        return []
    ranges = scenario.range.ranges_m
    truth = referee["propagation_factor"].values
    counted = away_from_nulls(ranges, truth)
    if not counted.any():
        return []

    others = {
        name: result["propagation_factor"].values
        for name, result in results.items()
        if result is not referee and METHODS[name].kind != "statistical"
    }
    own_error = float(np.nanmax(referee["error_estimate"].values[counted], initial=0.001))
    errors = [
        _error(METHODS[name].phrase, (curve - truth)[counted & away_from_nulls(ranges, curve)])
        for name, curve in others.items()
    ]
    sentences = [f"The referee is good to about {own_error:.1g} dB away from nulls."]
    if errors:
        sentences.append(f"The largest error there is {', '.join(errors)}.")
    if referee.sizes.get("mode") and ranges[-1] > scenario.horizon_m:
        sentences.append(_mechanism(scenario, referee))
    if ray_method := next((name for name in others if METHODS[name].kind == "ray"), None):
        sentences.append(_trust_in_rays(ranges, results[ray_method], truth, referee))
    if unjudged := [METHODS[name].phrase for name in results if METHODS[name].kind == "statistical"]:
        sentences.append(
            f"The referee knows only the scenario's smooth air, and cannot judge {' or '.join(unjudged)}."
        )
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
