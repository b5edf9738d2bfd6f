"""Which hours to solve, so that the rest can be interpolated between hours of similar air.

A year's surface layers differ in only a few ways, so most hours lie close among others. An hour is
interpolated only where its estimated error is small, and a random sample of those is then solved as a check.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.spatial import KDTree

from ductlab.studies.execution.running import Round
from ductlab.studies.hourly.kriging import interpolated_db
from seapath import Scenario
from seapath.arrays import Floats
from seapath.notes import Note, info

TOLERANCE_DB = 0.1
#: In a null deeper than this, the tolerance is a fixed share of the field in the lobes beside it.
NULL_DEPTH_DB = 15.0
#: How many heights to either side of a null its lobes are looked for.
_LOBE_REACH = 15
#: An hour is interpolated if this many standard errors fit in the tolerance at every height.
_MARGIN = 4.0
#: Solved first, as far apart as can be. Up to twice as many hours are all solved.
FIRST_HOURS = 150
#: The solved hours behind each interpolation.
_NEIGHBOURS = 60
#: The size of the check, and the share of it that may be past the tolerance.
CHECKED_HOURS, _MAX_MISSED = 100, 0.01
#: A round with fewer hours than this in doubt is not worth another after it.
_MIN_IN_DOUBT = 40
#: Each principal component of the profiles is about a third of the last.
_COMPONENTS = 8


@dataclass(frozen=True)
class Tolerance:
    """How closely an interpolated hour must match its own solution, away from nulls."""

    #: From some hours' numbers and their loss on (hour, height). It is infinite where no value is needed.
    db: Callable[[np.ndarray, Floats], Floats | float] = lambda hours, loss_db: TOLERANCE_DB
    text: str = f"{TOLERANCE_DB:g} dB at every height"
    #: Once more hours than this are solved, the rest are interpolated whatever their error, with no check.
    max_solved: float = np.inf


AT_EVERY_HEIGHT = Tolerance()


def likely_solves(link: Scenario, hours: int) -> float:
    """Roughly how many of so many hours will be solved."""
    radians_per_m_unit = 1e-3 * link.link.wavenumber * link.range.stop_km
    return min(hours, 2 * FIRST_HOURS + 15 * radians_per_m_unit)


def allowed_db(loss_db: Floats, tolerance_db: Floats | float = TOLERANCE_DB) -> Floats:
    """The tolerance on (hour, height), which is wider in nulls."""
    known = np.isfinite(loss_db)
    gain_db = np.where(known, -loss_db, -np.inf)
    below_db, above_db = (
        maximum_filter1d(gain_db, 2 * _LOBE_REACH + 1, mode="nearest", origin=side * _LOBE_REACH)
        for side in (1, -1)
    )
    depth_db = np.subtract(np.minimum(below_db, above_db), gain_db, where=known, out=np.zeros(known.shape))
    return tolerance_db * 10 ** (np.maximum(depth_db - NULL_DEPTH_DB, 0) / 20)


def within_tolerance(
    loss_db: Floats, solved_db: Floats, tolerance_db: Floats | float = TOLERANCE_DB
) -> np.ndarray:
    """For each hour, whether every height matches a full solve. A blank matches only a blank of its kind."""
    allowed = allowed_db(solved_db, tolerance_db)
    close = np.isclose(loss_db, solved_db, rtol=0, atol=np.nan_to_num(allowed), equal_nan=True)
    return np.all(close | np.isinf(allowed), axis=1)


class SimilarHours:
    """Gives `interpolated_db` in the hours that `rounds` does not ask for.

    The caller fills each round's hours into `loss_db`, on (hour, height), and marks those that `failed`,
    before it asks for the next. The distance between rows of `shapes` says how much two hours' air differs.
    """

    def __init__(
        self, shapes: Floats, loss_db: Floats, failed: np.ndarray, tolerance: Tolerance = AT_EVERY_HEIGHT
    ) -> None:
        self._shapes, self._loss_db, self._failed, self._tolerance = shapes, loss_db, failed, tolerance
        self._solved = np.zeros(len(shapes), dtype=bool)
        #: The nearest solved hour of each that is interpolated, and otherwise −1.
        self.nearest = np.full(len(shapes), -1)
        self.interpolated_db = np.empty_like(loss_db)
        self._passed = np.zeros(0, dtype=bool)

    def rounds(self) -> Iterator[Round]:
        """The hours to solve next, and roughly how many will follow them."""
        if self._solved.size <= 2 * FIRST_HOURS:
            yield self._round(np.arange(self._solved.size), 0)
            return
        centred = self._shapes - self._shapes.mean(axis=0)
        points = centred @ np.linalg.eigh(centred.T @ centred).eigenvectors[:, -_COMPONENTS:]
        yield self._round(_far_apart(points, FIRST_HOURS), FIRST_HOURS + CHECKED_HOURS)
        margin, random = _MARGIN, np.random.default_rng(0)
        while not self._solved.all():
            while (doubtful := self._interpolate(points, margin)).size:
                if self._solved.sum() > self._tolerance.max_solved:
                    self._tolerance = Tolerance(lambda hours, loss_db: np.inf)
                    while (near_failures := self._interpolate(points, margin)).size:
                        yield self._round(near_failures, 0)
                    return
                yield self._round(doubtful, doubtful.size + CHECKED_HOURS)
            interpolated = np.flatnonzero(self.nearest >= 0)
            checked = random.permutation(interpolated)[:CHECKED_HOURS]
            yield self._round(checked, 0)
            solved_db = self._loss_db[checked]
            tolerance_db = self._tolerance.db(checked, solved_db)
            self._passed = within_tolerance(self.interpolated_db[checked], solved_db, tolerance_db)
            if np.count_nonzero(~self._passed) <= _MAX_MISSED * checked.size:
                return
            self.nearest[:], margin = -1, 2 * margin

    def summary(self) -> list[Note]:
        """A note on the interpolation, if there was any."""
        if not (count := np.count_nonzero(self.nearest >= 0)):
            return []
        text = (
            f"{count:,} of {self.nearest.size:,} PE solutions are interpolated between hours of similar "
            f"weather. Of {self._passed.size} that were also solved as a check, {self._passed.sum()} were "
            f"within {self._tolerance.text}, away from nulls. Turn interpolation off to solve every hour."
        )
        return [info("hours-interpolated", text)]

    def _round(self, hours: np.ndarray, later: int) -> Round:
        self._solved[hours], self.nearest[hours] = True, -1
        return hours.tolist(), later

    def _interpolate(self, points: Floats, margin: float) -> np.ndarray:
        """Fill the hours that can be trusted. Returns some others, whose solutions would help the most."""
        solved, wanted = np.flatnonzero(self._solved), np.flatnonzero(~self._solved & (self.nearest < 0))
        if not wanted.size:
            return wanted
        tree = KDTree(points[solved])
        distance, cell = tree.query(points[wanted])
        order = np.lexsort((-distance, cell))
        cells, starts = np.unique(cell[order], return_index=True)
        around = solved[tree.query(points[solved[cells]], _NEIGHBOURS)[1]]
        doubtful = []
        for near, hours in zip(around, np.split(wanted[order], starts[1:]), strict=True):
            trusted = self._fill(points, near, hours, margin)
            self.nearest[hours[trusted]] = near[0]
            doubtful.append(hours[~trusted])
        if sum(map(len, doubtful)) < _MIN_IN_DOUBT:
            return np.concatenate(doubtful)
        return np.concatenate([farthest_first[:1] for farthest_first in doubtful])

    def _fill(self, points: Floats, near: np.ndarray, hours: np.ndarray, margin: float) -> np.ndarray:
        """Interpolate some hours between the same solved ones, and say which can be trusted."""
        near_db = self._loss_db[near].astype(float)
        has_field = np.isfinite(near_db).all(axis=0)
        same_blank = np.isnan(near_db).all(axis=0) | np.isposinf(near_db).all(axis=0)
        if self._failed[near].any():
            return np.zeros(hours.size, dtype=bool)
        loss_db = np.tile(near_db[0], (hours.size, 1))
        error_db = np.tile(np.where(same_blank, 0, np.inf), (hours.size, 1))
        loss_db[:, has_field], error_db[:, has_field] = interpolated_db(
            points[near], near_db[:, has_field], points[hours]
        )
        self.interpolated_db[hours] = loss_db
        return np.all(margin * error_db <= allowed_db(loss_db, self._tolerance.db(hours, loss_db)), axis=1)


def _far_apart(points: Floats, count: int) -> np.ndarray:
    """Each point is the farthest from those before it."""
    chosen, distance = [0], np.full(len(points), np.inf)
    while len(chosen) < count:
        distance = np.minimum(distance, np.linalg.norm(points - points[chosen[-1]], axis=1))
        distance[chosen[-1]] = -1
        chosen.append(int(distance.argmax()))
    return np.array(chosen)
