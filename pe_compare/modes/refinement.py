"""Integrate an octave of range twice, to learn the error, and again where faint reflections matter."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from pe_compare.modes import cost, integration, plan
from pe_compare.modes.antennas import Antennas
from seapath import progress
from seapath.arrays import Complexes, Floats

#: The error aimed at, relative to the field: 0.01 dB.
TOLERANCE = 1e-3
#: This share of the ranges may miss it, as nulls do.
NULL_SHARE = 0.05
#: Two wrong values can agree by chance, so an error is the largest over this many neighbouring ranges.
NEIGHBOURS = 5
#: Rounding, as the damped path magnifies it, leaves no more than this: −220 dB.
ROUNDING = 1e-11
#: The thresholds for a second pass. Rounding and the slabs' own error hide fainter reflections.
FAINTER = np.geomspace(1e-9, plan.DEFAULT_FAINTEST, 9)[:-1]


class FieldWithError(NamedTuple):
    """Both are amplitudes relative to free space, on (receiver, range)."""

    field: Complexes
    error: Floats
    wavenumbers: int


class SecondPassBudget:
    """The time that is left for second passes, by their estimates."""

    def __init__(self) -> None:
        self._left_s = cost.ALL_SECOND_PASSES_SECONDS

    def spend_on(self, integrals: list[plan.WavenumberIntegral]) -> bool:
        seconds = cost.seconds_of(integrals)
        affordable = seconds < min(cost.SECOND_PASS_SECONDS, self._left_s)
        if affordable:
            self._left_s -= seconds
        return affordable


def relative_error(field: Complexes, error: Floats) -> Floats:
    return error / np.maximum(np.abs(field), ROUNDING)


def checked_field(antennas: Antennas, ranges_m: Floats, budget: SecondPassBudget) -> FieldWithError:
    with progress.stage(0, 2):
        first = _integrated(*plan.answer_and_check(antennas, ranges_m))
    share_of_tolerance = np.quantile(relative_error(first.field, first.error), 1 - NULL_SHARE) / TOLERANCE
    if share_of_tolerance < 1 or not antennas.medium.has_kinks:
        return first
    # Start a step fainter than seems needed, and settle for what can be afforded.
    enough = np.searchsorted(FAINTER, plan.DEFAULT_FAINTEST / share_of_tolerance) - 2
    for faintest in FAINTER[max(0, int(enough)) :]:
        integrals = plan.answer_and_check(antennas, ranges_m, faintest)
        if budget.spend_on(integrals):
            with progress.stage(1, 2):
                return _integrated(*integrals)
    return first


def _integrated(answer: plan.WavenumberIntegral, check: plan.WavenumberIntegral) -> FieldWithError:
    with progress.stage(0, 2):
        field = integration.field(answer)
    with progress.stage(1, 2):
        difference = np.abs(field - integration.field(check))
    return FieldWithError(
        field, maximum_filter1d(difference, NEIGHBOURS) + ROUNDING + answer.reflections.omitted, answer.count
    )
