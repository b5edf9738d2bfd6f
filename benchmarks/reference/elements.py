"""The field in layered air: spectral elements in height under a complex-stretched top, exact steps in range.

The matrices are dense, so frequency times height must be modest.
"""

from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre
from scipy.constants import epsilon_0
from scipy.linalg import expm, solve

from benchmarks.reference.air import (
    STANDARD_SLOPE,
    ReferenceAir,
    Tables,
    air_of,
    aperture,
    factor_table,
    vacuum_wavenumber,
    waist_m,
)

#: An element spans no more than this many radians of the steepest wave, or this many metres.
_ELEMENT_RAD, _LARGEST_ELEMENT_M = 12.0, 10.0
#: The top turns this far into the complex plane, for this many Airy heights, in elements that grow so.
_STRETCH_RAD, _STRETCH_AIRY_HEIGHTS, _STRETCH_GROWTH = np.pi / 5, 14, 1.25


def wave_table(case: Tables, order: int) -> np.ndarray:
    link, sea, span, air = case["link"], case["sea"], case["range"], air_of(case["atmosphere"])
    k0 = vacuum_wavenumber(case)
    k = k0 * air.refractive_index(link["tx_height_m"])
    stiffness, mass, z = _assembled(_edges(case, air, k), order)

    vertical = link["polarization"] == "vertical"
    if sea["kind"] == "water":  # Leontovich's impedance condition
        loss = sea["conductivity_s_per_m"] / (2e9 * np.pi * link["frequency_ghz"] * epsilon_0)
        permittivity = sea["relative_permittivity"] + 1j * loss
        stiffness[0, 0] -= 1j * k0 * np.sqrt(permittivity - 1) / (permittivity if vertical else 1)
    free = slice(0 if vertical or sea["kind"] == "water" else 1, -1)
    stiffness, root, z = stiffness[free, free], np.sqrt(mass[free]), z[free]

    # √(1 + X) − 1 is taken as Claerbout's (X / 2) / (1 + X / 4).
    x = -stiffness / np.outer(root, root) / k**2 + np.diag((air.refractive_index(z) * k0 / k) ** 2 - 1)
    step = expm(1j * k * span["step_m"] * solve(np.eye(z.size) + x / 4, x / 2))
    field = root * np.where(z.imag > 0, 0, aperture(case, k, z.real))
    receiver, received = np.argmin(np.abs(z - link["rx_height_m"])), []
    for _ in range(round(1e3 * span["stop_km"] / span["step_m"])):
        field = step @ field
        received.append(field[receiver] / root[receiver])
    return factor_table(case, k, span["step_m"], received)


def _edges(case: Tables, air: ReferenceAir, k: float) -> np.ndarray:
    """Of the elements. They crowd toward the sea, and lie on every kink and on the receiver."""
    link, antenna = case["link"], case["antenna"]
    steepest = np.radians(2 * antenna["beamwidth_deg"] + abs(antenna.get("elevation_deg", 0))) + 0.008
    size = min(_ELEMENT_RAD / (k * steepest), _LARGEST_ELEMENT_M)
    duct_m, rx_m = case["atmosphere"].get("duct_height_m", 0), link["rx_height_m"]
    top = max(link["tx_height_m"] + 5 * waist_m(case, k), rx_m, 1.5 * duct_m, *air.kinks_m) + 15
    fixed = np.unique([0, 1e-3, 1e-2, 0.1, min(0.5, size / 2), rx_m, top, *air.kinks_m])
    real = [np.linspace(a, b, int(np.ceil((b - a) / size)), endpoint=False) for a, b in pairwise(fixed)]
    airy_m = (2e-6 * k * k * STANDARD_SLOPE) ** (-1 / 3)
    stretch = np.cumsum(size * _STRETCH_GROWTH ** np.arange(60))
    stretch = stretch[: np.searchsorted(stretch, _STRETCH_AIRY_HEIGHTS * airy_m) + 1]
    return np.concatenate([*real, [top], top + stretch * np.exp(1j * _STRETCH_RAD)])


def _assembled(edges: np.ndarray, order: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The stiffness matrix, the diagonal of the mass matrix, and the heights, at Gauss–Lobatto nodes."""
    highest = np.eye(order + 1)[-1]
    nodes = np.concatenate([[-1], legendre.legroots(legendre.legder(highest)), [1]])
    values = legendre.legval(nodes, highest)
    weights = 2 / (order * (order + 1) * values**2)
    with np.errstate(divide="ignore"):
        derivative = values[:, None] / values / (nodes[:, None] - nodes)
    np.fill_diagonal(derivative, 0)
    derivative[0, 0], derivative[-1, -1] = -order * (order + 1) / 4, order * (order + 1) / 4

    count = (edges.size - 1) * order + 1
    stiffness, (mass, z) = np.zeros((count, count), complex), np.zeros((2, count), complex)
    for i, (a, b) in enumerate(pairwise(edges)):
        part, jacobian = slice(i * order, (i + 1) * order + 1), (b - a) / 2
        z[part] = a + (nodes + 1) * jacobian
        mass[part] += weights * jacobian
        stiffness[part, part] += derivative.T @ (weights[:, None] * derivative) / jacobian
    return stiffness, mass, z
