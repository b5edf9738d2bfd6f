"""One passage of the wave along the path, outward or back, leg by leg."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice

import numpy as np

from pe_compare.pe import junction
from pe_compare.pe.absorber import band_filter
from pe_compare.pe.block import Block, Probe
from pe_compare.pe.grid import Grid, Leg
from pe_compare.pe.junction import Wave
from pe_compare.pe.march import march, range_wavenumbers, restepped
from pe_compare.pe.refraction import Screens
from pe_compare.pe.source import launch
from pe_compare.pe.surface import Waves
from seapath import Scenario, progress

#: A block holds about this many plane waves, and no more than this many steps. It takes under 0.1 s.
BLOCK_WAVES, BLOCK_STEPS = 2**18, 256
#: A face that shows less than this is rounding: the wave is on top of it.
LOWEST_FACE_M = 1e-6
#: Nothing on a path adds power, so a field that grows this much has diverged, unless it is mere rounding.
MOST_GROWTH, FAINTEST_FIELD = 3.0, 1e-9

#: Waves that set out part of the way along, by the signed range at which they do.
Sources = Mapping[float, Wave]


class Diverged(ArithmeticError):
    """The march has gained power."""


@dataclass(frozen=True)
class Path:
    scenario: Scenario
    grid: Grid
    probe: Probe

    def transmitter(self) -> Sources:
        first = self.grid.legs[0]
        height_m = (
            float(self.grid.heights.of(np.array(self.scenario.link.tx_height_m))) - first.ground.height_m
        )
        return {0.0: Wave(launch(self.scenario, self._waves(first), height_m, first.ground.sine), 0.0)}

    def travel(self, legs: list[Leg], sources: Sources) -> Sources:
        """March the sources along some legs, past the probe. Returns what the faces send back, if two-way."""
        echoes: dict[float, Wave] = {}
        wave: Wave | None = None
        strongest = FAINTEST_FIELD
        for index, leg in enumerate(legs):
            if not wave and leg.start_m not in sources:
                continue
            waves, old_step_m = self._waves(leg), 0.0
            if wave:
                near = legs[index - 1]
                if echo := self._echo(wave, near):
                    echoes[-leg.start_m] = echo
                wave, old_step_m = self._handed_on(wave, near, leg, waves), near.step_m
            if source := sources.get(leg.start_m):
                source = Wave(source.spectrum * band_filter(waves, leg), source.travelled_m)
                wave = wave.joined(source) if wave else source
                strongest = max(MOST_GROWTH * waves.rms_of(wave.spectrum), FAINTEST_FIELD)
            assert wave
            with progress.stage(index, len(legs)):
                wave = self._marched(wave, waves, leg, old_step_m, strongest)
        return echoes

    def _marched(self, wave: Wave, waves: Waves, leg: Leg, old_step_m: float, strongest: float) -> Wave:
        screens = Screens(self.scenario, self.grid, leg)
        along = range_wavenumbers(waves, screens, leg)
        spectrum = restepped(wave.spectrum, waves, screens, along, old_step_m, leg.step_m)
        spectra = march(spectrum, waves, screens, along, leg)
        count = max(1, min(BLOCK_WAVES // along.size, BLOCK_STEPS))
        for first in range(0, leg.steps, count):
            with np.errstate(over="ignore", invalid="ignore"):
                block = np.array(list(islice(spectra, min(count, leg.steps - first))))
                if not waves.rms_of(block[-1]) <= strongest:
                    raise Diverged
            self.probe.read(Block(leg, waves, screens, along, wave.travelled_m, first, block))
            progress.report(first / leg.steps)
        return Wave(next(spectra), wave.travelled_m + leg.stop_m - leg.start_m)

    def _handed_on(self, wave: Wave, near: Leg, far: Leg, waves: Waves) -> Wave:
        """From the end of one leg to the start of the next."""
        face = self.grid.faces.get(abs(far.start_m))
        same_surface = near.ground.surface is far.ground.surface
        before = waves if same_surface else self._waves(near, far.points)
        spectrum = before.resampled(wave.spectrum)
        if far.band.sine < near.band.sine:
            spectrum *= band_filter(before, far)
        if face or not same_surface:
            spectrum = junction.crossed(spectrum, before, waves, near.ground, far.ground, far.start_m, face)
            spectrum *= band_filter(waves, far)
        elif near.ground.slope != far.ground.slope:
            spectrum = junction.bent(spectrum, waves, near.ground, far.ground)
        return Wave(spectrum, wave.travelled_m)

    def _echo(self, wave: Wave, leg: Leg) -> Wave | None:
        """From a face at the end of a leg, unless it leans so far that its echo leaves the band."""
        face = self.grid.faces.get(abs(leg.stop_m))
        if not (self.scenario.pe.two_way and face and 2 * face.lean < leg.band.sine):
            return None
        if face.top_m - leg.ground.height_at(leg.stop_m) < LOWEST_FACE_M:
            return None
        mirrored = junction.reflected(wave.spectrum, self._waves(leg), leg.ground, leg.stop_m, face)
        head_on = self.scenario.terrain.surface(self.scenario.link).fresnel(1.0)
        return Wave(mirrored * head_on, wave.travelled_m)

    def _waves(self, leg: Leg, points: int | None = None) -> Waves:
        return Waves(leg.ground.surface, self.grid.grazing, self.grid.domain.top_m, points or leg.points)
