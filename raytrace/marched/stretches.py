"""Where the tubes of a fan cover the receiver's height, and which tubes are too wide to say.

A tube between two neighbouring rays covers that height over stretches of range. Each runs from one crossing
of it to another: of the two rays, or both of one ray where its neighbour turns short.
"""

from dataclasses import dataclass

import numpy as np

from raytrace.geometry.ragged import places
from seapath.arrays import Floats

#: A stretch needs no more rays if it is this short, or if it is smooth by the next three measures.
#: Spreading is then interpolated to about 0.02 dB.
RESOLUTION_M = 10.0
_SPREADING_STEP_DB = 0.6
_RANGE_SHARE = 0.06
_BENDING_SHARE = 0.03
#: Along a true stretch, the launch angle changes at no more than four times its mean rate across the tube.
_STEEPEST = 6.0
#: A ray that passes the receiver's height by less than this may not be seen to cross it.
_HEIGHT_NOISE_M = 1e-4
#: A fainter ray's launch angle is lost in the error of the march, so it is not sought.
_FAINTEST_DB = -50.0
#: In radians. A tube this narrow that still spreads is the edge of a shadow.
_NARROWEST_TUBE = 1e-11
#: Only a ray that skims a minimum of M stretches the narrowest tube over this much range.
_SKIMMING_M = 100.0
_MAX_PARTS = 16


@dataclass(frozen=True)
class Stretches:
    """Tube i lies between rays i and i + 1, in order of launch angle."""

    tube: np.ndarray
    ends: np.ndarray  # indices of crossings, on (end, stretch)
    parts: np.ndarray  # into which each tube of the fan should be cut
    skimming: bool  # some ray was given up as too faint or too finely aimed


def spreading_db(crossing: np.ndarray) -> Floats:
    """r / (cos θ dz/dθ), which is r / |q_tx q_rx dx/dp| where p is constant."""
    return 10 * np.log10(crossing["range_m"] / np.abs(crossing["width_m"] * np.cos(crossing["arrival"])))


def launch_rate(crossing: np.ndarray) -> Floats:
    """How fast the launch angle of an eigenray changes with range."""
    return -np.tan(crossing["arrival"]) / crossing["width_m"]


def find_stretches(
    angles: Floats, blocked_m: Floats, crossings: np.ndarray, start_m: float, stop_m: float
) -> Stretches:
    tube, ends, lone_tube, lone = _pair(crossings, angles.size - 1)
    crossing = crossings[ends]
    (near, far), launch, level_db = crossing["range_m"], angles[crossing["ray"]], spreading_db(crossing)
    width = np.diff(angles)[tube] + _HEIGHT_NOISE_M / np.abs(crossing["width_m"]).max(axis=0)
    turns_short, predicted = launch[0] == launch[1], launch_rate(crossing) * (far - near)
    # A tube that holds a jump from one family to another spans far more range than its ends predict.
    jumps = (
        np.where(turns_short, np.abs(predicted).max(axis=0), np.abs(predicted).min(axis=0))
        > _STEEPEST * width
    )
    short, faint = far - near < RESOLUTION_M, level_db < _FAINTEST_DB

    parts = np.max(
        [
            np.abs(level_db[1] - level_db[0]) / _SPREADING_STEP_DB,
            np.log(far / near) / _RANGE_SHARE,
            np.abs(launch[1] - launch[0] - predicted.mean(axis=0)) / (_BENDING_SHARE * width),
        ],
        axis=0,
    )
    parts[turns_short] **= 2  # such a stretch shrinks only as the root of its tube
    # If each ray seems to turn short of the other, the tube has slid right past the receiver's height.
    slid = np.intersect1d(*(tube[turns_short & (crossing["ray"][0] == tube + side)] for side in (0, 1)))
    first_block, last_block = np.sort(blocked_m[[tube, tube + 1]], axis=0)
    half_blocked = np.minimum(far, last_block) - np.maximum(near, first_block) > RESOLUTION_M
    caustic = crossing["caustics"][0] != crossing["caustics"][1]
    parts[jumps | caustic | half_blocked | np.isin(tube, slid)] = _MAX_PARTS
    wanted = ~short & (far > start_m) & (near < np.minimum(last_block, stop_m))

    by_tube = np.ones(angles.size - 1, dtype=int)
    cut = wanted & ~faint.all(axis=0)
    np.maximum.at(by_tube, tube[cut], np.ceil(np.minimum(parts[cut], _MAX_PARTS)).astype(int))
    reach_m = np.minimum(blocked_m[[lone_tube, lone_tube + 1]].max(axis=0), stop_m)
    unfinished = (crossings["range_m"][lone] < reach_m) & (spreading_db(crossings[lone]) > _FAINTEST_DB)
    by_tube[lone_tube[unfinished]] = _MAX_PARTS
    by_tube[np.diff(angles) < _NARROWEST_TUBE] = 1
    kept = short | ~(jumps | faint.all(axis=0))
    skims = faint.any(axis=0) | (np.diff(angles)[tube] < _NARROWEST_TUBE) & (far - near > _SKIMMING_M)
    return Stretches(tube[kept], ends[:, kept], by_tube, bool((wanted & skims & ~jumps).any()))


def _pair(crossings: np.ndarray, tubes: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Pair off the crossings of each tube between one bounce and the next; an odd one is left alone.

    Where its two rays have as many, the first goes with the first. Otherwise they go in order of range.
    """
    tube, crossing = np.append(crossings["ray"] - 1, crossings["ray"]), np.tile(np.arange(crossings.size), 2)
    inside = (tube >= 0) & (tube < tubes)
    tube, crossing = tube[inside], crossing[inside]
    range_m, bounces, upper = (crossings[key][crossing] for key in ("range_m", "bounces", "ray"))
    upper -= tube
    group = np.unique(tube * (bounces.max(initial=0) + 1) + bounces, return_inverse=True)[1]
    matched = (np.bincount(group, 2 * upper - 1) == 0)[group]
    order = np.lexsort((range_m, np.where(matched, _ranks(2 * group + upper, range_m), 0), group))
    tube, crossing, group = tube[order], crossing[order], group[order]
    opens, followed = places(group) % 2 == 0, np.diff(group, append=-1) == 0
    paired, lone = np.flatnonzero(opens & followed), opens & ~followed
    return tube[paired], crossing[[paired, paired + 1]], tube[lone], crossing[lone]


def _ranks(group: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The place of each value among those of its group."""
    order = np.lexsort((values, group))
    ranks = np.empty_like(order)
    ranks[order] = places(group[order])
    return ranks
