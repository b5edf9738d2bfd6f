"""How much work a grid is, and the finest grid that fits a given time."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from pe_compare.pe.grid.angles import reduced_slope
from pe_compare.pe.grid.plan import choose_grid
from pe_compare.pe.grid.segments import Grid
from pe_compare.pe.request import FieldRequest
from seapath import progress

#: Seconds on a machine where the textbook march takes 0.5 s: fixed, and for each height of the grid. They
#: are constants so that a link gets the same grid on every machine. `benchmarks/work_model.py` fits them.
SECONDS = {
    "segment": (8e-4, 4.5e-7),
    "sea step": (1e-5, 3e-8),
    "land step": (2.5e-5, 5.5e-8),
    "changing air": (6e-5, 4e-8),
    "sea output": (0, 1e-9),
    "land output": (5e-6, 1.5e-9),
    "receiver": (0, 3.5e-10),
}
#: Double precision takes this many times as long for each height.
DOUBLE_PRECISION_COST = 1.6
#: A two-way solution makes this many passes with one face, and usually the second number with several.
MIN_PASSES, USUAL_PASSES = 3, 15
#: The search for a reduced grid: its first and least `max_sine`, its trials, and the share of the time that
#: is near enough.
FIRST_SINE, LEAST_SINE, TRIALS, NEAR_ENOUGH = 0.02, 0.008, 6, 0.75


@dataclass(frozen=True)
class Plan:
    request: FieldRequest
    grid: Grid
    pass_seconds: float

    @classmethod
    def of(cls, request: FieldRequest) -> Self:
        grid = choose_grid(request)
        return cls(request, grid, float(np.vdot(operations(request, grid), list(SECONDS.values()))))

    @property
    def seconds(self) -> float:
        faces = len(self.grid.faces) if self.request.two_way else 0
        return self.pass_seconds * (1, MIN_PASSES, USUAL_PASSES)[min(faces, 2)]

    def reduced(self, max_sine: float) -> "Plan":
        return Plan.of(
            replace(self.request, max_sine=max_sine, max_slope=reduced_slope(self.request, max_sine))
        )

    def within(self, seconds: float) -> "Plan":
        """This plan, or about the finest reduction of it that fits the time. Failing both, the coarsest."""
        if self.seconds <= seconds:
            return self
        low, high, sine, power = LEAST_SINE, 1.0, FIRST_SINE, 3.0
        best, last = None, None
        for _ in range(TRIALS):
            progress.report(0)
            plan = self.reduced(sine)
            if plan.seconds > seconds:
                if sine == LEAST_SINE:
                    return plan
                high = sine
            else:
                best, low = plan, sine
                if plan.seconds > NEAR_ENOUGH * seconds:
                    break
            if last:  # Work grows as a power of the angle: the first over terrain, the fourth under layers.
                power = math.log(plan.seconds / last.seconds) / math.log(sine / last.request.max_sine)
            sine *= (math.sqrt(NEAR_ENOUGH) * seconds / plan.seconds) ** (1 / min(max(power, 1), 4))
            sine, last = max(sine, LEAST_SINE), plan
            if best and not low < sine < high:
                sine = math.sqrt(low * high)
        return best or self.reduced(LEAST_SINE)


def operations(request: FieldRequest, grid: Grid) -> np.ndarray:
    """For each entry of `SECONDS`, how often one pass does it, and on how many heights in all."""
    stops_m = [0, *(segment.stop_m for segment in grid.segments)]
    outputs = np.diff(np.searchsorted(request.ranges_m, stops_m, side="right"))
    steps, points, land, double = np.array(
        [(each.steps, each.points, each.land is not None, each.dtype is complex) for each in grid.segments]
    ).T
    counts = np.array(
        [
            np.ones(steps.size),
            steps * (1 - land),
            steps * land,
            steps * request.scenario.atmosphere.varies_with_range,
            outputs * (1 - land),
            outputs * land,
            outputs * (request.heights_m.size - 1),
        ]
    )
    heights = counts @ (points * DOUBLE_PRECISION_COST**double)
    # Air that changes is worked out again beneath the land too, and a level costs about as much as a height.
    beneath = [each.land.near_m.max() / each.domain.top_m if each.land else 0 for each in grid.segments]
    heights[3] += counts[3] @ (points * beneath + sum(each.bases_m.size for each in request.profiles[:2]))
    return np.column_stack([counts.sum(axis=1), heights])
