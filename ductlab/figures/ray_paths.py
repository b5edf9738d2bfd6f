"""Choose and trace the rays that a side view shows."""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr

import raytrace
from ductlab import solving
from seapath import Scenario
from seapath.atmosphere.ducts import find_ducts

_FAN_RAYS = 37
_MAX_EIGENRAYS = 24
#: A duct whose floor is further than this above both antennas is left out of the picture.
_NEARBY_M = 400.0
_ROUND_CEILINGS = (1, 1.5, 2, 3, 4, 5, 6, 8, 10)


@dataclass(frozen=True, eq=False)
class RayPaths:
    ceiling_m: float
    receiver_m: float
    fan: xr.Dataset
    arrivals: xr.Dataset  # the ray tracer's result at the receiver alone
    eigenrays: xr.Dataset | None
    bounces: np.ndarray


def ceiling_for(scenario: Scenario) -> float:
    """A round height that shows the antennas, the land and the ducts near them."""
    antenna = max(scenario.tx_altitude_m, float(scenario.rx_altitude_m(scenario.range.stop_km * 1000)))
    needed = [min(2.5 * antenna, 1.2 * antenna + 200), 1.5 * max(scenario.terrain.height_m, default=0)]
    for range_m in getattr(scenario.atmosphere, "ranges_m", (0.0,)):
        ducts = find_ducts(scenario.atmosphere.profile(range_m), weakest_m_units=1)
        needed += [1.5 * duct.top_m for duct in ducts if duct.bottom_m < antenna + _NEARBY_M]
    decade = 10 ** math.floor(math.log10(max(needed)))
    return float(next(step * decade for step in _ROUND_CEILINGS if step * decade >= max(needed)))


def _fan_angles_deg(scenario: Scenario, ceiling_m: float) -> np.ndarray:
    """Wide enough to hold every ray that the air below the ceiling can turn, and a few that it cannot."""
    m_units = scenario.atmosphere.profile().m_units(np.linspace(ceiling_m / 500, ceiling_m, 500))
    turned = math.sqrt(2e-6 * np.ptp(m_units))
    return math.degrees(max(turned, 2 * ceiling_m / (1000 * scenario.range.stop_km))) * np.linspace(
        -1, 1, _FAN_RAYS
    )


def trace(scenario: Scenario, range_km: float | None = None, ceiling_m: float | None = None) -> RayPaths:
    """A fan over the whole path, and the strongest eigenrays to `range_km`, by default the last range."""
    ceiling_m = ceiling_m or ceiling_for(scenario)
    range_km = range_km or scenario.range.stop_km
    fan = raytrace.trajectories(scenario, _fan_angles_deg(scenario, ceiling_m), ceiling_m=ceiling_m)
    arrivals = solving.solve("rays", scenario.at_range(range_km))
    strength = arrivals["bounded_spreading"].values[:, 0] if "bounded_spreading" in arrivals else np.empty(0)
    chosen = np.argsort(-strength)[: min(np.isfinite(strength).sum(), _MAX_EIGENRAYS)]
    if not chosen.size:
        return RayPaths(ceiling_m, range_km * 1000, fan, arrivals, None, np.empty(0))
    angles, bounces = (arrivals[name].values[chosen, 0] for name in ("launch_angle", "bounces"))
    eigenrays = raytrace.trajectories(scenario, angles, stop_m=range_km * 1000)
    return RayPaths(ceiling_m, range_km * 1000, fan, arrivals, eigenrays, bounces)
