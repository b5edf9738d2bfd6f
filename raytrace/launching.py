"""Paths of given rays, by whichever tracer suits the air."""

from collections.abc import Callable

from raytrace.geometry.paths import Paths
from raytrace.layered.launch import Launcher
from raytrace.marched.march import march
from raytrace.marched.medium import TiledAtmosphere
from seapath import Scenario
from seapath.arrays import Floats

#: A ray that starts above the ceiling is followed only this far up.
_HEADROOM_M = 1e-3


def launcher(scenario: Scenario, stop_m: float, ceiling_m: float) -> Callable[[Floats], Paths]:
    """From launch angles to paths, which take no notice of terrain and end at a ceiling or past `stop_m`."""
    atmosphere, tx_m = scenario.atmosphere, scenario.tx_altitude_m
    ceiling_m = max(ceiling_m, tx_m + _HEADROOM_M)
    if not atmosphere.varies_with_range:
        return Launcher(atmosphere.profile(), tx_m, stop_m, ceiling_m)
    medium = TiledAtmosphere(atmosphere, stop_m, ceiling_m)
    return lambda angles: march(medium, tx_m, angles, ceiling_m, ceiling_m - _HEADROOM_M / 2)[0]
