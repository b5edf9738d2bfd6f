"""One pass of the wave along the path, outward or back, segment by segment."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice

import numpy as np

from pe_compare.pe import junction
from pe_compare.pe.absorber import band_filter
from pe_compare.pe.grid import Grid, Segment
from pe_compare.pe.junction import PartialField
from pe_compare.pe.march import march, range_wavenumbers, restepped
from pe_compare.pe.refraction import Screens
from pe_compare.pe.source import launch
from pe_compare.pe.step_spectra import Probe, StepSpectra
from pe_compare.pe.transform import MixedTransform
from seapath import Scenario, progress

#: A block holds about this many plane waves, and no more than this many steps. It takes under 0.1 s.
BLOCK_WAVES, BLOCK_STEPS = 2**18, 256
#: A face that shows less than this is rounding: the wave is on top of it.
LOWEST_FACE_M = 1e-6
#: Nothing on a path adds power, so a field that grows this much has diverged, unless it is mere rounding.
MOST_GROWTH, FAINTEST_FIELD = 3.0, 1e-9

#: Waves that set out part of the way along, by the signed range at which they do.
Sources = Mapping[float, PartialField]


class Diverged(ArithmeticError):
    """The march has gained power."""


@dataclass(frozen=True)
class Propagator:
    scenario: Scenario
    grid: Grid
    probe: Probe

    def transmitter(self) -> Sources:
        first = self.grid.segments[0]
        height_m = (
            float(self.grid.heights.of(np.array(self.scenario.link.tx_height_m))) - first.ground.height_m
        )
        return {
            0.0: PartialField(launch(self.scenario, self._transform(first), height_m, first.ground.sine), 0.0)
        }

    def propagate(self, segments: list[Segment], sources: Sources) -> Sources:
        """March the sources along some segments, past the probe. Returns the echoes, if two-way."""
        echoes: dict[float, PartialField] = {}
        partial: PartialField | None = None
        strongest = FAINTEST_FIELD
        for index, segment in enumerate(segments):
            if not partial and segment.start_m not in sources:
                continue
            transform, old_step_m = self._transform(segment), 0.0
            if partial:
                near = segments[index - 1]
                if echo := self._echo(partial, near):
                    echoes[-segment.start_m] = echo
                partial, old_step_m = self._transferred(partial, near, segment, transform), near.step_m
            if source := sources.get(segment.start_m):
                source = PartialField(source.spectrum * band_filter(transform, segment), source.travelled_m)
                partial = partial.joined(source) if partial else source
                strongest = max(MOST_GROWTH * transform.rms_of(partial.spectrum), FAINTEST_FIELD)
            assert partial
            with progress.stage(index, len(segments)):
                partial = self._marched(partial, transform, segment, old_step_m, strongest)
        return echoes

    def _marched(
        self,
        partial: PartialField,
        transform: MixedTransform,
        segment: Segment,
        old_step_m: float,
        strongest: float,
    ) -> PartialField:
        screens = Screens(self.scenario, self.grid, segment)
        along = range_wavenumbers(transform, screens, segment)
        spectrum = restepped(partial.spectrum, transform, screens, along, old_step_m, segment.step_m)
        spectra = march(spectrum, transform, screens, along, segment)
        count = max(1, min(BLOCK_WAVES // along.size, BLOCK_STEPS))
        for first in range(0, segment.steps, count):
            with np.errstate(over="ignore", invalid="ignore"):
                block = np.array(list(islice(spectra, min(count, segment.steps - first))))
                if not transform.rms_of(block[-1]) <= strongest:
                    raise Diverged
            self.probe.read(
                StepSpectra(segment, transform, screens, along, partial.travelled_m, first, block)
            )
            progress.report(first / segment.steps)
        return PartialField(next(spectra), partial.travelled_m + segment.stop_m - segment.start_m)

    def _transferred(
        self, partial: PartialField, near: Segment, far: Segment, transform: MixedTransform
    ) -> PartialField:
        """From the end of one segment to the start of the next."""
        face = self.grid.faces.get(abs(far.start_m))
        same_surface = near.ground.surface is far.ground.surface
        before = transform if same_surface else self._transform(near, far.points)
        spectrum = before.resampled(partial.spectrum)
        if far.band.sine < near.band.sine:
            spectrum *= band_filter(before, far)
        if face or not same_surface:
            spectrum = junction.crossed(
                spectrum, before, transform, near.ground, far.ground, far.start_m, face
            )
            spectrum *= band_filter(transform, far)
        elif near.ground.slope != far.ground.slope:
            spectrum = junction.bent(spectrum, transform, near.ground, far.ground)
        return PartialField(spectrum, partial.travelled_m)

    def _echo(self, partial: PartialField, segment: Segment) -> PartialField | None:
        """From a face at the end of a segment, unless it leans so far that its echo leaves the band."""
        face = self.grid.faces.get(abs(segment.stop_m))
        if not (self.scenario.pe.two_way and face and 2 * face.lean < segment.band.sine):
            return None
        if face.top_m - segment.ground.height_at(segment.stop_m) < LOWEST_FACE_M:
            return None
        mirrored = junction.reflected(
            partial.spectrum, self._transform(segment), segment.ground, segment.stop_m, face
        )
        head_on = self.scenario.terrain.surface(self.scenario.link).fresnel(1.0)
        return PartialField(mirrored * head_on, partial.travelled_m)

    def _transform(self, segment: Segment, points: int | None = None) -> MixedTransform:
        return MixedTransform(
            segment.ground.surface, self.grid.grazing, self.grid.domain.top_m, points or segment.points
        )
