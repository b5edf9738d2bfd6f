"""The eigenrays to receivers at any heights, found in the tubes of a fan at each range."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from raytrace import caustics
from raytrace.geometry.blocking import TERRAIN_NOTE, blocked_m
from raytrace.geometry.cubic import Cubic
from raytrace.geometry.locus import RayCurves, Rays
from raytrace.geometry.ragged import blocks, runs
from raytrace.marched.tubes import UNRESOLVED_NOTE
from raytrace.wavefronts.fan import FAINTEST_DB, RESOLUTION_M, Wavefront, WavefrontFan, is_continuous
from seapath import Scenario, progress
from seapath.arrays import Complexes, Floats
from seapath.errors import TooLargeError
from seapath.sea.surface import Surface

#: The tubes that pass near the receivers are picked for this many ranges at a time.
_RANGES_PER_GROUP = 32
#: Tubes at ranges, and the eigenrays that they hold.
_WORK_PER_BATCH, _MAX_WORK = 60_000, 60_000_000
#: Slopes within these shares of the mean keep a cubic monotonic (Fritsch and Carlson, 1980, allow 0 to 3).
_SLOPE_LIMITS = (0.1, 2.5)
_STAGES = 2  # the fan, then the eigenrays


class WavefrontBatch(NamedTuple):
    """All the eigenrays at some of the ranges."""

    height_index: np.ndarray
    range_index: np.ndarray
    rays: Rays
    bounces: np.ndarray
    bounded_db: Floats


class WavefrontArrivals:
    """`heights_m` increase, and stand in for `link.rx_height_m`."""

    def __init__(self, scenario: Scenario, heights_m: Floats) -> None:
        self._scenario, self._heights_m, self._ranges_m = scenario, heights_m, scenario.range.ranges_m
        self._base_m = scenario.rx_altitude_m(self._ranges_m, 0.0)
        with progress.stage(0, _STAGES):
            lowest_m, highest_m = self._base_m.min() + heights_m[0], self._base_m.max() + heights_m[-1]
            self._fan = fan = WavefrontFan(scenario, lowest_m, highest_m)
        self._bounce = np.flatnonzero(fan.paths.height_m == 0)
        self._bounces_before = np.cumsum(fan.paths.height_m == 0)
        self.notes = [TERRAIN_NOTE] * scenario.terrain.present + [UNRESOLVED_NOTE] * fan.exhausted
        self.settings = {
            "tracer": "wavefronts",
            "rays_launched": fan.angles.size,
            "resolution_m": RESOLUTION_M,
            "faintest_db": FAINTEST_DB,
            "caustic_zone_rad": round(caustics.ZONE_PHASE, 4),
        }

    def batches(self) -> Iterator[WavefrontBatch]:
        near, crossings = self._tubes_near_receivers()
        group = np.arange(self._ranges_m.size) // _RANGES_PER_GROUP
        work = (near.sum(axis=1) + crossings)[group]
        if work.sum() > _MAX_WORK:
            raise TooLargeError(
                "Too many rays arrive to be summed at all these heights and ranges. "
                "Raise range.step_m, reduce range.stop_km, or ask for fewer heights."
            )
        for ranges in blocks(work, _WORK_PER_BATCH):
            progress.report((1 + ranges.start / group.size) / _STAGES)
            row, tube = np.nonzero(near[group[ranges]])
            if batch := self._batch(row + ranges.start, tube):
                yield batch

    def _tubes_near_receivers(self) -> tuple[np.ndarray, np.ndarray]:
        """On (group of ranges, tube); and about how many eigenrays each range of a group has."""
        fan, starts = self._fan, np.arange(0, self._ranges_m.size, _RANGES_PER_GROUP)
        edges_m = np.append(self._ranges_m[starts], self._ranges_m[-1])
        low_m, high_m = fan.tube_envelope(edges_m)
        start = fan.at(np.arange(fan.angles.size)[:, None], edges_m[:-1])
        lowest_m = np.minimum.reduceat(self._base_m, starts) + self._heights_m[0]
        highest_m = np.maximum.reduceat(self._base_m, starts) + self._heights_m[-1]
        lit = np.maximum(fan.blocked_m[:-1], fan.blocked_m[1:])[:, None] > edges_m[:-1]
        apart_m = np.maximum(low_m - highest_m, lowest_m - high_m)
        # Those that only pass close count for the Fresnel zones of those that arrive, if any do.
        near = lit & (apart_m < fan.zone_m) & (lit & (apart_m <= 0)).any(axis=0)
        crossings = np.abs(np.diff(self._receivers_beneath(start.height_m, starts), axis=0))
        return near.T, (near * crossings).sum(axis=0)

    def _receivers_beneath(self, height_m: Floats, range_index: np.ndarray) -> np.ndarray:
        """How many receivers lie between the sea and an unfolded height; negative for their images."""
        count = np.searchsorted(self._heights_m, np.abs(height_m) - self._base_m[range_index])
        return np.where(height_m < 0, -count, count)

    def _batch(self, range_index: np.ndarray, lower: np.ndarray) -> WavefrontBatch | None:
        """The eigenrays in some tubes, each given by its range and its lower ray."""
        fan = self._fan
        # Neighbouring tubes share a ray, which is worked out once.
        key = range_index * fan.angles.size + lower
        opens = np.diff(key, prepend=-2) > 1
        first = np.arange(key.size) + np.cumsum(opens) - 1
        keys = np.empty(key.size + np.count_nonzero(opens), dtype=int)
        keys[first], keys[first + 1] = key, key + 1
        # Ray by ray, the look-ups stay in the processor's cache.
        order = np.argsort((keys % fan.angles.size).astype(np.int16), kind="stable")
        at_range, ray = np.divmod(keys[order], fan.angles.size)
        place = np.empty_like(order)
        place[order] = np.arange(order.size)
        front = fan.at(ray, self._ranges_m[at_range]).take(place)
        kept = is_continuous(front.take(np.array([first, first + 1])))
        first, range_index, lower = first[kept], range_index[kept], lower[kept]
        tubes = front.take(np.array([first, first + 1]))

        beneath = self._receivers_beneath(tubes.height_m, range_index)
        cell, receiver = runs(beneath.min(axis=0), beneath.max(axis=0))
        if not cell.size:
            return None
        side, height_index = np.where(receiver < 0, -1, 1), np.where(receiver < 0, -1 - receiver, receiver)
        range_m = self._ranges_m[range_index[cell]]
        target_m = side * (self._base_m[range_index[cell]] + self._heights_m[height_index])
        ends = front.take(np.array([first[cell], first[cell] + 1]))
        rays, bounces = self._rays(ends, target_m, range_m)

        curves = RayCurves(
            along_m=tubes.height_m,
            launch=tubes.launch,
            arrival=np.pi / 2 - tubes.angle,
            slowness=tubes.q,
            intercept_m=tubes.excess_m - tubes.q * tubes.height_m,
            joined=np.diff(first, prepend=-2) == 1,
        )
        wavenumber = self._scenario.link.wavenumber
        bounded_db = caustics.CausticLimiter(curves).spreading_db(cell, target_m, range_m, rays, wavenumber)
        seen = np.flatnonzero(self._clear_terrain(lower[cell], rays.launch, range_m))
        return WavefrontBatch(
            height_index[seen], range_index[cell[seen]], rays.take(seen), bounces[seen], bounded_db[seen]
        )

    def _rays(self, ends: Wavefront, target_m: Floats, range_m: Floats) -> tuple[Rays, np.ndarray]:
        """The ray between each two ends that reaches an unfolded height, and its bounces."""
        span, rise_m = ends.launch[1] - ends.launch[0], ends.height_m[1] - ends.height_m[0]
        slopes_m = rise_m * np.clip(ends.width_m * span / rise_m, *_SLOPE_LIMITS)
        height_m = Cubic.through(ends.height_m, slopes_m)
        u = height_m.solve(target_m, 1e-9)

        def between(values: np.ndarray) -> np.ndarray:
            return (1 - u) * values[0] + u * values[1]

        excess_m = Cubic.through(ends.excess_m, ends.q * rise_m).at((target_m - ends.height_m[0]) / rise_m)

        # In a tube that meets the sea here, an eigenray has the bounces of the end on its own side.
        own_side = (ends.bounces % 2 == 1) == (target_m < 0)
        knot = np.where(own_side, ends.knot, ends.knot[::-1])
        paths, last_bounce = self._fan.paths, self._bounces_before[knot]
        bounces, grazing = paths.bounces[knot], np.arctan(paths.slope[self._bounce])

        def reflection(surface: Surface) -> Complexes:
            running = np.append(0, np.cumsum(np.log(surface.reflection(np.sin(grazing)))))
            return between(np.exp(running[last_bounce] - running[last_bounce - bounces]))

        # The tube turns inside out at each caustic, which tells the two possible counts apart.
        least = paths.least_caustics[ends.knot].min(axis=0)
        angle = between(ends.angle)
        return Rays(
            position=u,
            launch=between(ends.launch),
            arrival=np.sign(target_m) * angle,
            grazing=between(np.where(bounces > 0, np.append(0, grazing)[last_bounce], np.nan)),
            caustics=least + (least + (rise_m < 0)) % 2,
            excess_m=excess_m,
            spreading_db=10 * np.log10(range_m * span / np.abs(height_m.slope(u) * np.cos(angle))),
            reflection=reflection,
        ), bounces[0]

    def _clear_terrain(self, lower: np.ndarray, launch: Floats, range_m: Floats) -> np.ndarray:
        """Where the terrain stops only one side of its tube, the eigenray itself is traced to find out."""
        sides = self._fan.blocked_m[[lower, lower + 1]] > range_m
        clear, doubtful = sides[0] & sides[1], sides[0] != sides[1]
        if doubtful.any():
            paths = self._fan.launch(launch[doubtful])
            clear[doubtful] = blocked_m(paths, self._scenario.terrain) > range_m[doubtful]
        return clear
