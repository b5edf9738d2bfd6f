"""One pass of the wave along the path, outward or back, segment by segment."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice

import numpy as np
from scipy.fft import next_fast_len

from pe_compare.pe.grid.ceiling import TOP_PARTS
from pe_compare.pe.grid.segments import Grid, Segment
from pe_compare.pe.march import junction
from pe_compare.pe.march.absorber import TiltFilter, band_filter, top_window
from pe_compare.pe.march.junction import PartialField
from pe_compare.pe.march.land import LandScreens, march_over_land
from pe_compare.pe.march.refraction import Screens
from pe_compare.pe.march.sea import march, range_wavenumbers, restepped
from pe_compare.pe.march.source import launch
from pe_compare.pe.march.step_spectra import Probe, StepSpectra
from pe_compare.pe.spectrum.transform import MixedTransform
from pe_compare.pe.terrain.ground import GroundLine
from seapath import Scenario, progress
from seapath.arrays import Complexes, Precision
from seapath.sea.surface import Surface

#: A block holds about this many plane waves, and no more than this many steps. It takes under 0.1 s.
BLOCK_WAVES, BLOCK_STEPS = 2**18, 256
#: Over land, the field's power is checked after this many batches of steps.
BATCHES_PER_CHECK = 4
#: Enough for both surfaces on the grids to either side of a coast.
KEPT_TRANSFORMS = 4
#: Nothing on a path adds power, so a field that grows this much has diverged, unless it is mere rounding.
MAX_GROWTH, FAINTEST_FIELD = 3.0, 3e-8

#: Waves that set out part of the way along, by the signed range at which they do.
Sources = Mapping[float, PartialField]


class Diverged(ArithmeticError):
    """The march has become numerically unstable: its field gains power."""


@dataclass(frozen=True)
class Propagator:
    scenario: Scenario
    grid: Grid
    probe: Probe
    _transforms: dict[tuple[Surface, float, int, Precision], MixedTransform] = field(default_factory=dict)

    def transmitter(self) -> Sources:
        first = self.grid.segments[0]
        ground = first.ground(0)
        height_m = float(self.grid.heights.of(np.array(self.scenario.tx_altitude_m))) - ground.height_m
        return {0.0: PartialField(launch(self.scenario, self._transform(first), height_m, ground.sine), 0.0)}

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
                partial = self._transferred(partial, near, segment, transform)
                old_step_m = 0.0 if near.land else near.step_m
            if source := sources.get(segment.start_m):
                source = PartialField(source.spectrum * band_filter(transform, segment), source.travelled_m)
                partial = partial.joined(source) if partial else source
                strongest = max(MAX_GROWTH * transform.norm_of(partial.spectrum), FAINTEST_FIELD)
            assert partial
            detour_m = partial.travelled_m - segment.start_m
            with progress.stage(index, len(segments)), np.errstate(over="ignore", invalid="ignore"):
                if segment.land:
                    spectrum = self._over_land(partial.spectrum, segment, detour_m, strongest)
                else:
                    spectrum = self._over_sea(partial.spectrum, segment, detour_m, strongest, old_step_m)
            partial = PartialField(spectrum, detour_m + segment.stop_m)
        return echoes

    def _over_sea(
        self, spectrum: Complexes, segment: Segment, detour_m: float, strongest: float, old_step_m: float
    ) -> Complexes:
        transform, screens = self._transform(segment), Screens(self.scenario, self.grid, segment)
        along = range_wavenumbers(transform.wavenumber, transform.upward) + screens.datum_rate
        spectrum = restepped(spectrum, transform, screens, along, old_step_m, segment.step_m)
        spectra = march(spectrum, transform, screens, along, segment)
        shared = along[None, : transform.points + 1].real, along[-1:], screens.rates[None]
        nodes_m = segment.start_m + segment.step_m * np.arange(segment.steps + 1.0)
        nodes_m[-1] = segment.stop_m
        count = max(1, min(BLOCK_WAVES // along.size, BLOCK_STEPS))
        for first in range(0, segment.steps, count):
            block = np.array(list(islice(spectra, min(count, segment.steps - first))))
            _checked_norm(transform, block[-1], strongest)
            here_m = nodes_m[first : first + count + 1]
            with progress.stage(first // count, -(-segment.steps // count)):
                self.probe.read(StepSpectra(transform, here_m, block, *shared, detour_m))
        return next(spectra)

    def _over_land(
        self, spectrum: Complexes, segment: Segment, detour_m: float, strongest: float
    ) -> Complexes:
        assert segment.land
        transform = self._transform(segment)
        steps = march_over_land(spectrum, transform, LandScreens(self.scenario, self.grid, segment), segment)
        for number, (spectra, batch) in enumerate(steps):
            first, last = batch.nodes.start, min(batch.nodes.stop, segment.steps)
            if number % BATCHES_PER_CHECK == 0 or last == segment.steps:
                strongest = min(strongest, _checked_norm(transform, spectra[-1], strongest) * MAX_GROWTH)
            if first < last:
                nodes_m, ground = segment.land.nodes_m[first : last + 1], (segment.followed, segment.land)
                phases = batch.rising_along, batch.surface_along, batch.rates
                with progress.stage(first, segment.steps):
                    self.probe.read(
                        StepSpectra(transform, nodes_m, spectra[: last - first], *phases, detour_m, *ground)
                    )
        return spectra[-1]

    def _transferred(
        self, partial: PartialField, near: Segment, far: Segment, transform: MixedTransform
    ) -> PartialField:
        """From the end of one segment to the start of the next."""
        face, spectrum = self.grid.faces.get(abs(far.start_m)), partial.spectrum
        if face or near.land or far.land:
            before, after = map(self._transform, (near, far), _on_one_step(near, far))
            window = top_window(after.heights_m, far.domain) if after.top_m < before.top_m else 1.0
            beyond = far.ground(0) if far.land else GroundLine(far.start_m)
            ends_m = [near.land.far_m[-1] if near.land else 0, far.land.near_m[0] if far.land else 0]
            crest_m = max(*ends_m, face.top_m if face else 0)
            spectrum = before.resampled(spectrum)
            if tilt := near.ground(-1).sine - beyond.sine:
                spectrum = TiltFilter(before, near if near.band.edge > far.band.edge else far)(spectrum, tilt)
            if after.top_m > before.top_m:  # first, since a cliff may drop the ground by more than the top
                padded = np.pad(before.field_of(spectrum), (0, after.points - before.points))
                before = self._transform(replace(near, domain=far.domain), after.points)
                spectrum = before.spectrum_of(padded)
            spectrum = junction.crossed(spectrum, before, after, near.ground(-1), beyond, crest_m, window)
        spectrum = transform.resampled(spectrum)
        if face or near.land or far.band.sine < near.band.sine:
            spectrum *= band_filter(transform, far)
        return PartialField(spectrum, partial.travelled_m)

    def _echo(self, partial: PartialField, segment: Segment) -> PartialField | None:
        """From a face at the end of a segment, unless it leans so far that its echo leaves the band."""
        face, ground = self.grid.faces.get(abs(segment.stop_m)), segment.ground(-1)
        if not (self.scenario.pe.two_way and face and 2 * face.lean < segment.band.sine):
            return None
        if face.top_m - ground.height_at(np.array(segment.stop_m)) < junction.LOWEST_FACE_M:
            return None
        mirrored = junction.reflected(
            partial.spectrum, self._transform(segment), ground, segment.stop_m, face
        )
        head_on = self.scenario.terrain.surface(self.scenario.link).fresnel(1.0)
        return PartialField(mirrored * head_on, partial.travelled_m)

    def _transform(self, segment: Segment, points: int | None = None) -> MixedTransform:
        key = segment.surface, segment.domain.top_m, points or segment.points, segment.dtype
        if key not in self._transforms:
            if len(self._transforms) == KEPT_TRANSFORMS:
                del self._transforms[next(iter(self._transforms))]
            self._transforms[key] = MixedTransform(key[0], self.grid.grazing, *key[1:])
        return self._transforms[key]


def _on_one_step(near: Segment, far: Segment) -> tuple[int, int]:
    """Numbers of points that give two segments the same height step, and lose the waves of neither."""
    parts = Fraction(near.domain.top_m / far.domain.top_m).limit_denominator(TOP_PARTS[-1]).as_integer_ratio()
    each = next_fast_len(math.ceil(max(near.points / parts[0], far.points / parts[1])), real=True)
    return each * parts[0], each * parts[1]


def _checked_norm(transform: MixedTransform, spectrum: Complexes, strongest: float) -> float:
    norm = transform.norm_of(spectrum)
    if not norm <= strongest:
        raise Diverged
    return max(norm, FAINTEST_FIELD)
