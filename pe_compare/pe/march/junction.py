"""What happens to the wave where the ground changes: at a coast, a cliff or a knife edge."""

import cmath
import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import sici

from pe_compare.pe.spectrum.phasor import phasor_ramp
from pe_compare.pe.spectrum.transform import MixedTransform
from pe_compare.pe.terrain.ground import GroundLine, VerticalFace
from seapath.arrays import Complexes, Floats

#: A face that shows less than this is rounding: the wave is on top of it.
LOWEST_FACE_M = 1e-6


@dataclass(frozen=True)
class PartialField:
    """A spectrum, and the length of the path that it has come by."""

    spectrum: Complexes
    travelled_m: float

    def joined(self, other: Self) -> "PartialField":
        """The sum of two waves. It spreads sideways as their mean in power does."""
        here = [partial.spectrum / math.sqrt(partial.travelled_m) for partial in (self, other)]
        powers = [np.vdot(spectrum, spectrum).real + np.finfo(float).tiny for spectrum in here]
        travelled_m = float(np.average([self.travelled_m, other.travelled_m], weights=powers))
        return PartialField((here[0] + here[1]) * math.sqrt(travelled_m), travelled_m)


def crossed(
    spectrum: Complexes,
    before: MixedTransform,
    after: MixedTransform,
    near: GroundLine,
    far: GroundLine,
    crest_m: float,
    window: Floats | float,
) -> Complexes:
    """The part of a wave that clears a crest where the `far` ground begins, over that ground.

    The two transforms have one height step. The second may be lower, and `window` then clears its top.
    """
    near_m = float(near.height_at(np.array(far.range_m)))
    field = before.lifted(spectrum, far.height_m - near_m)[: after.points + 1]
    field *= window * _tilt(after, near.sine - far.sine)
    field *= cmath.exp(1j * after.wavenumber * near.sine * (far.height_m - near_m))
    hidden_m = crest_m - far.height_m
    return after.spectrum_of(field * _above(after, hidden_m) if hidden_m > LOWEST_FACE_M else field)


def reflected(
    spectrum: Complexes, transform: MixedTransform, near: GroundLine, range_m: float, face: VerticalFace
) -> Complexes:
    """What a perfect mirror in the place of a face sends back. One that leans sends it upward."""
    k, height_m = transform.wavenumber, face.top_m - float(near.height_at(np.array(range_m)))
    struck = transform.field_of(spectrum) * (1 - _above(transform, height_m))
    there_and_back = np.exp(2j * k * (range_m - face.lean * height_m))
    return transform.spectrum_of(struck * _tilt(transform, 2 * (near.sine + face.lean)) * there_and_back)


def _tilt(transform: MixedTransform, sine: float) -> Complexes:
    return phasor_ramp(
        np.array(transform.wavenumber * sine * transform.step_m), transform.points + 1, transform.dtype
    )


def _above(transform: MixedTransform, height_m: float) -> Floats:
    """A step from 0 to 1, cut to the grid's band so that it can stand between two points."""
    return 0.5 + sici(math.pi * (transform.heights_m - height_m) / transform.step_m)[0] / math.pi
