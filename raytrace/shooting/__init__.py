"""The ray method of Dahman, Gagnon and Poitau, Section 2. It shares no numerics with `raytrace.solve`."""

from raytrace.shooting.solver import solve

__all__ = ["solve"]
