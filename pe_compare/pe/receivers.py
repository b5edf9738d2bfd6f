"""The field at the receivers, read from the spectrum at their exact heights and ranges."""

import numpy as np

from pe_compare.pe.block import Block
from seapath.arrays import Complexes, Floats

#: Outputs whose places in their steps agree to this many decimals of a metre share their phases.
OFFSET_DECIMALS = 6
#: The most complex numbers in one table of phases.
LARGEST_TABLE = 2**20


class Receivers:
    """Sums the passages of the wave at evenly spaced ranges. A single passage needs no phase."""

    def __init__(self, ranges_m: Floats, heights_m: Floats, *, with_phase: bool) -> None:
        self.ranges_m, self.heights_m, self._with_phase = ranges_m, heights_m, with_phase
        self.field = np.zeros((heights_m.size, ranges_m.size), dtype=complex)

    def read(self, block: Block) -> None:
        outputs, step, offset_m = block.locate(self.ranges_m)
        if not outputs.size:
            return
        # Each run is the outputs of one step, or as many of them as fit in a table.
        first = np.searchsorted(step, step)
        place = (np.arange(step.size) - first) % max(1, LARGEST_TABLE // block.waves.vertical.size)
        starts = np.flatnonzero(place == 0)
        run = np.cumsum(place == 0) - 1

        ranges_m = block.direction * self.ranges_m[outputs]
        ground, vertical = block.leg.ground, block.waves.vertical
        ground_m = ground.height_at(ranges_m)
        offsets_m, which = np.unique(offset_m[starts].round(OFFSET_DECIMALS), return_inverse=True)
        spectra = block.spectra[step[starts]] * np.exp(1j * np.outer(offsets_m, block.along))[which]
        spacing_m = ranges_m[1] - ranges_m[0] if ranges_m.size > 1 else 0.0
        onward = _powers(
            np.exp(1j * spacing_m * (block.along - ground.slope * vertical.real)), place.max() + 1
        )
        # The surface wave is read apart, since it grows without bound beneath the ground.
        bound = spectra[run, -1] * np.exp(1j * block.along[-1] * spacing_m * place)
        plane, onward = spectra[:, :-1], onward[:, :-1]
        if ground.slope:
            plane = plane * np.exp(-1j * np.outer(ground_m[starts] - ground_m[0], vertical[:-1]))

        spreading = block.spreading(ranges_m)
        for row, height_m in enumerate(self.heights_m):
            above_m = height_m - ground_m
            field = (plane @ (onward * np.exp(1j * vertical[:-1] * above_m[0])).T)[run, place]
            if vertical[-1]:
                field += bound * np.exp(1j * vertical[-1] * np.maximum(above_m, 0))
            if self._with_phase:
                field *= block.carrier(ranges_m, offset_m, above_m)
            self.field[row, outputs] += field * spreading


def _powers(base: Complexes, count: int) -> Complexes:
    """Rows of base⁰, base¹ and so on, which cost far less than exponentials."""
    table = np.empty((count, base.size), dtype=complex)
    table[0], table[1:] = 1, base
    return np.cumprod(table, axis=0, out=table)
