"""For each of many paths over one profile, the point with the highest score."""

from collections.abc import Callable

import numpy as np

from seapath import progress
from seapath.arrays import Floats

#: Takes indices of points and of paths, which broadcast together.
Score = Callable[[np.ndarray, np.ndarray], Floats]
#: Scores worked out at once: few enough to stay in the processor's cache.
_BATCH = 60_000


class UpperHull:
    """The upper convex hull of every beginning of a profile, without its point 0.

    Horizons lie on it, so each takes a bisection in place of a pass over the whole profile.
    """

    def __init__(self, x: Floats, y: Floats) -> None:
        xs, ys = x.tolist(), y.tolist()
        previous = [0, 1]
        for new in range(2, len(xs)):
            top = new - 1
            while top > 1:
                under = previous[top]
                if (ys[top] - ys[under]) * (xs[new] - xs[under]) > (ys[new] - ys[under]) * (
                    xs[top] - xs[under]
                ):
                    break
                top = under
            previous.append(top)
        #: The corner that lies 1, 2, 4, … corners before each point.
        self._jumps = [np.array(previous)]
        while self._jumps[-1].max() > 1:
            self._jumps.append(self._jumps[-1][self._jumps[-1]])

    def best(self, score: Score, last: np.ndarray) -> np.ndarray:
        """The best of the points 1 to `last`, for a score that has one peak along the hull."""
        paths, previous = np.arange(last.size), self._jumps[0]

        def peak_is_before(point: np.ndarray) -> np.ndarray:
            return score(previous[point], paths) > score(point, paths)

        point = last
        for jump in reversed(self._jumps):
            point = np.where(peak_is_before(jump[point]), jump[point], point)
        return np.where(peak_is_before(point), previous[point], point)


def best_of_all(score: Score, first: np.ndarray, last: np.ndarray) -> np.ndarray:
    """The best of the points `first` to `last`, by trying each. Of equals, the last."""
    best = last.copy()
    open_paths = np.flatnonzero(first < last)
    rows = max(_BATCH // int(last.max()), 1)
    for start in range(0, open_paths.size, rows):
        progress.report(start / open_paths.size)
        paths = open_paths[start : start + rows, None]
        points = np.arange(last[paths].max(), first[paths].min() - 1, -1)
        with np.errstate(divide="ignore", invalid="ignore"):  # at points past a path's end
            scores = score(points, paths)
        scores[(points < first[paths]) | (points > last[paths])] = -np.inf
        best[paths[:, 0]] = points[scores.argmax(axis=1)]
    return best
