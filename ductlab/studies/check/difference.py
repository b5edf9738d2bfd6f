"""How a user's curve differs from Ductlab's solution of a scenario, at the curve's own ranges."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import median_filter
from scipy.special import ndtri

from pe_compare import methods
from pe_compare.references import FLOOR_DB, away_from_nulls
from seapath import Scenario, progress
from seapath.arrays import Floats
from seapath.link import Range
from seapath.notes import Note
from seapath.readers.curves import Curve
from seapath.results import notes_of, propagation_factor_db

MIN_POINTS, DENSE_POINTS = 8, 100
#: Power is interpolated between solved ranges, over which the two rays' phases part by no more than this.
_PHASE_STEP_RAD = 0.25
_MIN_STEPS, _MAX_STEPS = 1000, 20_000
#: Stands for no field at all, so that a curve which has one there differs.
_NO_FIELD_DB = -120.0
#: Files round their ranges.
_SAME_RANGE_M = 0.01
#: A normal variable's size in standard deviations: its median, equally likely values, and one that is rare.
_NORMAL_MEDIAN, _NORMAL_SIZES, _RARE = ndtri(0.75), ndtri(np.arange(50.5, 100) / 100), 4.0
#: Under this correlation between near points, most of a difference's power is random.
_MOSTLY_RANDOM = 0.5
#: As a share of the points. Fewer are outliers, such as right solvers have next to the transmitter.
_SHORTEST_STRETCH = 0.02


@dataclass(frozen=True, eq=False)
class Difference:
    """Two propagation factors. Points in a null of ours, at a caustic, or with no field are not `counted`."""

    range_m: Floats
    theirs_db: Floats
    ours_db: Floats
    counted: np.ndarray
    notes: tuple[Note, ...] = ()

    @cached_property
    def loss_db(self) -> Floats:
        """Their loss minus ours, at the counted points."""
        return (np.maximum(self.ours_db, FLOOR_DB) - np.maximum(self.theirs_db, FLOOR_DB))[self.counted]

    @property
    def count(self) -> int:
        return self.loss_db.size

    @cached_property
    def p90_db(self) -> float:
        return float(np.percentile(np.abs(self.loss_db), 90))

    @cached_property
    def misfit(self) -> float:
        """The mean square in dB² while that is small. It grows slowly beyond, so outliers weigh little."""
        return float(np.mean(4 * np.log1p(self.loss_db**2 / 4))) if self.count >= MIN_POINTS else math.inf

    @cached_property
    def _noise_by_point_db(self) -> Floats:
        """An error of the field is larger in dB where the field is weak, so noise varies along a curve."""
        steps_db = np.abs(np.diff(self.loss_db, prepend=self.loss_db[1])) / (_NORMAL_MEDIAN * math.sqrt(2))
        if self.count >= DENSE_POINTS:
            return median_filter(steps_db, DENSE_POINTS // 2 + 1, mode="mirror")
        return np.full(self.count, np.median(steps_db))

    @property
    def noise_db(self) -> float:
        """The standard deviation of what changes at random from one point to the next."""
        return float(np.median(self._noise_by_point_db))

    def _means_db(self, width: int) -> tuple[Floats, Floats]:
        """The size of the mean of each run of `width` points, and its standard error."""
        weights = np.full(width, 1 / width)
        variance_db2 = np.convolve(self._noise_by_point_db**2, weights / width, "valid")
        return np.abs(np.convolve(self.loss_db, weights, "valid")), np.sqrt(variance_db2)

    @property
    def systematic_db(self) -> float:
        """The 90th percentile without the noise, which is allowed the sampling error of a percentile."""
        noise_db = np.percentile(np.outer(self._noise_by_point_db, _NORMAL_SIZES), 90)
        noise_db *= 1 + 2.5 / math.sqrt(self.count)
        # Means of neighbouring points show a slow error that the noise would hide.
        means_db, errors_db = self._means_db(max(self.count // 15, 1))
        slow_db2 = np.percentile(means_db**2 - (2.5 * errors_db) ** 2, 90)
        return math.sqrt(max(self.p90_db**2 - noise_db**2, slow_db2, 0))

    @cached_property
    def worst_stretch_db(self) -> float:
        """The largest mean over a stretch, less what noise could give. A percentile overlooks short ones."""
        widths = np.geomspace(max(self.count * _SHORTEST_STRETCH, 2), self.count, 7).astype(int)
        return max(float(np.max(means - _RARE * errors)) for means, errors in map(self._means_db, widths))

    @property
    def is_random(self) -> bool:
        """Unlike a slow error or a regular ripple. Between sparse points, a ripple only looks random."""
        loss_db = self.loss_db
        return self.count >= DENSE_POINTS and all(
            abs(loss_db[lag:] @ loss_db[:-lag]) < _MOSTLY_RANDOM * (loss_db @ loss_db)
            for lag in range(1, MIN_POINTS)
        )


def two_ray_phase_rad(scenario: Scenario, range_m: float) -> float:
    """Between the direct and the reflected wave over a flat Earth, which bounds it over a round one."""
    heights_m2 = scenario.tx_altitude_m * float(scenario.rx_altitude_m(range_m))
    return 2 * scenario.link.wavenumber * heights_m2 / range_m


def usable(scenario: Scenario, curve: Curve) -> np.ndarray:
    """The points that have a value, within the scenario's ranges."""
    first_m, last_m = 1000 * scenario.range.start_km, 1000 * scenario.range.stop_km
    inside = (curve.range_m > first_m - _SAME_RANGE_M) & (curve.range_m < last_m + _SAME_RANGE_M)
    return inside & np.isfinite(curve.values_db)


def _ranges_through(scenario: Scenario, range_m: Floats) -> Range:
    """Even ranges that follow the lobes, and that include these if they are even too."""
    first_m, last_m = np.clip(range_m[[0, -1]], 1000 * scenario.range.start_km, 1000 * scenario.range.stop_km)
    span_m = max(last_m - first_m, _MIN_STEPS * _SAME_RANGE_M)
    wanted = max(span_m * two_ray_phase_rad(scenario, first_m) / first_m / _PHASE_STEP_RAD, _MIN_STEPS)
    theirs = max(round(span_m / np.median(np.diff(np.unique(range_m)))), 1)
    places = (range_m - first_m) * theirs / span_m
    if np.abs(places - places.round()).max() * span_m / theirs < _SAME_RANGE_M:
        wanted = _MIN_STEPS / 2  # Nothing is interpolated, and only the nulls must show.
    steps = min(theirs * math.ceil(wanted / theirs), _MAX_STEPS // theirs * theirs or _MAX_STEPS)
    return Range(start_km=first_m / 1000, stop_km=last_m / 1000, step_m=max(span_m / steps, _SAME_RANGE_M))


class Reference:
    """Compares curves with one method, and keeps what it has solved."""

    def __init__(self, method: str) -> None:
        self.method = method
        self._solved: dict[Scenario, tuple[Floats, np.ndarray, tuple[Note, ...]]] = {}

    def _solve(self, scenario: Scenario) -> tuple[Floats, np.ndarray, tuple[Note, ...]]:
        """The power against free space, where it is too doubtful to count, and the notes."""
        if scenario not in self._solved:
            # The number of solves is not known in advance.
            with progress.stage(len(self._solved), len(self._solved) + 40):
                result = methods.solve(self.method, scenario)
            values = {name: variable.values for name, variable in result.variables.items()}
            factor_db = values["propagation_factor"]
            no_field = values.get("below_floor", False) | (values.get("ray_count", 1) == 0)
            factor_db = np.where(np.isnan(factor_db) & no_field, _NO_FIELD_DB, factor_db)
            in_null = (factor_db > FLOOR_DB) & ~away_from_nulls(values["range"], factor_db)
            doubtful = in_null | values.get("near_caustic", False)
            self._solved[scenario] = 10 ** (factor_db / 10), doubtful, tuple(notes_of(result))
        return self._solved[scenario]

    def difference(self, scenario: Scenario, curve: Curve) -> Difference:
        kept = usable(scenario, curve)
        range_m = curve.range_m[kept]
        theirs_db = propagation_factor_db(scenario, range_m, curve.path_loss_db(scenario)[kept])
        if np.unique(range_m).size < MIN_POINTS:
            return Difference(range_m, theirs_db, theirs_db * np.nan, np.zeros(range_m.size, dtype=bool))
        ranges = _ranges_through(scenario, range_m)
        power, doubtful, notes = self._solve(scenario.model_copy(update={"range": ranges}))
        solved_m = ranges.ranges_m
        ours_db = 10 * np.log10(np.interp(range_m, solved_m, power))
        counted = (np.interp(range_m, solved_m, doubtful) < 0.5) & (np.maximum(ours_db, theirs_db) > FLOOR_DB)
        # Very near the transmitter, the lobes may be too fine for the solved ranges.
        phase_step_rad = two_ray_phase_rad(scenario, solved_m[0]) * solved_m[0] * ranges.step_m / range_m**2
        between = np.abs(np.sin(np.pi * (range_m - solved_m[0]) / ranges.step_m))
        counted &= phase_step_rad * between < 2 * _PHASE_STEP_RAD
        return Difference(range_m, theirs_db, ours_db, counted, notes)
