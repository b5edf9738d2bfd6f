"""Eigenrays in layered air: the ray equations by DOP853, and Brent's method on the launch angle."""

from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from benchmarks.reference.air import ROUGHNESS_M, ReferenceAir, Tables, air_of

_FAN_RAYS = 641
#: In radians: what the fan allows for refraction, and the step of the difference that gives the spreading.
_BENDING, _TUBE = 0.004, 2e-9
#: A root that misses by more than this is a jump in the fan, not a ray.
_MISS_M = 1e-3
#: A longer step could dip beneath the sea and return without an event.
_LONGEST_STEP_M = 200.0


def ray_rows(case: Tables, range_m: float) -> list[tuple[float, float, int, float, float]]:
    """Range, launch angle in degrees, bounces, spreading in dB and optical excess of each eigenray."""
    air, tx_m, rx_m = air_of(case["atmosphere"]), case["link"]["tx_height_m"], case["link"]["rx_height_m"]
    angles = ((tx_m + rx_m) / range_m + _BENDING) * np.linspace(-1, 1, _FAN_RAYS)
    if duct_m := case["atmosphere"].get("duct_height_m", 0):
        # Rays crowd exponentially about the two that skim the duct's top.
        critical = np.arccos(air.refractive_index(duct_m - ROUGHNESS_M) / air.refractive_index(tx_m))
        near = critical + np.outer([-1, 1], np.geomspace(1e-8, 1e-3, 16)).ravel()
        angles = np.sort(np.concatenate([angles, near, -near]))

    def miss(angle: float) -> float:
        return _shoot(air, tx_m, angle, range_m)[0] - rx_m

    misses, rows = np.array([miss(angle) for angle in angles]), []
    for i in np.flatnonzero(misses[:-1] * misses[1:] < 0):
        angle = brentq(miss, angles[i], angles[i + 1], xtol=1e-15)
        height_m, excess_m, bounces = _shoot(air, tx_m, angle, range_m)
        if abs(height_m - rx_m) <= _MISS_M:
            width_m = abs(miss(angle + _TUBE) - miss(angle - _TUBE)) / (2 * _TUBE)
            rows.append((range_m, np.degrees(angle), bounces, 10 * np.log10(range_m / width_m), excess_m))
    return rows


def _shoot(air: ReferenceAir, tx_m: float, angle: float, range_m: float) -> tuple[float, float, int]:
    """A ray's height, its optical path less m(tx) × range, and its bounces."""
    tx_index = air.refractive_index(tx_m)
    p = tx_index * np.cos(angle)

    def rates(_: float, state: np.ndarray) -> list[float]:
        z, q = max(state[0], -ROUGHNESS_M / 2), state[1]
        return [q / p, air.refractive_index(z) * 1e-6 * air.gradient(z) / p, q**2 / p]

    sea: Any = lambda _, state: state[0]  # noqa: E731
    sea.terminal, sea.direction = True, -1
    x, state, bounces = 0.0, [tx_m, tx_index * np.sin(angle), 0.0], 0
    while True:
        run = solve_ivp(
            rates, (x, range_m), state, "DOP853", events=sea, rtol=1e-12, atol=1e-15, max_step=_LONGEST_STEP_M
        )
        x, (height_m, q, path_m) = run.t[-1], run.y[:, -1]
        if run.status == 0:
            return height_m, path_m - 2 * tx_index * np.sin(angle / 2) ** 2 * range_m, bounces
        state, bounces = [0.0, -q, path_m], bounces + 1
