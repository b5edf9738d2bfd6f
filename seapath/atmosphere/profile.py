"""M against height, in the one form that every solver reads."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from seapath.arrays import Floats

ROUGHNESS_LENGTH_M = 1.5e-4
STANDARD_GRADIENT = 0.118  # M-units per metre


@dataclass(frozen=True, eq=False)
class Profile:
    """A continuous M(z) whose gradient in layer i is slope[i] + log_weight[i] / (z + z0).

    Tables and the logarithmic evaporation duct both take this form exactly. Layer i starts at
    `bases_m[i]`, the first at 0, and the last has no top. M includes the Earth's curvature.
    """

    surface_m_units: float
    bases_m: Floats
    slope: Floats
    log_weight: Floats

    @classmethod
    def through(cls, height_m: ArrayLike, m_units: ArrayLike, top_slope: float = STANDARD_GRADIENT) -> Self:
        """Straight lines through points that rise from height 0."""
        z, m = np.asarray(height_m, dtype=float), np.asarray(m_units, dtype=float)
        return cls(float(m[0]), z, np.append(np.diff(m) / np.diff(z), top_slope), np.zeros(z.size))

    def layer_at(self, height_m: ArrayLike) -> np.ndarray:
        """Index of the layer that holds each height; a base belongs to the layer above it."""
        return np.maximum(np.searchsorted(self.bases_m, np.real(height_m), side="right") - 1, 0)

    def rise(self, layer: ArrayLike, start_m: ArrayLike, climb_m: ArrayLike) -> np.ndarray:
        """M(start + climb) − M(start) inside one layer, without the rounding of a difference."""
        layer, climb = np.asarray(layer), np.asarray(climb_m)
        relative_climb = climb / (np.asarray(start_m) + ROUGHNESS_LENGTH_M)
        return self.slope[layer] * climb + self.log_weight[layer] * np.log1p(relative_climb)

    @cached_property
    def base_m_units(self) -> Floats:
        """M at each layer's base."""
        rises = self.rise(np.arange(self.bases_m.size - 1), self.bases_m[:-1], np.diff(self.bases_m))
        return self.surface_m_units + np.concatenate([[0.0], np.cumsum(rises)])

    def m_units(self, height_m: ArrayLike) -> np.ndarray:
        """M at heights of 0 or more. A complex height continues the layer of its real part."""
        layer = self.layer_at(height_m)
        base = self.bases_m[layer]
        return self.base_m_units[layer] + self.rise(layer, base, np.asarray(height_m) - base)

    def gradient(self, height_m: ArrayLike) -> np.ndarray:
        """dM/dz in M-units per metre; on a kink, the value above it."""
        layer = self.layer_at(height_m)
        return self.slope[layer] + self.log_weight[layer] / (np.asarray(height_m) + ROUGHNESS_LENGTH_M)

    @cached_property
    def monotonic_bases_m(self) -> Floats:
        """The layers' bases and the smooth extrema: M is smooth and monotonic from each to the next."""
        with np.errstate(divide="ignore", invalid="ignore"):
            level = -self.log_weight / self.slope - ROUGHNESS_LENGTH_M
        inside = (level > self.bases_m) & (level < np.append(self.bases_m[1:], np.inf))
        return np.union1d(self.bases_m, level[inside])

    def above(self, height_m: float, lower: "Profile") -> "Profile":
        """This profile above a height, with the shape of `lower` joined on beneath it."""
        beneath = lower.bases_m < height_m
        kept = int(self.layer_at(height_m))
        return Profile(
            lower.surface_m_units + float(self.m_units(height_m) - lower.m_units(height_m)),
            np.concatenate([lower.bases_m[beneath], [height_m], self.bases_m[kept + 1 :]]),
            np.concatenate([lower.slope[beneath], self.slope[kept:]]),
            np.concatenate([lower.log_weight[beneath], self.log_weight[kept:]]),
        )
