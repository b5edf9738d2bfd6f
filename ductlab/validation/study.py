"""The paper's six cases solved by rays and by the PE, and the quantities that its text speaks of."""

import math
from collections.abc import Iterable, Mapping

import numpy as np
import xarray as xr
from scipy.signal import argrelmin

from ductlab.validation import paper
from pe_compare import methods
from seapath import Scenario
from seapath.arrays import Floats

Case = tuple[float, float]
Results = dict[Case, xr.Dataset]

#: The paper gives its figures as "about" or "around". These are the margins that we allow them.
LOSS_MARGIN_DB = 2.0
RANGE_MARGIN = 0.1
HORIZON_KM = Scenario().link.horizon_m / 1000


def solve_all(method: str, cases: Mapping[Case, Scenario]) -> Results:
    return {case: methods.solve(method, scenario) for case, scenario in cases.items()}


def excess_loss_db(result: xr.Dataset) -> float:
    """Loss above free space at the last range."""
    return -float(result["propagation_factor"][-1])


def last_fade_km(result: xr.Dataset) -> float:
    """The farthest dip in the curve; NaN if it has none."""
    (dips,) = argrelmin(result["propagation_factor"].values)
    return float(result["range"][dips[-1]]) / 1000 if dips.size else math.nan


def reach_km(result: xr.Dataset) -> Floats:
    """The last range at which each ray arrives."""
    return result["range"].where(result["launch_angle"].notnull()).max("range").values / 1000


def median_gaps_db(first: Results, second: Results, start_km: float, stop_km: float) -> list[float]:
    """In each case, the median size of the difference over a span of ranges."""
    span = slice(1000 * start_km, 1000 * stop_km)
    return [
        float(np.median(abs(first[case]["path_loss"] - second[case]["path_loss"]).sel(range=span)))
        for case in first
    ]


def near_gaps_db(first: Results, second: Results) -> list[float]:
    """The same, over the ranges at which the paper finds agreement."""
    return median_gaps_db(first, second, 0, paper.AGREEMENT_KM)


def loss_matches(ours_db: float, reported_db: float) -> bool:
    return abs(ours_db - reported_db) <= LOSS_MARGIN_DB


def range_matches(ours_km: float, reported_km: float) -> bool:
    return abs(ours_km / reported_km - 1) <= RANGE_MARGIN


def case_name(case: Case) -> str:
    return f"{case[0]:g} GHz, {case[1]:g} m duct"


def spanned(values: Iterable[float], digits: int = 1) -> str:
    """Such as "0.3 to 1.2"."""
    array = np.array(list(values))
    return f"{array.min():.{digits}f} to {array.max():.{digits}f}"


def listed(values: Iterable[float], spec: str = ".1f") -> str:
    """Such as "1.0, 2.0 and 3.0"."""
    *others, last = (number(value, spec) for value in values)
    return f"{', '.join(others)} and {last}" if others else last


def number(value: float, spec: str = ".1f") -> str:
    return format(value, "z" + spec).replace("-", "−")
