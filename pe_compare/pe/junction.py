"""What happens to the wave where the ground changes: at a bend, a coast, a cliff or a knife edge."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import sici

from pe_compare.pe.ground import Face, Stretch
from pe_compare.pe.surface import Waves
from seapath.arrays import Complexes, Floats


@dataclass(frozen=True)
class Wave:
    """A spectrum, and the length of the path that it has come by."""

    spectrum: Complexes
    travelled_m: float

    def joined(self, other: Self) -> "Wave":
        """The sum of two waves. It spreads sideways as their mean in power does."""
        here = [wave.spectrum / math.sqrt(wave.travelled_m) for wave in (self, other)]
        powers = [np.vdot(spectrum, spectrum).real + np.finfo(float).tiny for spectrum in here]
        travelled_m = float(np.average([self.travelled_m, other.travelled_m], weights=powers))
        return Wave((here[0] + here[1]) * math.sqrt(travelled_m), travelled_m)


def bent(spectrum: Complexes, waves: Waves, near: Stretch, far: Stretch) -> Complexes:
    """The grid follows the ground, so at a bend the wave tilts the other way (Beilis and Tappert's map)."""
    return waves.through(_tilt(waves, near.sine - far.sine) - 1)(spectrum)


def crossed(
    spectrum: Complexes,
    before: Waves,
    after: Waves,
    near: Stretch,
    far: Stretch,
    range_m: float,
    face: Face | None,
) -> Complexes:
    """The part of a wave that clears a face, or all of it at a coast, over the ground beyond."""
    near_m, far_m = float(near.height_at(range_m)), float(far.height_at(range_m))
    field = before.lifted(spectrum, far_m - near_m) * _tilt(after, near.sine - far.sine)
    field *= np.exp(1j * after.wavenumber * near.sine * (far_m - near_m))
    return after.spectrum_of(field * _above(after, face.top_m - far_m) if face else field)


def reflected(spectrum: Complexes, waves: Waves, near: Stretch, range_m: float, face: Face) -> Complexes:
    """What a perfect mirror in the place of a face sends back. One that leans sends it upward."""
    k, height_m = waves.wavenumber, face.top_m - float(near.height_at(range_m))
    struck = waves.field_of(spectrum) * (1 - _above(waves, height_m))
    there_and_back = np.exp(2j * k * (range_m - face.lean * height_m))
    return waves.spectrum_of(struck * _tilt(waves, 2 * (near.sine + face.lean)) * there_and_back)


def _tilt(waves: Waves, sine: float) -> Complexes:
    return np.exp(1j * waves.wavenumber * sine * waves.heights_m)


def _above(waves: Waves, height_m: float) -> Floats:
    """A step from 0 to 1, cut to the grid's band so that it can stand between two points."""
    return 0.5 + sici(math.pi * (waves.heights_m - height_m) / waves.step_m)[0] / math.pi
