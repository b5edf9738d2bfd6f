"""Radials laid on a square grid, whose distances and bearings from the transmitter are true."""

import numpy as np
import xarray as xr

from seapath.arrays import Floats

#: A radial stands for the sector around it, up to this half-width.
_WIDEST_HALF_SECTOR_DEG = 15.0


def bearing_deg(east: Floats | float, north: Floats | float) -> Floats:
    """Of a point on the map, clockwise from north."""
    return np.degrees(np.arctan2(east, north)) % 360


def _half_sector_deg(azimuths: Floats) -> float:
    steps = np.diff(azimuths, append=azimuths[0] + 360)
    return min(float(np.median(steps)) / 2, _WIDEST_HALF_SECTOR_DEG) * (1 + 1e-6)


def _mean_in_power_db(loss_db: np.ndarray, width: int) -> np.ndarray:
    """Over `width` ranges, so that a cell shows no chance null. Where its centre is blank, so is it."""
    power = np.pad(10 ** (-loss_db.astype(float) / 10), ((0, 0), (width // 2,) * 2), constant_values=np.nan)
    total, count = (
        np.lib.stride_tricks.sliding_window_view(each, width, axis=1).sum(axis=2)
        for each in (np.nan_to_num(power), np.isfinite(power))
    )
    return -10 * np.log10(np.where(np.isnan(loss_db) | (total == 0), np.nan, total / np.maximum(count, 1)))


def gridded_loss(result: xr.Dataset, cells: int) -> tuple[Floats, np.ndarray]:
    """The centres of the cells in metres, and the loss on (north, east), from the nearest radial."""
    loss = result["path_loss"].sortby("azimuth")
    azimuths, ranges_m = loss["azimuth"].values, loss["range"].values
    axis_m = ranges_m[-1] * np.linspace(-1, 1, cells)
    cell_m = axis_m[1] - axis_m[0]
    step_m = ranges_m[1] - ranges_m[0] if ranges_m.size > 1 else cell_m
    loss_db = _mean_in_power_db(loss.values, 2 * int(cell_m / step_m / 2) + 1)

    east_m, north_m = np.meshgrid(axis_m, axis_m)
    bearing = bearing_deg(east_m, north_m)
    wrapped = np.concatenate([azimuths[-1:] - 360, azimuths, azimuths[:1] + 360])
    nearest = np.searchsorted((wrapped[1:] + wrapped[:-1]) / 2, bearing)
    column = np.rint((np.hypot(east_m, north_m) - ranges_m[0]) / step_m).astype(int)
    inside = (abs(bearing - wrapped[nearest]) <= _half_sector_deg(azimuths)) & (column >= 0)
    inside &= column < ranges_m.size
    values = loss_db[(nearest - 1) % azimuths.size, column.clip(0, ranges_m.size - 1)]
    return axis_m, np.where(inside, values, np.nan).astype(np.float32)
