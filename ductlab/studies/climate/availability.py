"""How much of the time a link works, from its loss in each hour and its budget."""

import numpy as np
import xarray as xr

from ductlab.studies.climate.hourly_scatter import with_scatter
from seapath.link import Budget
from seapath.results import described, scenario_of

SOLVED, MISSING, FLAGGED, FAILED = STATUSES = ("solved", "missing", "flagged", "failed")


def with_budget(result: xr.Dataset, budget: Budget) -> xr.Dataset:
    """A climate study with the scatter and availabilities of this budget. Nothing is solved again."""
    scenario = scenario_of(result).updated({"budget": budget.model_dump()})
    result = result.assign_attrs(scenario=scenario.to_toml())
    if "pe_loss" in result:
        result = with_scatter(result)
    solved = result["status"].values == SOLVED
    limit_db = budget.max_path_loss_db
    up = result["path_loss"].values[solved] <= limit_db
    loss_by_height = result["path_loss_by_height"].values[solved]
    by_height = _percent((loss_by_height <= limit_db).sum(axis=0), up.size)

    month_of_hour = result["time"].dt.month.values
    months = np.unique(month_of_hour)
    in_month = month_of_hour[solved] == months[:, None]
    hours_by_month = in_month.sum(axis=1)

    best_m = np.nan
    if np.isfinite(loss_by_height).any():
        # Heights that are equally available, as when the link never fails, are ranked by their mean loss.
        best_m = result["rx_height"].values[
            np.lexsort((loss_by_height.mean(axis=0, dtype=float), -by_height))[0]
        ]

    variables = {
        "max_path_loss": described((), limit_db, "dB", "Largest path loss that the link can bear"),
        "availability": described((), _percent(up.sum(), up.size), "%", "Availability in the solved hours"),
        "availability_lower_bound": described(
            (), _percent(up.sum(), solved.size), "%", "Availability if every unsolved hour was down"
        ),
        "availability_upper_bound": described(
            (), 100 - _percent((~up).sum(), solved.size), "%", "Availability if every unsolved hour was up"
        ),
        "monthly_availability": described(
            "month", _percent((in_month & up).sum(axis=1), hours_by_month), "%", "Availability by month"
        ),
        "monthly_solved_hours": described("month", hours_by_month, "1", "Solved hours in the month"),
        "availability_by_height": described("rx_height", by_height, "%", "Availability by receiver height"),
        "best_rx_height": described((), best_m, "m", "Receiver height with the best availability"),
    }
    return (
        result.drop_dims("month", errors="ignore")
        .assign_coords(month=described("month", months, "1", "Month of the year"))
        .assign(variables)
    )


def _percent(part: np.ndarray, whole: np.ndarray | int) -> np.ndarray:
    """NaN where the whole is 0."""
    return 100 * part / np.where(whole, whole, np.nan)
