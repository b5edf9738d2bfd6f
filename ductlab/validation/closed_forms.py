"""Three problems with an answer in closed form, each as a scenario and its propagation factor in dB."""

import itertools

import numpy as np
from scipy.special import ai_zeros, airy, erfc

from seapath import Scenario
from seapath.arrays import Floats
from seapath.results import amplitude_db

#: Uniform M is a flat Earth. It reaches far above anything that could bend back to the receiver.
_FLAT = {"kind": "table", "height_m": [0, 5000], "m_units": [330, 330]}
#: From three quarters of the way to the horizon, further modes are below the rounding of the sum.
_AIRY_MODES = 60


def flat_earth() -> Scenario:
    return Scenario.from_dict(
        {
            "link": {"frequency_ghz": 3, "tx_height_m": 30, "rx_height_m": 20},
            "range": {"start_km": 3, "stop_km": 20, "step_m": 50},
            "antenna": {"pattern": "isotropic"},
            "atmosphere": _FLAT,
        }
    )


def two_rays_db(scenario: Scenario) -> Floats:
    """The transmitter and its image in a flat sea."""
    link, ranges = scenario.link, scenario.range.ranges_m
    field = np.zeros(ranges.size, dtype=complex)
    for side in (1, -1):
        climb = side * link.rx_height_m - link.tx_height_m
        path = np.hypot(ranges, climb)
        # The receiver sees the direct wave come from the opposite elevation, and the reflected from the same.
        beams = scenario.antenna.amplitude(climb / path) * scenario.rx_antenna.amplitude(-side * climb / path)
        wave = beams * np.exp(1j * _wavenumber(scenario) * path)
        field += wave * ranges / path * (1 if side > 0 else scenario.surface.reflection(-climb / path))
    return amplitude_db(field)


def smooth_sphere() -> Scenario:
    return Scenario.from_dict(
        {
            "link": {"frequency_ghz": 1, "tx_height_m": 30, "rx_height_m": 20},
            "range": {"start_km": 30, "stop_km": 110, "step_m": 200},
            "antenna": {"pattern": "isotropic"},
            "atmosphere": {"kind": "standard"},
        }
    )


def airy_modes_db(scenario: Scenario) -> Floats:
    """Fock's series for an isotropic, horizontally polarised source over a conductor, with M linear.

    F = 2 √(πx) |Σ exp(i x t) w(t − y₁) w(t − y₂) / w′(t)²|, over the zeros t of w(t) = Ai(t exp(2πi/3)).
    """
    link, wavenumber = scenario.link, _wavenumber(scenario)
    gradient = 1e-6 * float(scenario.atmosphere.profile().gradient(0.0))
    height_scale_m = (2 * wavenumber * link.wavenumber * gradient) ** (-1 / 3)
    x = scenario.range.ranges_m / (2 * wavenumber * height_scale_m**2)
    zeros, _, _, slopes = ai_zeros(_AIRY_MODES)
    turn = np.exp(2j * np.pi / 3)
    tx_gain, rx_gain = (
        airy(zeros - turn * height / height_scale_m)[0] / slopes
        for height in (link.tx_height_m, link.rx_height_m)
    )
    return amplitude_db(
        2 * np.sqrt(np.pi * x) * (np.exp(1j * np.outer(x, zeros / turn)) @ (tx_gain * rx_gain))
    )


def knife_edge() -> Scenario:
    """The direct path's ν falls from 3 at the first range to −2 at the last."""
    return Scenario.from_dict(
        {
            "link": {"frequency_ghz": 3, "tx_height_m": 120, "rx_height_m": 40},
            "range": {"start_km": 10.58, "stop_km": 37, "step_m": 50},
            "antenna": {"pattern": "isotropic"},
            "atmosphere": _FLAT,
            "terrain": {"kind": "edges", "range_km": [10], "height_m": [60]},
        }
    )


def fresnel_edge_db(scenario: Scenario) -> Floats:
    """Behind one edge on a flat conductor: a Fresnel integral for each antenna's image and for itself."""
    link, ranges, wavenumber = scenario.link, scenario.range.ranges_m, _wavenumber(scenario)
    (edge_range,), (edge_height,) = scenario.terrain.points_m
    field = np.zeros(ranges.size, dtype=complex)
    for tx_side, rx_side in itertools.product((1, -1), repeat=2):
        tx, rx = tx_side * link.tx_height_m, rx_side * link.rx_height_m
        path = np.hypot(ranges, rx - tx)
        detour = (
            np.hypot(edge_range, edge_height - tx) + np.hypot(ranges - edge_range, edge_height - rx) - path
        )
        blocked = np.sign(edge_height - tx - (rx - tx) * edge_range / ranges)
        passed = erfc(blocked * np.sqrt(-1j * wavenumber * np.abs(detour))) / 2
        field += tx_side * rx_side * passed * np.exp(1j * wavenumber * path)
    return amplitude_db(field)


def _wavenumber(scenario: Scenario) -> float:
    """In the air at the surface."""
    return scenario.link.wavenumber * (1 + 1e-6 * scenario.atmosphere.profile().surface_m_units)
