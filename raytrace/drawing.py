"""Trajectories of given rays, for drawing."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from raytrace.geometry.blocking import blocked_m
from raytrace.geometry.ragged import places
from raytrace.launching import launcher
from seapath import InputError, Scenario
from seapath.arrays import Floats
from seapath.results import described

#: Evenly spaced along each ray, besides its bounces and turning points.
_POINTS = 300
#: Where rays end if no ceiling is given: above every table of M.
_SKY_M = 60_000.0
_FARTHEST_M = 1e6


def trajectories(
    scenario: Scenario,
    launch_angles_deg: ArrayLike,
    *,
    stop_m: float | None = None,
    ceiling_m: float | None = None,
) -> xr.Dataset:
    """Trace rays from the transmitter, for drawing.

    Parameters
    ----------
    scenario : ductlab.Scenario
        The link.
    launch_angles_deg : array_like
        Degrees above the horizontal, between −90 and 90.
    stop_m : float, optional
        The range at which the rays end, in m. By default the scenario's last.
    ceiling_m : float, optional
        A ray ends where it climbs to this height, in m.

    Returns
    -------
    xarray.Dataset
        `height` and `distance` (m) on (`ray`, `point`). A ray is NaN after it ends, on the terrain or at the
        ceiling.

    Examples
    --------
    >>> import raytrace, seapath
    >>> fan = raytrace.trajectories(seapath.Scenario(), [0, 0.1], stop_m=20_000)
    >>> fan.height.max("point").values.round().tolist()
    [59.0, 95.0]
    """
    degrees = np.atleast_1d(np.asarray(launch_angles_deg, dtype=float))
    stop_m = scenario.range.stop_km * 1000 if stop_m is None else stop_m
    if degrees.ndim > 1 or not (np.abs(degrees) < 90).all():
        raise InputError("Launch angles must be a list of numbers between −90° and 90°.")
    if not 0 < stop_m <= _FARTHEST_M:
        raise InputError(f"stop_m must be above 0 and at most {_FARTHEST_M:,.0f}; got {stop_m:g}.")
    ceiling_m = _SKY_M if ceiling_m is None else min(ceiling_m, _SKY_M)
    if not ceiling_m > 0:
        raise InputError(f"ceiling_m must be above 0; got {ceiling_m:g}.")
    distance_m, height_m = (
        _points(scenario, np.radians(degrees), stop_m, ceiling_m) if degrees.size else np.empty((2, 0, 0))
    )
    return xr.Dataset(
        {
            "height": described(("ray", "point"), height_m, "m", "Height"),
            "distance": described(("ray", "point"), distance_m, "m", "Range"),
        },
        coords={"launch_angle": described("ray", degrees, "°", "Launch angle")},
    )


def _points(scenario: Scenario, angles: Floats, stop_m: float, ceiling_m: float) -> Floats:
    paths = launcher(scenario, stop_m, ceiling_m)(angles)
    end_m = np.minimum(np.minimum(paths.range_m[paths.last], blocked_m(paths, scenario.terrain)), stop_m)
    turning = np.diff(np.sign(paths.slope), prepend=0) != 0
    corner = (turning | (paths.height_m == 0)) & (paths.range_m < end_m[paths.ray])
    ray = paths.ray[corner]
    place = places(ray)
    corners_m = np.full((angles.size, place.max(initial=-1) + 1), np.nan)
    corners_m[ray, place] = paths.range_m[corner]
    distance_m = np.sort(np.hstack([np.linspace(0, end_m, _POINTS, axis=1), corners_m]))
    return np.array([distance_m, paths.height_at(np.arange(angles.size)[:, None], distance_m)])
