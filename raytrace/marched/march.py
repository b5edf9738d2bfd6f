"""Integrate the ray equations for many rays at once, each with its own step.

The state is range x, ζ = ln(z + z0), q = m sin θ and the optical excess, against a time t for which
dx = p (z + z0) dt. In these the logarithm of an evaporation duct is a steady force. Steps land on every kink.

A launch angle with a tiny imaginary part carries the derivative of everything with respect to that angle,
through bounces and kinks too, and so gives the width of the ray's tube.
"""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import RK45

from raytrace.marched.medium import Medium
from raytrace.paths import Paths
from seapath import progress
from seapath.arrays import Floats
from seapath.atmosphere.profile import ROUGHNESS_LENGTH_M
from seapath.errors import TooLargeError

#: Of one ray. An antenna 2 m up in a 20 m duct needs 4,000 to reach 500 km.
MOST_STEPS = 20_000
#: The step in ζ at _USUAL_HEIGHT_M, which holds launch angles to about 1e-6 of themselves. Its error is
#: of sixth order and in proportion to height, so steps grow toward the sea.
_STEP, _USUAL_HEIGHT_M = 0.5, 10.0
_LONGEST_STEP_M = 5000.0
#: Within this share of a step from a boundary, a straight line reaches it to about 1e-7.
_LANDED = 1e-3
#: A step ends at a turning point further off than this share of it, so that no graze goes unseen.
_NEAR_TURN = 0.2
#: On a ridge of M a flatter ray would swing endlessly; this one stays within a centimetre.
_LEAST_RIDGE_ANGLE = 5e-5
_IMAGINARY_STEP = 1e-30
_TINY = 1e-100
_FLOOR, _ROOF, _WATCHED, _SLAB_END = range(4)

CROSSING = np.dtype(
    [
        ("ray", int),
        ("bounces", int),
        ("caustics", int),
        ("range_m", float),
        ("arrival", float),
        ("slowness", float),
        ("excess_m", float),
        ("width_m", float),  # dz/dθ at constant range
    ]
)


@dataclass(frozen=True)
class Marched:
    paths: Paths
    crossings: np.ndarray  # of the watched height


def march(medium: Medium, tx_m: float, angles: Floats, watched_m: float, ceiling_m: float) -> Marched:
    """Follow rays to the end of the medium, or until they climb to `ceiling_m`."""
    front = _Front(medium, tx_m, angles, watched_m)
    knots, crossings = [front.knots(np.arange(angles.size))], [np.empty(0, CROSSING)]
    end_m, unavoidable = medium.end_m[-1], 2 * np.bincount(medium.slab).max() + MOST_STEPS // 50
    for step in range(MOST_STEPS + 1):
        settled, boundary = front.advance()
        crossings.append(front.crossings(np.flatnonzero(boundary == _WATCHED)))
        finished = front.pass_through(boundary)
        knots.append(front.knots(np.flatnonzero(settled)))
        front.keep(~(finished | (settled & (front.height_m() >= ceiling_m) & (front.state[2].real > 0))))
        if not front.ray.size:
            break
        done = front.state[0].real.min() / end_m
        progress.report(done)
        if step > max(min(unavoidable, MOST_STEPS - 1), done * MOST_STEPS):
            raise TooLargeError(
                f"Marched rays would need over {MOST_STEPS:,} steps for their bounces and layers. "
                "Reduce range.stop_km, or thin the profiles."
            )
    ray, *values = np.hstack(knots)
    order = np.argsort(ray, kind="stable")
    return Marched(Paths(ray[order].astype(int), *(v[order] for v in values)), np.concatenate(crossings))


class _Front:
    """The rays that are still on their way."""

    def __init__(self, medium: Medium, tx_m: float, angles: Floats, watched_m: float) -> None:
        self.medium, self.watched_m = medium, watched_m
        self.ray = np.arange(angles.size)
        self.bounces, self.caustics = np.zeros((2, angles.size), dtype=int)
        self.side = np.full(angles.size, 1.0 if tx_m > watched_m else -1.0)
        self.tile = medium.tile(np.zeros(angles.size), np.full(angles.size, tx_m))

        tile, log_height = self.tile[0], np.log(tx_m + ROUGHNESS_LENGTH_M)
        self.tx_index = 1 + medium.origin[2:, tile] @ (1, tx_m, log_height)
        beneath, above = medium.origin[3:, [tile - 1, tile]].T @ (1, 1 / tx_m)
        if np.isclose(medium.origin[0, tile], tx_m) and beneath > 0 > above:
            angles = np.copysign(np.maximum(np.abs(angles), _LEAST_RIDGE_ANGLE), angles)
        self.state = np.zeros((4, angles.size), dtype=complex)
        self.state[1], self.state[2] = log_height, self.tx_index * np.sin(angles + 1j * _IMAGINARY_STEP)
        self._look_around()

    def _look_around(self) -> None:
        self.origin, self.rate = self.medium.origin[:, self.tile], self.medium.rate[:, self.tile]
        self.velocity = self._velocity(self.state)

    def _velocity(self, state: np.ndarray) -> np.ndarray:
        x, log_height, q, _ = state
        offset, slope, log_weight = self.origin[2:] + self.rate[2:] * x
        height = np.exp(log_height)
        m = 1 + offset + slope * (height - ROUGHNESS_LENGTH_M) + log_weight * log_height
        p = np.sqrt(m * m - q * q)
        return np.array(
            [p * height, q, m * (slope * height + log_weight), (m * m - self.tx_index * p) * height]
        )

    def height_m(self) -> Floats:
        return np.exp(self.state[1].real) - ROUGHNESS_LENGTH_M

    def _usual_step(self) -> Floats:
        (x, log_height, q, _), (speed, _, force, _) = self.state.real, self.velocity.real
        height = np.exp(log_height)
        stiffness = np.abs(force) + np.abs(self.origin[3] + self.rate[3] * x) * height
        log_step = _STEP * np.maximum(_USUAL_HEIGHT_M / height, 1) ** (1 / 6)
        return ((q * q + 2 * stiffness) / log_step**2 + (speed / _LONGEST_STEP_M) ** 2) ** -0.5

    def _boundaries(
        self, state: np.ndarray, velocity: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The gap to each of the four boundaries, and the speed and acceleration toward it."""
        (x, log_height, _, _), (speed, q, force, _) = state, velocity
        edge = self.origin[:2] + self.rate[:2] * x + ROUGHNESS_LENGTH_M
        (floor, roof), (floor_speed, roof_speed) = np.log(edge), self.rate[:2] * speed / edge
        watched, side = np.log(self.watched_m + ROUGHNESS_LENGTH_M), self.side
        return (
            np.array(
                [
                    log_height - floor,
                    roof - log_height,
                    side * (log_height - watched),
                    self.medium.end_m[self.tile] - x,
                ]
            ),
            np.array([floor_speed - q, q - roof_speed, -side * q, speed]),
            np.array([floor_speed * q - force, force - roof_speed * q, -side * force, speed * q]),
        )

    def _time_to_boundaries(self) -> Floats:
        """By a parabola. It is negative for a ray that has overshot."""
        gap, speed, acceleration = self._boundaries(self.state.real, self.velocity.real)
        gap = np.where(speed > 0, gap, np.maximum(gap, 0))
        square = speed**2 + 2 * acceleration * gap
        root = np.sqrt(np.maximum(square, 0))
        time = np.full(gap.shape, np.inf)
        np.divide(2 * gap, speed + root, out=time, where=(speed > 0) & (square >= 0) | (gap < 0))
        return np.divide(root - speed, acceleration, out=time, where=(speed <= 0) & (acceleration > 0))

    def advance(self) -> tuple[np.ndarray, np.ndarray]:
        """Take a step. Gives which rays have not overshot, and the boundary each has landed on, or −1."""
        usual, q, force = self._usual_step(), self.state[2].real, self.velocity[2].real
        turn = -q / np.where(force == 0, _TINY, force)
        step = np.where(turn > _NEAR_TURN * usual, np.minimum(turn, usual), usual)
        step = np.minimum(step, self._time_to_boundaries().min(axis=0))

        stages = np.empty((RK45.n_stages, *self.state.shape), dtype=complex)
        flat, stages[0] = stages.reshape(RK45.n_stages, -1).view(float), self.velocity

        def moved(weights: Floats) -> np.ndarray:
            return self.state + step * (weights @ flat[: weights.size]).view(complex).reshape(
                self.state.shape
            )

        for stage in range(1, RK45.n_stages):
            stages[stage] = self._velocity(moved(RK45.A[stage, :stage]))
        self.state = moved(RK45.B)
        self.velocity = self._velocity(self.state)
        touched = self._width_m() * (-1.0) ** (self.bounces + self.caustics) < 0
        self.caustics += touched * np.where(step < 0, -1, 1)

        time = self._time_to_boundaries()
        boundary, soonest = time.argmin(axis=0), time.min(axis=0)
        landed = np.abs(soonest) < _LANDED * usual
        gap, speed, _ = self._boundaries(self.state, self.velocity)
        at = boundary, np.arange(boundary.size)
        landed &= np.abs(gap[at].real) < 2 * _LANDED * usual * speed[at].real
        self.state += self.velocity * np.divide(gap[at], speed[at], out=np.zeros_like(gap[at]), where=landed)
        return landed | (soonest > 0), np.where(landed, boundary, -1)

    def pass_through(self, boundary: np.ndarray) -> np.ndarray:
        """Bounce, or enter the next tile. Gives the rays that have reached the end of the medium."""
        bouncing = (boundary == _FLOOR) & (self.origin[0] == 0)
        self.state[2, bouncing] *= -1
        self.bounces += bouncing
        self.side[boundary == _WATCHED] *= -1
        self.tile += (boundary == _ROOF).astype(int) - ((boundary == _FLOOR) & ~bouncing)
        next_slab = self.medium.slab[self.tile] + 1
        finished = (boundary == _SLAB_END) & (next_slab > self.medium.slab[-1])
        onward = (boundary == _SLAB_END) & ~finished
        self.tile[onward] = self.medium.tile(next_slab[onward], self.height_m()[onward])
        self._look_around()
        self.bouncing = bouncing
        return finished

    def keep(self, chosen: np.ndarray) -> None:
        if not chosen.all():
            for name in ("ray", "bounces", "caustics", "side", "tile", "state", "origin", "rate", "velocity"):
                setattr(self, name, getattr(self, name).compress(chosen, axis=-1))

    def _slope(self) -> Floats:
        return self.state[2].real * np.exp(self.state[1].real) / self.velocity[0].real

    def _width_m(self) -> Floats:
        x, log_height = self.state[:2]
        return (np.exp(log_height.real) * log_height.imag - self._slope() * x.imag) / _IMAGINARY_STEP

    bouncing: np.ndarray | bool = False

    def knots(self, chosen: np.ndarray) -> Floats:
        height_m = np.where(self.bouncing, 0, self.height_m())
        return np.array([self.ray, self.state[0].real, height_m, self._slope()])[:, chosen]

    def crossings(self, chosen: np.ndarray) -> np.ndarray:
        found = np.empty(chosen.size, CROSSING)
        if chosen.size:
            x, log_height, q, excess_m = self.state.real
            p = self._velocity(self.state.real)[0] / np.exp(log_height)
            values = self.ray, self.bounces, self.caustics, x, np.arctan2(q, p), p - self.tx_index, excess_m
            for name, each in zip(
                CROSSING.names or (), (*values, -q / p * self.state[0].imag / _IMAGINARY_STEP), strict=True
            ):
                found[name] = each[chosen]
        return found
