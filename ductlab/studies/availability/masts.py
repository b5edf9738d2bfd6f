"""The search of both antenna heights together."""

import json
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from ductlab.studies.availability import scatter
from ductlab.studies.availability.effects import Effects
from ductlab.studies.availability.hourly_cases import Cases, Solving
from ductlab.studies.availability.variation import Variation
from ductlab.studies.hourly.loss import HourlyLoss
from ductlab.studies.hourly.similar_hours import Tolerance
from seapath import InputError, Scenario, progress
from seapath.arrays import Floats
from seapath.link import Budget, Link
from seapath.notes import Note, info, warning
from seapath.results import described, note_attributes, notes_of
from seapath.schema.fields import keys_of
from seapath.schema.messages import quoted

#: Each transmitter height is a study of its own, and one PE solution serves every receiver height.
MAX_TX_HEIGHTS, MAX_RX_HEIGHTS = 9, 100
#: A longer record is searched in a random sample of so many hours.
MAX_HOURS = 10_000
#: An error in the loss changes an hour's outcome only near the budget's limit, so further away it may grow.
_TOLERANCE_DB, _TOLERANCE_PER_DB = 1.0, 0.25
#: The first pass maps every pair of heights from about so many solutions for each transmitter height.
_SOLUTIONS_PER_TX_HEIGHT = 180
#: The second pass holds its tolerance, for the best pairs of so many transmitter heights.
_FINAL_TX_HEIGHTS, _FINAL_RX_HEIGHTS = 3, 5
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


def ranked(hours_down: Floats, mean_loss_db: Floats) -> np.ndarray:
    """The flat indices, best first. Equally available heights are ranked by their mean loss."""
    return np.lexsort((mean_loss_db.ravel(), hours_down.ravel().round(6)))


def _finalists(hours_down: Floats, mean_loss_db: Floats) -> np.ndarray:
    rank = ranked(hours_down, mean_loss_db).argsort().reshape(hours_down.shape)
    best_rows = rank.min(axis=1).argsort().argsort() < _FINAL_TX_HEIGHTS
    return best_rows[:, None] & (rank.argsort().argsort() < _FINAL_RX_HEIGHTS)


@dataclass(frozen=True)
class Search:
    scenario: Scenario
    tx_heights_m: Floats
    rx_heights_m: Floats

    def added_to(self, result: xr.Dataset, cases: Cases, absorbed_db: Floats, solving: Solving) -> xr.Dataset:
        """`absorbed_db` is what the effects add to the PE's loss, in each hour of the record."""
        cases = cases.taken(np.sort(np.random.default_rng(0).permutation(cases.hour.size)[:MAX_HOURS]))
        search = partial(self._search, result, cases, absorbed_db[cases.hour, None], solving)
        pairs = np.ones((self.tx_heights_m.size, self.rx_heights_m.size), dtype=bool)
        with progress.stage(0, 2):
            down, mean_db, solved = search(pairs, _SOLUTIONS_PER_TX_HEIGHT * len(pairs))
        notes = self._doubts(int(solved.failed.sum()))
        if solved.interpolated.any():
            pairs = _finalists(down, mean_db)
            with progress.stage(1, 2):
                final_down, final_db, _ = search(pairs, np.inf)
            down[pairs], mean_db[pairs] = final_down[pairs], final_db[pairs]
            rough = (
                "The search solves its best pairs of heights closely. The others can be a point or two off."
            )
            notes.append(info("search-approximate", rough))

        percent = 100 - 100 * down / cases.hour.size
        tx, rx = np.unravel_index(ranked(np.where(pairs, down, np.inf), mean_db)[0], down.shape)
        best = (self.tx_heights_m[tx], self.rx_heights_m[rx], percent[tx, rx])
        found = {
            _DIMS[0]: described(_DIMS[0], self.tx_heights_m, "m", "Transmitter height"),
            _DIMS[1]: described(_DIMS[1], self.rx_heights_m, "m", "Receiver height"),
            "availability_by_masts": described(_DIMS, percent, "%", "Availability by both antenna heights"),
        } | {
            name: described((), value, unit, "Of the best pair of heights")
            for name, value, unit in zip(_BEST, best, ("m", "m", "%"), strict=True)
        }
        notes = [*notes_of(result), *notes]
        return result.assign(found).assign_attrs(
            searched_for=_searched_for(self.scenario.budget), **note_attributes(notes)
        )

    def _search(
        self,
        result: xr.Dataset,
        cases: Cases,
        added_db: Floats,
        solving: Solving,
        pairs: np.ndarray,
        max_solved: float,
    ) -> tuple[Floats, Floats, HourlyLoss]:
        """The hours down and the mean loss on (transmitter, receiver). They hold where `pairs` is true."""
        used, limit_db = Effects.of(result), self.scenario.budget.max_path_loss_db
        rows, hours = np.flatnonzero(pairs.any(axis=1)), cases.hour.size

        def tolerance_db(numbers: np.ndarray, loss_db: Floats) -> Floats:
            from_limit_db = np.nan_to_num(
                np.abs(loss_db + added_db[numbers % hours] - limit_db), posinf=np.inf
            )
            return np.where(
                pairs[rows[numbers // hours]], _TOLERANCE_DB + _TOLERANCE_PER_DB * from_limit_db, np.inf
            )

        groups = [cases.changed(tx_height_m=height_m) for height_m in self.tx_heights_m[rows]]
        solved = solving.solve(groups, self.rx_heights_m, Tolerance(tolerance_db, max_solved=max_solved))
        down, mean_db = np.full((2, *pairs.shape), np.nan)
        for row, pe_db in zip(rows, np.split(solved.loss_db, rows.size), strict=True):
            link = self.scenario.updated({"link.tx_height_m": self.tx_heights_m[row]})
            variation = Variation.of(scatter.scatter_link(link, used), used)
            scatter_db = scatter.scatter_db(result, link, used, self.rx_heights_m)[cases.hour]
            by_height = zip((pe_db + added_db).T, scatter_db.T, strict=True)
            down[row] = [variation.hours_down(*each, limit_db) for each in by_height]
            mean_db[row] = np.minimum(pe_db, np.nan_to_num(scatter_db, nan=np.inf)).mean(axis=0)
        return down, mean_db, solved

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
        lobes_m = [tallest.link.wavelength_m * range_m / (2 * other_m[-1]) for other_m in heights_m[::-1]]
        fine = _HEIGHTS_PER_LOBE * np.array([np.diff(each).max(initial=0) for each in heights_m]) <= lobes_m
        # One mast that can pass through a whole lobe finds a peak for any height of the other.
        finds_peak = fine.all() or (fine & (np.array(list(map(np.ptp, heights_m))) >= lobes_m)).any()
        if not finds_peak and range_m < tallest.horizon_m:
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
