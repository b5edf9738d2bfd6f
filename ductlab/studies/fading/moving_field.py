"""The field at many instants, read from a few solutions where that is exact enough.

One solution gives every receiver height. If the transmitter moves or a beam tilts too, solutions at a few
heights and tilts are interpolated. Their complex field is, since it is smooth through a null.
"""

import itertools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import NdBSpline, make_interp_spline

from seapath import progress
from seapath.arrays import Complexes, Floats

#: From values of the scenario's keys that move, and increasing receiver heights, to the field there.
Solve = Callable[[dict[str, float], Floats], Complexes]
#: Leaving out every second node may change the field by this share. The splines' own error is 16 times less.
_TOLERANCE = 0.03
#: In a fade, the share is taken of this much of the RMS field: the PE's own error is as large there.
_FADE_LEVEL = 0.1
RX_NODES = 257
_FIRST_NODES = 5  # of each other key
_MAX_RX_NODES, _MAX_NODES = 20_000, 4_000_000
_DEGREE = 3


@dataclass(frozen=True)
class MovingField:
    field: Complexes  # on (instant, receiver); NaN where the method has no answer
    solutions: int
    doubtful: int  # instants that missed the tolerance, and that there was no time to solve


def moving_field(solve: Solve, moves: Mapping[str, Floats], rx_m: Floats, most_solutions: int) -> MovingField:
    """`moves` gives each key by instant. `rx_m` is on (instant, receiver), and increases along each row.

    The worst axis is refined while that takes fewer solutions than the instants in doubt would. Those that
    remain, as at the edge of a shadow, are then solved one by one, if `most_solutions` allows them all.
    """
    points = np.stack(np.broadcast_arrays(*(each[:, None] for each in moves.values()), rx_m), axis=-1)
    low, high = points.min(axis=(0, 1)), points.max(axis=(0, 1))
    counts = np.where(high > low, [_FIRST_NODES] * len(moves) + [RX_NODES], 1)
    solutions, instants = 0, len(rx_m)

    def counted(values: Iterable[float], heights_m: Floats) -> Complexes:
        nonlocal solutions
        solutions += 1
        progress.report(solutions / (solutions + counts[:-1].prod()))
        with progress.listening(None):
            return solve(dict(zip(moves, map(float, values), strict=True)), heights_m)

    columns: dict[tuple[float, ...], Complexes] = {}
    while True:
        axes = [np.linspace(*each) for each in zip(low, high, counts, strict=True)]
        keys = list(itertools.product(*(each.round(9) for each in axes[:-1]), counts[-1:]))
        columns = {key: columns[key] if key in columns else counted(key[:-1], axes[-1]) for key in keys}
        field, misses = _read(axes, np.reshape([columns[key] for key in keys], counts), points)
        doubtful = np.flatnonzero(misses.any(axis=0))
        axis = misses.sum(axis=1).argmax()
        finer = np.where(np.arange(counts.size) == axis, 2 * counts - 1, counts)
        cost = finer[:-1].prod() - len(keys) * (axis < len(moves))
        too_fine = finer[-1] > _MAX_RX_NODES or finer.prod() > _MAX_NODES or solutions + cost > most_solutions
        if too_fine or cost >= doubtful.size:
            break
        counts = finer

    if 2 * doubtful.size > instants:  # the rest have passed by chance
        doubtful = np.arange(instants)
    if solutions + doubtful.size > most_solutions:
        return MovingField(field, solutions, doubtful.size)
    for instant in doubtful:
        field[instant] = counted(points[instant, 0, :-1], rx_m[instant])
    return MovingField(field, solutions, 0)


def _read(axes: list[Floats], nodes: Complexes, points: Floats) -> tuple[Complexes, np.ndarray]:
    """The field at the points, and on (axis, instant) whether that axis is too coarse for the instant."""
    known = np.nan_to_num(nodes)
    field = _interpolated(axes, known, points, _DEGREE)
    blank = _interpolated(axes, np.isnan(nodes).astype(float), points, 1)
    all_blank = np.isclose(blank, 1)
    allowed = _TOLERANCE * np.maximum(np.abs(field), _FADE_LEVEL * np.sqrt(np.mean(np.abs(field) ** 2)))
    misses = np.zeros((len(axes), len(points)), dtype=bool)
    for index in np.flatnonzero(np.array(nodes.shape) > 1):
        coarse_axes = [axis[:: 1 + (other == index)] for other, axis in enumerate(axes)]
        coarse = _interpolated(
            coarse_axes, known.take(range(0, nodes.shape[index], 2), index), points, _DEGREE
        )
        astray = (np.abs(coarse - field) > allowed) | (blank > 0)
        misses[index] = (astray & ~all_blank).any(axis=1)
    return np.where(blank > 0.5, np.nan, field), misses


def _interpolated(axes: list[Floats], values: np.ndarray, points: Floats, degree: int) -> np.ndarray:
    """By a tensor product of splines, over the axes that have more than one node."""
    moving = [index for index, axis in enumerate(axes) if axis.size > 1]
    if not moving:
        return np.full(points.shape[:-1], values.item())
    weights, knots, degrees = values.squeeze(), [], []
    for place, index in enumerate(moving):
        spline = make_interp_spline(axes[index], weights, min(degree, axes[index].size - 1), axis=place)
        weights = np.moveaxis(spline.c, 0, place)
        knots.append(spline.t)
        degrees.append(spline.k)
    return NdBSpline(tuple(knots), weights, tuple(degrees))(points[..., moving])
