"""A student's PE and ray tracer. They read a scenario's numbers, and share no code with Ductlab."""

import numpy as np
import pandas as pd
from scipy.fft import dct, dst


def m_units(scenario, z):
    air = scenario.atmosphere
    if air.kind == "evaporation":
        return 0.125 * (z - air.duct_height_m * np.log(1 + z / 1.5e-4))
    if air.kind == "standard":
        return 0.118 * z
    if air.kind == "table":
        return np.interp(z, air.height_m, air.m_units) - air.m_units[0]
    in_layer = np.clip((z - air.base_height_m) / air.thickness_m, 0, 1)
    return 0.118 * (z - in_layer * air.thickness_m) - in_layer * air.deficit_m_units


def pattern(scenario, sine):
    antenna = scenario.antenna
    if antenna.pattern == "isotropic":
        return np.ones_like(sine)
    off_axis = (sine - np.sin(np.radians(antenna.elevation_deg))) / np.sin(
        np.radians(antenna.beamwidth_deg / 2)
    )
    return 2 ** (-(off_axis**2) / 2)


def in_scope(scenario):
    if (
        scenario.sea.kind != "conductor"
        or scenario.sea.wind_speed_m_s
        or scenario.atmosphere.kind == "stations"
    ):
        raise NotImplementedError("It knows only one profile over a smooth conductor.")


def split_step(scenario, top_m=600.0, points=2048, step_m=100.0, absorber=1.0, gradient=0.0, scale=1.0):
    """The narrow-angle PE, on heights that lie half a step off the sea. `gradient` is added to M."""
    in_scope(scenario)
    link, odd = scenario.link, scenario.link.polarization == "horizontal"
    k = 2 * np.pi * link.frequency_ghz / 0.299792458
    z = (np.arange(points) + 0.5) * top_m / points
    p = (np.arange(points) + odd) * np.pi / top_m
    transform, sign = (dst, -1) if odd else (dct, 1)
    weight = np.where(p == 0, np.sqrt(0.5), 1)
    up, down = (
        pattern(scenario, each * p / k) * np.exp(-1j * each * p * link.tx_height_m) for each in (1, -1)
    )
    spectrum = weight * (up + sign * down) / top_m
    at_receiver = weight * (np.sin if odd else np.cos)(p * link.rx_height_m)

    damping = absorber * 0.02 * np.clip(2 * z / top_m - 1, 0, 1) ** 4
    screen = np.exp(step_m * (1j * k * 1e-6 * (scale * m_units(scenario, z) + gradient * z) - damping))
    half_step = np.exp(-1j * p**2 * step_m / (4 * k))
    edges = dict(zip(scenario.terrain.range_km, scenario.terrain.height_m, strict=True))
    ranges = step_m * np.arange(1, round(1000 * scenario.range.stop_km / step_m) + 1)
    received = []
    for range_m in ranges:
        field = screen * transform(half_step * spectrum, type=3, norm="ortho")
        spectrum = half_step * transform(field, type=2, norm="ortho")
        if range_m / 1000 in edges:
            passing = np.clip((z - edges[range_m / 1000]) * points / top_m + 0.5, 0, 1)
            spectrum = transform(passing * transform(spectrum, type=3, norm="ortho"), type=2, norm="ortho")
        received.append(spectrum @ at_receiver)
    factor_db = 20 * np.log10(np.abs(received) * np.sqrt(2 * np.pi * ranges / k))
    return pd.DataFrame({"range_m": ranges, "propagation_factor_db": factor_db})


def two_rays(scenario, gradient=0.0):
    """The direct and the reflected ray, which are parabolas where M is linear in height."""
    in_scope(scenario)
    slopes = np.diff(m_units(scenario, np.arange(0.0, 1000, 10))) / 10
    if np.ptp(slopes) > 1e-9 or scenario.terrain.present:
        raise NotImplementedError("It knows only a constant gradient over the open sea.")
    link, g = scenario.link, 1e-6 * (slopes[0] + gradient)
    h1, h2, r = link.tx_height_m, link.rx_height_m, scenario.range.ranges_m
    k = 2 * np.pi * link.frequency_ghz / 0.299792458

    def excess(start, end, x):
        return (end - start) ** 2 / (2 * x) + g * x * (start + end) / 2 - g**2 * x**3 / 24

    near, far = np.zeros(r.size), r
    for _ in range(50):  # The bounce is where both legs have the same grazing angle.
        x = (near + far) / 2
        steeper = h1 / x - g * x / 2 > h2 / (r - x) - g * (r - x) / 2
        near, far = np.where(steeper, x, near), np.where(steeper, far, x)
    grazing = h1 / x - g * x / 2
    grazing[grazing <= 0] = np.nan
    divergence = (1 + 2 * g * x * (r - x) / (r * grazing)) ** -0.5
    reflected = (
        divergence * pattern(scenario, -grazing - g * x) * (1 if link.polarization == "vertical" else -1)
    )
    lag = k * (excess(h1, 0, x) + excess(0, h2, r - x) - excess(h1, h2, r))
    field = pattern(scenario, (h2 - h1) / r - g * r / 2) + reflected * np.exp(1j * lag)
    return pd.DataFrame({"range_m": r, "propagation_factor_db": 20 * np.log10(np.abs(field))})
