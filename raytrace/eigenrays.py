"""One trace of a scenario: its eigenrays at every range, and their coherent sum at any frequency."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from raytrace import caustics, cost
from raytrace.coherent import gap_notes, ray_fields, sum_by
from raytrace.fine_structure import fine_structure_notes
from raytrace.geometry.antennas import altitudes_m
from raytrace.geometry.locus import Rays, check_arrivals
from raytrace.geometry.ragged import blocks, runs
from raytrace.layered import families
from raytrace.marched import tubes
from seapath import Scenario, progress
from seapath.arrays import Complexes, Floats
from seapath.notes import Note

_ARRIVALS_PER_BATCH = 50_000
#: A march is refused by a forecast, at once. Its result is not then thrown away for a modest excess.
_MARCHED_ALLOWANCE = 4
_STAGES = 2  # the trace, then the sum


@dataclass(frozen=True)
class ArrivalBatch:
    """All the eigenrays at a slice of the ranges."""

    ranges: slice
    cell: np.ndarray
    index: np.ndarray  # of each ray's range
    range_m: Floats
    rays: Rays
    progress: float  # the share of the work done before it


@dataclass(frozen=True)
class CoherentSum:
    """A batch's rays at one frequency."""

    bounded_db: Floats
    phase: Floats
    field: Complexes  # their sum at each range


class Eigenrays:
    def __init__(self, scenario: Scenario) -> None:
        self.ranges_m = scenario.range.ranges_m
        marched, ranges = scenario.varies_with_range, self.ranges_m.size
        if marched:
            check_arrivals(cost.marched_cycles(scenario, altitudes_m(scenario)[1]) * ranges, ranges)
        with progress.stage(0, _STAGES):
            self.locus = (tubes if marched else families).trace(scenario)
        self.start, self.stop = self.locus.spans(self.ranges_m)
        opened, closed = (
            np.bincount(end, minlength=self.ranges_m.size + 1) for end in (self.start, self.stop)
        )
        self.count = np.cumsum(opened - closed)[:-1]
        check_arrivals(self.count.sum(), ranges, _MARCHED_ALLOWANCE if marched else 1)
        self._limiter = caustics.CausticLimiter(self.locus)
        self.settings = {**self.locus.settings, "caustic_zone_rad": round(caustics.ZONE_PHASE, 4)}

    def batches(self) -> Iterator[ArrivalBatch]:
        used = np.flatnonzero(self.stop > self.start)
        start, stop = self.start[used], self.stop[used]
        for ranges in blocks(self.count, _ARRIVALS_PER_BATCH):
            done = (1 + ranges.start / self.count.size) / _STAGES
            progress.report(done)
            owner, index = runs(np.maximum(start, ranges.start), np.minimum(stop, ranges.stop))
            cell, range_m = used[owner], self.ranges_m[index]
            yield ArrivalBatch(ranges, cell, index, range_m, self.locus.rays(cell, range_m), done)

    def summed(self, batch: ArrivalBatch, scenario: Scenario) -> CoherentSum:
        """At the frequency of this scenario."""
        range_m, ranges = batch.range_m, batch.ranges
        bounded_db = self._limiter.spreading_db(
            batch.cell, range_m, range_m, batch.rays, scenario.link.wavenumber
        )
        amplitude, phase = ray_fields(scenario, batch.rays, bounded_db)
        field = sum_by(batch.index - ranges.start, amplitude, phase, ranges.stop - ranges.start)
        return CoherentSum(bounded_db, phase, field)

    def notes(self, field: Complexes, scenario: Scenario) -> list[Note]:
        """The warnings, and the reason for each gap in a field whose last axis is range."""
        return [
            *fine_structure_notes(scenario),
            *self.locus.notes,
            *gap_notes(self.ranges_m, self.count, field),
        ]
