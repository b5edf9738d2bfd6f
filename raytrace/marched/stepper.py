"""Step the ray equations for many rays at once, each with a step of its own that lands on every kink.

The state is range x, ζ = ln(z + datum), q = m sin θ and the optical excess, against a time t for which
dx = p (z + datum) dt. In these the logarithm of an evaporation duct is a steady force.

Each launch angle has a tiny imaginary part. It carries the derivative of the state with respect to that
angle, through bounces and kinks too, and so gives the width of the ray's tube (Squire and Trapp, 1998).
"""

import numpy as np

from raytrace.marched.medium import TiledAtmosphere
from seapath.arrays import Complexes, Floats

FLOOR, ROOF, RECEIVER, SLAB_END = range(4)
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

#: Dormand and Prince's (1980) fifth-order rule: the weights that lead to each stage, and last to the result.
_WEIGHTS = (
    (1 / 5,),
    (3 / 40, 9 / 40),
    (44 / 45, -56 / 15, 32 / 9),
    (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729),
    (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656),
    (35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84),
)
#: The step in ζ at _DEFAULT_HEIGHT_M, which holds launch angles to about 1e-6 of themselves. Its error is
#: of sixth order and in proportion to height, so steps grow toward the sea.
_STEP, _DEFAULT_HEIGHT_M = 0.5, 10.0
LONGEST_STEP_M = 5000.0
#: Within this share of a step from a boundary, a straight line reaches it to about 1e-8.
_LANDED = 2e-4
#: A step ends at a turning point further off than this share of it, so that no graze goes unseen.
_NEAR_TURN = 0.2
#: On a ridge of M a flatter ray would swing endlessly; this one stays within a centimetre.
_LEAST_RIDGE_ANGLE = 5e-5
#: A ray launched level on a kink would be heading into neither layer.
_LEAST_ANGLE = 1e-13
_IMAGINARY_STEP = 1e-30


class RayStepper:
    """The rays that are still on their way. They note where they cross the receiver's height."""

    _PER_RAY = (
        "ray",
        "bounces",
        "caustics",
        "side",
        "tile",
        "datum_m",
        "state",
        "origin",
        "rate",
        "velocity",
    )

    velocity: Complexes

    def __init__(self, medium: TiledAtmosphere, tx_m: float, angles: Floats, rx_m: float) -> None:
        self.medium, self.rx_m = medium, rx_m
        self.ray = np.arange(angles.size)
        self.bounces, self.caustics = np.zeros((2, angles.size), dtype=int)
        self.side = np.full(angles.size, 1.0 if tx_m > rx_m else -1.0)
        self.tile = medium.tile(np.zeros(angles.size), np.full(angles.size, tx_m))
        self.datum_m = medium.datum_m[self.tile]

        tile, log_height = self.tile[0], np.log(tx_m + self.datum_m[0])
        self.tx_index = 1 + medium.origin[2:, tile] @ (1, tx_m, log_height)
        beneath, above = medium.origin[3:, [tile - 1, tile]].T @ (1, 1 / tx_m)
        on_ridge = np.isclose(medium.origin[0, tile], tx_m) and beneath > 0 > above
        angles = np.copysign(
            np.maximum(np.abs(angles), _LEAST_RIDGE_ANGLE if on_ridge else _LEAST_ANGLE), angles
        )
        self.state = np.zeros((4, angles.size), dtype=complex)
        self.state[1], self.state[2] = log_height, self.tx_index * np.sin(angles + 1j * _IMAGINARY_STEP)
        self._enter_tiles()

    @property
    def range_m(self) -> Floats:
        return self.state[0].real

    @property
    def height_m(self) -> Floats:
        return np.exp(self.state[1].real) - self.datum_m

    @property
    def slope(self) -> Floats:
        return self.state[2].real * np.exp(self.state[1].real) / self.velocity[0].real

    @property
    def width_m(self) -> Floats:
        x, log_height = self.state[:2]
        return (np.exp(log_height.real) * log_height.imag - self.slope * x.imag) / _IMAGINARY_STEP

    def advance(self) -> tuple[np.ndarray, np.ndarray]:
        """Take a step. Gives which rays have not overshot, and the boundary each has landed on, or −1."""
        usual, q, force = self._usual_step(), self.state[2].real, self.velocity[2].real
        to_turn = np.divide(-q, force, out=usual.copy(), where=force != 0)
        step = np.where(to_turn > _NEAR_TURN * usual, np.minimum(to_turn, usual), usual)
        step = np.minimum(step, _time_to_close(*self._gaps(self.state.real, self.velocity.real)).min(axis=0))

        start, stages = self.state, np.empty((len(_WEIGHTS), *self.state.shape), dtype=complex)
        for stage, weights in enumerate(_WEIGHTS):
            stages[stage] = self.velocity
            mean = weights @ stages[: stage + 1].reshape(stage + 1, -1).view(float)
            self.state = start + step * mean.view(complex).reshape(start.shape)
            self.velocity = self._velocity()
        # The tube turns inside out at each bounce and each caustic.
        touched = (self.width_m < 0) != (self.bounces + self.caustics) % 2
        self.caustics += touched * np.sign(step).astype(int)

        gap, speed, acceleration = self._gaps(self.state, self.velocity)
        time = _time_to_close(gap.real, speed.real, acceleration.real)
        boundary = time.argmin(axis=0)
        gap, speed, time = (each[boundary, np.arange(boundary.size)] for each in (gap, speed, time))
        landed = np.abs(gap.real) < _LANDED * usual * speed.real
        self.state += self.velocity * np.divide(gap, speed, out=np.zeros_like(gap), where=landed)
        return landed | (time > 0), np.where(landed, boundary, -1)

    def pass_through(self, boundary: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Bounce, or enter the next tile. Gives the rays that bounce, and those at the end of the medium."""
        bouncing = (boundary == FLOOR) & (self.origin[0] == 0)
        self.state[2, bouncing] *= -1
        self.bounces += bouncing
        self.side[boundary == RECEIVER] *= -1
        self.tile += (boundary == ROOF).astype(int) - ((boundary == FLOOR) & ~bouncing)
        next_slab = self.medium.slab[self.tile] + 1
        finished = (boundary == SLAB_END) & (next_slab > self.medium.slab[-1])
        onward = (boundary == SLAB_END) & ~finished
        self.tile[onward] = self.medium.tile(next_slab[onward], self.height_m[onward])
        self._enter_tiles()
        return bouncing, finished

    def keep(self, chosen: np.ndarray) -> None:
        if not chosen.all():
            for name in self._PER_RAY:
                setattr(self, name, getattr(self, name).compress(chosen, axis=-1))

    def knots(self, bounced: np.ndarray | bool = False) -> Floats:
        """The fields of `Paths`, as rows."""
        excess = self.state[3].real, self.velocity[3].real / self.velocity[0].real
        height_m = np.where(bounced, 0, self.height_m)
        return np.array([self.ray, self.range_m, height_m, self.slope, *excess, self.caustics])

    def crossings(self, chosen: np.ndarray) -> np.ndarray:
        (x, log_height, q, excess_m), speed = self.state.real, self.velocity[0].real
        p = speed / np.exp(log_height)
        values = self.ray, self.bounces, self.caustics, x, np.arctan2(q, p), p - self.tx_index, excess_m
        found = np.empty(np.count_nonzero(chosen), CROSSING)
        for name, each in zip(CROSSING.names or (), (*values, self.width_m), strict=True):
            found[name] = each[chosen]
        return found

    def _enter_tiles(self) -> None:
        before_m, self.datum_m = self.datum_m, self.medium.datum_m[self.tile]
        if (before_m != self.datum_m).any():
            self.state[1] = np.log(np.exp(self.state[1]) + (self.datum_m - before_m))
        self.origin, self.rate = self.medium.origin[:, self.tile], self.medium.rate[:, self.tile]
        self.velocity = self._velocity()

    def _velocity(self) -> Complexes:
        x, log_height, q, _ = self.state
        offset, slope, log_weight = self.origin[2:] + self.rate[2:] * x
        height = np.exp(log_height)
        m = 1 + offset + slope * (height - self.datum_m) + log_weight * log_height
        p = np.sqrt(m * m - q * q)
        force = m * (slope * height + log_weight)
        return np.array([p * height, q, force, (m * m - self.tx_index * p) * height])

    def _usual_step(self) -> Floats:
        (x, log_height, q, _), (speed, _, force, _) = self.state.real, self.velocity.real
        height = np.exp(log_height)
        stiffness = np.abs(force) + np.abs(self.origin[3] + self.rate[3] * x) * height
        log_step = _STEP * np.maximum(_DEFAULT_HEIGHT_M / height, 1) ** (1 / 6)
        return ((q * q + 2 * stiffness) / log_step**2 + (speed / LONGEST_STEP_M) ** 2) ** -0.5

    def _gaps(self, state: np.ndarray, velocity: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The gap to each of the four boundaries, and the speed and acceleration toward it."""
        (x, log_height, _, _), (speed, q, force, _), side = state, velocity, self.side
        edge = self.origin[:2] + self.rate[:2] * x + self.datum_m
        (floor, roof), (floor_speed, roof_speed) = np.log(edge), self.rate[:2] * speed / edge
        receiver, end_m = np.log(self.rx_m + self.datum_m), self.medium.end_m[self.tile]
        return (
            np.array([log_height - floor, roof - log_height, side * (log_height - receiver), end_m - x]),
            np.array([floor_speed - q, q - roof_speed, -side * q, speed]),
            np.array([floor_speed * q - force, force - roof_speed * q, -side * force, speed * q]),
        )


def _time_to_close(gap: Floats, speed: Floats, acceleration: Floats) -> Floats:
    """Infinite for a gap that never closes, and negative for one that has been overshot."""
    gap = np.where(speed > 0, gap, np.maximum(gap, 0))
    square = speed**2 + 2 * acceleration * gap
    root = np.sqrt(np.maximum(square, 0))
    time = np.full(gap.shape, np.inf)
    np.divide(2 * gap, speed + root, out=time, where=(speed > 0) & (square >= 0) | (gap < 0))
    return np.divide(root - speed, acceleration, out=time, where=(speed <= 0) & (acceleration > 0))
