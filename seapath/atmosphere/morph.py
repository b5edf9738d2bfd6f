"""The profiles between two stations, in which layers move and deform."""

from itertools import pairwise

import numpy as np

from seapath.arrays import Floats, true_runs
from seapath.atmosphere.profile import Profile

#: Two layers this far apart in height count half as much toward being the same layer.
_PAIRING_SCALE_M = 200.0
#: Only the strongest layers of a sounding can be told from noise and followed.
_MAX_PAIRED_LAYERS = 12
#: Points closer than this are one point.
_HEIGHT_DECIMALS = 7

Layer = tuple[int, int]  # indices of the points at its base and top


class Morph:
    """Splits M into straight lines and a logarithmic part.

    The points of the straight lines slide from one station's heights to the other's. The logarithmic
    part belongs to the sea surface and is blended in place, which interpolates an evaporation duct's height.
    """

    def __init__(self, near: Profile, far: Profile) -> None:
        self._near, self._far = near, far
        self._heights = _matching_heights(near, far)
        self._values = [_straight_part(p).m_units(z) for p, z in zip((near, far), self._heights, strict=True)]
        self._log_bases = np.union1d(
            *(p.bases_m[np.flatnonzero(np.diff(p.log_weight)) + 1] for p in (near, far))
        )

    def at(self, share: float) -> Profile:
        """The profile that lies `share` of the way from the near station to the far one."""
        near, far = self._near, self._far
        heights = (1 - share) * self._heights[0] + share * self._heights[1]
        values = (1 - share) * self._values[0] + share * self._values[1]
        _, distinct = np.unique(heights.round(_HEIGHT_DECIMALS), return_index=True)
        top_slope = (1 - share) * near.slope[-1] + share * far.slope[-1]
        lines = Profile.through(heights[distinct], values[distinct], top_slope)
        bases = np.union1d(lines.bases_m, self._log_bases)
        near_weight, far_weight = (p.log_weight[p.layer_at(bases)] for p in (near, far))
        log_weight = (1 - share) * near_weight + share * far_weight
        return Profile(lines.surface_m_units, bases, lines.slope[lines.layer_at(bases)], log_weight)


def _straight_part(profile: Profile) -> Profile:
    return Profile(profile.surface_m_units, profile.bases_m, profile.slope, np.zeros(profile.slope.size))


def _falling_layers(profile: Profile) -> list[Layer]:
    falling = (profile.slope < 0) & (profile.log_weight == 0)
    layers = [(base, top) for base, top in true_runs(falling[:-1]).tolist()]
    return sorted(sorted(layers, key=lambda layer: -_strength(profile, layer))[:_MAX_PAIRED_LAYERS])


def _strength(profile: Profile, layer: Layer) -> float:
    return float(profile.base_m_units[layer[0]] - profile.base_m_units[layer[1]])


def _pair_layers(near: Profile, far: Profile) -> list[tuple[Layer, Layer]]:
    """The pairing, in order of height, that joins the strongest and nearest layers."""
    near_layers, far_layers = _falling_layers(near), _falling_layers(far)
    best: list[tuple[float, list[tuple[Layer, Layer]]]] = [(0.0, [])] * (len(far_layers) + 1)
    for a in near_layers:
        row = [best[0]]
        for j, b in enumerate(far_layers):
            apart = abs(near.bases_m[a[1]] - far.bases_m[b[1]])
            score = min(_strength(near, a), _strength(far, b)) / (1 + apart / _PAIRING_SCALE_M)
            row.append(max(row[j], best[j + 1], (best[j][0] + score, [*best[j][1], (a, b)])))
        best = row
    return best[-1][1]


def _matching_heights(near: Profile, far: Profile) -> tuple[Floats, Floats]:
    """Heights in the two profiles that become one another, covering every point of both."""
    pairs = _pair_layers(near, far)
    only_lines = not (near.log_weight.any() or far.log_weight.any())
    if only_lines and near.bases_m.size == far.bases_m.size and all(a == b for a, b in pairs):
        return near.bases_m, far.bases_m

    marks = [np.zeros(2)]
    marks += [np.array([near.bases_m[a[end]], far.bases_m[b[end]]]) for a, b in pairs for end in (0, 1)]
    marks.append(marks[-1] + max(near.bases_m[-1] - marks[-1][0], far.bases_m[-1] - marks[-1][1]))
    matched = [marks[0][:, None]]
    for low, high in pairwise(marks):
        shares = [np.ones(1)]
        for profile, bottom, top in zip((near, far), low, high, strict=True):
            inside = profile.bases_m[(profile.bases_m > bottom) & (profile.bases_m < top)]
            shares.append((inside - bottom) / (top - bottom))
        matched.append(low[:, None] + np.outer(high - low, np.unique(np.concatenate(shares))))
    near_heights, far_heights = np.hstack(matched)
    return near_heights, far_heights
