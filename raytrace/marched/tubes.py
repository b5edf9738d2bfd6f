"""Eigenrays of a path that changes with range, interpolated across the tubes of a marched fan."""

import numpy as np

from raytrace.geometry.blocking import TERRAIN_NOTE
from raytrace.geometry.cubic import Cubic
from raytrace.geometry.locus import Locus, Rays
from raytrace.marched.fan import Fan
from raytrace.marched.stretches import RESOLUTION_M, launch_rate, spreading_db
from seapath import Scenario
from seapath.arrays import Complexes, Floats
from seapath.notes import info, warning
from seapath.sea.surface import Surface

#: At a caustic the launch angle changes infinitely fast. Held to this, its cubic stays close to its tube.
_STEEPEST_LAUNCH = 4.0
_SKIMMING_NOTE = info("skimming-rays", "Far rays that graze the top of a duct are left out.")
UNRESOLVED_NOTE = warning(
    "rays-unresolved", "There are too many rays to resolve, so some are approximate or missing. Use the PE."
)


def trace(scenario: Scenario) -> Locus:
    fan = Fan(scenario)
    stretch, ends = _chain(fan.stretches.ends)
    crossing, tube = fan.crossings[ends], fan.stretches.tube[stretch]
    notes = {
        TERRAIN_NOTE: scenario.terrain.present,
        _SKIMMING_NOTE: fan.stretches.skimming,
        UNRESOLVED_NOTE: fan.exhausted,
    }
    return Locus(
        along_m=crossing["range_m"],
        launch=fan.angles[crossing["ray"]],
        arrival=crossing["arrival"],
        slowness=crossing["slowness"],
        intercept_m=crossing["excess_m"] - crossing["slowness"] * crossing["range_m"],
        bounces=crossing["bounces"][0],
        joined=ends[0] == np.append(-1, ends[1])[:-1],
        blocked_m=fan.blocked_m[[tube, tube + 1]].min(axis=0),
        rays=_Tubes(fan, crossing, np.diff(fan.angles)[tube]).rays,
        settings={"tracer": "marched", "rays_launched": fan.angles.size, "resolution_m": RESOLUTION_M},
        notes=[note for note, applies in notes.items() if applies],
    )


def _chain(ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The stretches in order along the curves that they form, and their ends in that direction."""
    pairs = ends.T.tolist()
    touching: dict[int, list[int]] = {}
    for stretch, pair in enumerate(pairs):
        for crossing in pair:
            touching.setdefault(crossing, []).append(stretch)
    chain = []
    # Open curves are walked from a loose end; whatever remains is a closed loop.
    for crossing in sorted(touching, key=lambda each: len(touching[each])):
        while touching[crossing]:
            stretch = touching[crossing].pop()
            start, crossing = crossing, sum(pairs[stretch]) - crossing
            touching[crossing].remove(stretch)
            chain.append((stretch, start, crossing))
    table = np.array(chain, dtype=int).reshape(-1, 3).T
    return table[0], table[1:]


class _Tubes:
    """The rays inside cells, where everything is a function of range."""

    def __init__(self, fan: Fan, crossing: np.ndarray, width: Floats) -> None:
        self._fan, self._crossing = fan, crossing
        self._length_m = crossing["range_m"][1] - crossing["range_m"][0]
        turning = launch_rate(crossing) * self._length_m
        limit = _STEEPEST_LAUNCH * width
        self._launch = Cubic.through(fan.angles[crossing["ray"]], np.clip(turning, -limit, limit))
        self._excess_m = Cubic.through(crossing["excess_m"], crossing["slowness"] * self._length_m)
        self._spreading_db = spreading_db(crossing)
        self._first_bounce = fan.first_bounce[crossing["ray"]]
        self._last_bounce = self._first_bounce + crossing["bounces"]
        self._grazing = np.where(
            crossing["bounces"] > 0, np.append(0, fan.grazing)[self._last_bounce], np.nan
        )

    def _reflection(self, surface: Surface) -> Complexes:
        """The product over each end's bounces, as a difference of running sums of logarithms."""
        running = np.append(0, np.cumsum(np.log(surface.reflection(np.sin(self._fan.grazing)))))
        return np.exp(running[self._last_bounce] - running[self._first_bounce])

    def rays(self, cell: np.ndarray, range_m: Floats) -> Rays:
        crossing = self._crossing
        u = (range_m - crossing["range_m"][0, cell]) / self._length_m[cell]

        def between(ends: np.ndarray) -> np.ndarray:
            return (1 - u) * ends[0, cell] + u * ends[1, cell]

        return Rays(
            position=u,
            launch=self._launch.take(cell).at(u),
            arrival=between(crossing["arrival"]),
            grazing=between(self._grazing),
            caustics=crossing["caustics"][np.rint(u).astype(int), cell],
            excess_m=self._excess_m.take(cell).at(u),
            spreading_db=between(self._spreading_db),
            reflection=lambda surface: between(self._reflection(surface)),
        )
