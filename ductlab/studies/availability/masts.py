"""The search of both antenna heights together."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from ductlab.studies.availability import scatter
from ductlab.studies.availability.effects import Effects
from ductlab.studies.availability.hourly_cases import Cases, Solving
from ductlab.studies.availability.variation import Variation
from ductlab.studies.hourly.similar_hours import Tolerance
from seapath import InputError, Scenario
from seapath.arrays import Floats
from seapath.link import Budget, Link
from seapath.notes import Note, warning
from seapath.results import described, note_attributes, notes_of
from seapath.schema.fields import keys_of
from seapath.schema.messages import quoted

#: Each transmitter height is a study of its own, and one PE solution serves every receiver height.
MAX_TX_HEIGHTS, MAX_RX_HEIGHTS = 9, 100
#: A longer record is searched in a random sample of so many hours.
MAX_HOURS = 10_000
#: An error in the loss changes an hour's outcome only near the budget's limit, so further away it may grow.
_TOLERANCE_DB, _TOLERANCE_PER_DB = 2.0, 0.25
_STEPS_M = (0.5, 1, 2, 2.5, 5, 10, 20, 25, 50, 100, 200, 500, 1000, 2000)
_HEIGHTS_PER_LOBE = 3
_DIMS = ("searched_tx_height", "searched_rx_height")
_BEST = ("best_pair_tx_height", "best_pair_rx_height", "best_pair_availability")


def checked_limits(given: Any) -> tuple[float, float] | None:
    if given is None:
        return None
    lowest_m, highest_m = keys_of(Link)["rx_height_m"].limits or (0, 0)
    limits = np.asarray(given)
    if (
        limits.shape != (2,)
        or limits.dtype.kind not in "iuf"
        or not lowest_m <= limits[0] <= limits[1] <= highest_m
    ):
        raise InputError(
            f"A mast's limits are its lowest and its highest height, from {lowest_m:g} to {highest_m:,g} m, "
            f"as in 20,80; got {quoted(given)}."
        )
    return float(limits[0]), float(limits[1])


def heights_within(limits_m: tuple[float, float], most: int) -> Floats:
    """Both limits, and round heights between them."""
    low_m, high_m = limits_m
    options = (np.union1d(step * np.arange(low_m // step + 1, high_m / step), limits_m) for step in _STEPS_M)
    return next(heights_m for heights_m in options if heights_m.size <= most)


def best_place(hours_down: Floats, mean_loss_db: Floats) -> int:
    """Places that are equally available, as when the link never fails, are ranked by their mean loss."""
    return int(np.lexsort((mean_loss_db.ravel(), hours_down.ravel().round(6)))[0])


@dataclass(frozen=True)
class Search:
    scenario: Scenario
    tx_heights_m: Floats
    rx_heights_m: Floats

    def added_to(self, result: xr.Dataset, cases: Cases, absorbed_db: Floats, solving: Solving) -> xr.Dataset:
        """`absorbed_db` is what the effects add to the PE's loss, in each hour of the record."""
        used, limit_db = Effects.of(result), self.scenario.budget.max_path_loss_db
        cases = cases.taken(np.sort(np.random.default_rng(0).permutation(cases.hour.size)[:MAX_HOURS]))
        added_db = absorbed_db[cases.hour, None]

        def tolerance_db(rows: np.ndarray, loss_db: Floats) -> Floats:
            from_limit_db = np.abs(loss_db + added_db[rows % cases.hour.size] - limit_db)
            return _TOLERANCE_DB + _TOLERANCE_PER_DB * np.nan_to_num(from_limit_db, posinf=np.inf)

        groups = [cases.changed(tx_height_m=height_m) for height_m in self.tx_heights_m]
        solved = solving.solve(groups, self.rx_heights_m, Tolerance(tolerance_db))
        shape = self.tx_heights_m.size, cases.hour.size
        down, mean_db = np.full((2, shape[0], self.rx_heights_m.size), np.nan)
        for row, pe_db in enumerate(solved.loss_db.reshape(*shape, -1)):
            link = self.scenario.updated({"link.tx_height_m": self.tx_heights_m[row]})
            variation = Variation.of(scatter.scatter_link(link, used), used)
            scatter_db = scatter.scatter_db(result, link, used, self.rx_heights_m)[cases.hour]
            down[row] = [
                variation.hours_down(*each, limit_db)
                for each in zip((pe_db + added_db).T, scatter_db.T, strict=True)
            ]
            mean_db[row] = np.fmin(pe_db, scatter_db).mean(axis=0)

        percent = 100 - 100 * down / shape[1]
        tx, rx = np.unravel_index(best_place(down, mean_db), down.shape)
        best = (self.tx_heights_m[tx], self.rx_heights_m[rx], percent[tx, rx])
        found = {
            _DIMS[0]: described(_DIMS[0], self.tx_heights_m, "m", "Transmitter height"),
            _DIMS[1]: described(_DIMS[1], self.rx_heights_m, "m", "Receiver height"),
            "availability_by_masts": described(_DIMS, percent, "%", "Availability by both antenna heights"),
        } | {
            name: described((), value, unit, "Of the best pair of heights")
            for name, value, unit in zip(_BEST, best, ("m", "m", "%"), strict=True)
        }
        notes = [*notes_of(result), *self._doubts(int(solved.failed.sum()))]
        return result.assign(found).assign_attrs(
            searched_for=_searched_for(self.scenario.budget), **note_attributes(notes)
        )

    def _doubts(self, failures: int) -> list[Note]:
        notes = []
        if failures:
            failed = f"In the search of the masts, {failures:,} cases failed and count as down."
            notes.append(warning("search-cases-failed", f"{failed} Narrow the limits."))
        tallest = self.scenario.updated(
            {"link.tx_height_m": self.tx_heights_m[-1], "link.rx_height_m": self.rx_heights_m[-1]}
        )
        range_m, heights_m = 1000 * tallest.range.stop_km, (self.tx_heights_m, self.rx_heights_m)
        # Over a flat sea, the two rays' lobes at one end are λd / 2h apart, for a height h at the other.
        coarse = [
            _HEIGHTS_PER_LOBE * np.diff(own_m).max(initial=0)
            > tallest.link.wavelength_m * range_m / (2 * other_m[-1])
            for own_m, other_m in (heights_m, heights_m[::-1])
        ]
        if any(coarse) and range_m < tallest.horizon_m:
            steps = (
                "The search's steps in height are too wide to follow the lobes, so it may miss a better pair."
            )
            notes.append(warning("search-misses-lobes", f"{steps} Narrow the limits."))
        return notes


def _searched_for(budget: Budget) -> str:
    return json.dumps([budget.max_path_loss_db, budget.tx_gain_dbi + budget.rx_gain_dbi])


def for_budget(result: xr.Dataset, budget: Budget) -> tuple[xr.Dataset, list[Note]]:
    """A search holds for its own budget alone, so with another it is dropped."""
    searched_for = result.attrs.get("searched_for")
    if searched_for is None or (searched_for == _searched_for(budget) and _DIMS[0] in result.dims):
        return result, []
    dropped = result.drop_dims(_DIMS, errors="ignore").drop_vars(_BEST, errors="ignore")
    return dropped, [
        warning("search-outdated", "The masts were searched for another budget. Run the study again.")
    ]
