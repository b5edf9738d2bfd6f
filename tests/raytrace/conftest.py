import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from seapath import Scenario
from seapath.atmosphere.profile import ROUGHNESS_LENGTH_M


@pytest.fixture(scope="session")
def link():
    """Builds a scenario with an isotropic antenna. One range is given as `km=5`, many as `km=(5, 60)`."""

    def build(tx, rx, atmosphere, km=(5, 60), step_m=100, ghz=4.5, **tables):
        start, stop = np.broadcast_to(km, 2).tolist()
        return Scenario.from_dict(
            {
                "link": {"tx_height_m": tx, "rx_height_m": rx, "frequency_ghz": ghz},
                "range": {"start_km": start, "stop_km": stop, "step_m": step_m},
                "antenna": {"pattern": "isotropic"},
                "atmosphere": atmosphere,
                **tables,
            }
        )

    return build


@pytest.fixture(scope="session")
def shoot():
    return _shoot


def _shoot(scenario, angle, stop_m):
    """Integrate one ray in layered air by DOP853, a layer at a time.

    Gives its height, q, optical excess and bounces at `stop_m`, and the range and bounces at each crossing
    of the receiver's height.
    """
    profile, tx_m = scenario.atmosphere.profile(), scenario.link.tx_height_m
    bases, layer = np.append(profile.bases_m, np.inf), int(profile.layer_at(tx_m))
    layer -= tx_m == bases[layer] and angle < 0
    index = 1 + 1e-6 * float(profile.m_units(tx_m))
    p, lag = index * math.cos(angle), 2 * index * math.sin(angle / 2) ** 2

    def rates(_, state):
        z, q, _ = state
        gradient = profile.slope[layer] + profile.log_weight[layer] / (max(z, -1e-4) + ROUGHNESS_LENGTH_M)
        return q / p, 1e-6 * gradient * math.hypot(p, q) / p, q * q / p - lag

    def event(row, value, direction):
        def passes(_, state):
            return state[row] - value

        passes.terminal, passes.direction = bool(direction), direction
        return passes

    def run(end_m, events):
        options = {"rtol": 1e-11, "atol": (1e-12, 1e-16, 1e-11), "first_step": min(1e-3, end_m - x)}
        return solve_ivp(rates, (x, end_m), state, "DOP853", events=events, **options)

    x, state, bounces, crossings = 0.0, [tx_m, index * math.sin(angle), 0.0], 0, []
    while x < stop_m:
        heights = [
            event(0, bases[layer], -1),
            event(0, bases[layer + 1], 1),
            event(0, scenario.link.rx_height_m, 0),
        ]
        # One long step can cross a height and come back unseen, so each run ends at the turning point.
        turning_m = run(stop_m, [*heights, event(1, 0, -math.copysign(1, state[1]))]).t[-1]
        leg = run(min(turning_m + 1e-6, stop_m), heights)
        crossings += [(range_m, bounces) for range_m in leg.t_events[2]]
        x, state = leg.t[-1], leg.y[:, -1].tolist()
        if leg.t_events[0].size and layer == 0:
            state[1], bounces = -state[1], bounces + 1
        else:
            layer += leg.t_events[1].size - leg.t_events[0].size
    return *state, bounces, crossings
