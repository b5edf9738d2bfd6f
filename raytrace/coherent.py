"""The field of each eigenray, their sum, and the reasons for its gaps."""

import math

import numpy as np

from raytrace.geometry.locus import Rays
from seapath import Scenario
from seapath.arrays import Complexes, Floats, true_runs
from seapath.notes import Note, info


def ray_fields(scenario: Scenario, rays: Rays, spreading_db: Floats) -> tuple[Floats, Floats]:
    """Amplitude and phase. Fields vary as exp(i(kx − ωt)), so each caustic takes a quarter turn away."""
    reflection = rays.reflection(scenario.surface)
    pattern = scenario.antenna_amplitude(rays.launch, -rays.arrival)
    phase = scenario.link.wavenumber * rays.excess_m - math.pi / 2 * rays.caustics + np.angle(reflection)
    phase += math.pi * (pattern < 0)
    phase -= 2 * math.pi * np.rint(phase / (2 * math.pi))
    return np.exp(spreading_db * (math.log(10) / 20)) * np.abs(reflection) * np.abs(pattern), phase


def sum_by(receiver: np.ndarray, amplitude: Floats, phase: Floats, receivers: int) -> Complexes:
    real, imaginary = (np.bincount(receiver, amplitude * part(phase), receivers) for part in (np.cos, np.sin))
    return real + 1j * imaginary


def gap_notes(ranges_m: Floats, count: np.ndarray, field: Complexes) -> list[Note]:
    """The reason for each gap in a field whose last axis is range."""
    notes = []
    if not count.all():
        notes.append(info("ray-shadow", f"No ray arrives {_where(ranges_m, count == 0)} (shadow zone)."))
    faint = np.atleast_2d(field == 0).any(axis=0) & (count > 0)
    if faint.any():
        notes.append(info("too-weak", f"The rays {_where(ranges_m, faint)} are too weak to give a value."))
    return notes


def _where(ranges_m: Floats, chosen: np.ndarray) -> str:
    (start, after), *later = true_runs(chosen)
    first, last = ranges_m[[start, after - 1]] / 1000
    stretch = f"at {first:g} km" if first == last else f"from {first:g} to {last:g} km"
    return stretch + (f" and in {len(later)} later stretch{'es' * (len(later) > 1)}" if later else "")
