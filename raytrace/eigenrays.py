"""One trace of a scenario: its eigenrays at every range, and their coherent sum at any frequency."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from raytrace import caustics, cost
from raytrace.layered import families
from raytrace.locus import Rays, check_arrivals
from raytrace.marched import tubes
from raytrace.ragged import blocks, runs
from seapath import Scenario, progress
from seapath.arrays import Complexes, Floats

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

    def total(self, values: Floats) -> np.ndarray:
        """The sum over the rays at each range of the slice."""
        return np.bincount(self.index - self.ranges.start, values, self.ranges.stop - self.ranges.start)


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
            check_arrivals(cost.marched_cycles(scenario, scenario.link.rx_height_m) * ranges, ranges)
        with progress.stage(0, _STAGES):
            self.locus = (tubes if marched else families).trace(scenario)
        self.start, self.stop = self.locus.spans(self.ranges_m)
        opened, closed = (
            np.bincount(end, minlength=self.ranges_m.size + 1) for end in (self.start, self.stop)
        )
        self.count = np.cumsum(opened - closed)[:-1]
        check_arrivals(self.count.sum(), ranges, _MARCHED_ALLOWANCE if marched else 1)
        self._bound = caustics.CausticLimiter(self.locus)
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
        """Fields vary as exp(i(kx − ωt)), so each caustic takes a quarter turn from the phase."""
        rays, wavenumber = batch.rays, scenario.link.wavenumber
        bounded_db = self._bound.spreading_db(batch.cell, batch.range_m, rays, wavenumber)
        reflection = rays.reflection(scenario.surface)
        phase = wavenumber * rays.excess_m - math.pi / 2 * rays.caustics + np.angle(reflection)
        phase -= 2 * math.pi * np.rint(phase / (2 * math.pi))
        amplitude = np.exp(bounded_db * (math.log(10) / 20)) * np.abs(reflection)
        amplitude *= scenario.antenna.amplitude(np.sin(rays.launch))
        field = batch.total(amplitude * np.cos(phase)) + 1j * batch.total(amplitude * np.sin(phase))
        return CoherentSum(bounded_db, phase, field)

    def notes(self, field: Complexes) -> list[str]:
        """The tracer's warnings, and the reason for each gap in a field whose last axis is range."""
        notes = list(self.locus.notes)
        if not self.count.all():
            notes.append(f"No ray arrives {self._where(self.count == 0)}: the receiver is in shadow there.")
        faint = np.atleast_2d(field == 0).any(axis=0) & (self.count > 0)
        if faint.any():
            notes.append(f"The rays that arrive {self._where(faint)} are too faint to give a number.")
        return notes

    def _where(self, chosen: np.ndarray) -> str:
        edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False))
        first, last = self.ranges_m[[edges[0], edges[1] - 1]] / 1000
        stretch = f"at {first:g} km" if first == last else f"from {first:g} to {last:g} km"
        others = edges.size // 2 - 1
        return stretch + (f" and in {others} later stretch{'es' * (others > 1)}" if others else "")
