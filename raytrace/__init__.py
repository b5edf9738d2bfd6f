"""Ray optics: every eigenray between two antennas, their coherent sum, and trajectories to draw."""

from raytrace.drawing import trajectories
from raytrace.solver import solve

__all__ = ["solve", "trajectories"]
