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
    """Over each run of `width` ranges, so that a cell shows no chance null. Blanks are left out."""
    power, starts = 10 ** (-loss_db.astype(float) / 10), np.arange(0, loss_db.shape[1], width)
    total, count = (np.add.reduceat(each, starts, axis=1) for each in (np.nan_to_num(power), power > 0))
    return -10 * np.log10(np.where(total > 0, total, np.nan) / np.maximum(count, 1))


def gridded_loss(result: xr.Dataset, cells: int) -> tuple[Floats, np.ndarray]:
    """The centres of the cells in metres, and the loss on (north, east), from the nearest radial."""
    loss = result["path_loss"].sortby("azimuth")
    azimuths, ranges_m = loss["azimuth"].values, loss["range"].values
    axis_m = ranges_m[-1] * np.linspace(-1, 1, cells)
    cell_m = axis_m[1] - axis_m[0]
    step_m = ranges_m[1] - ranges_m[0] if ranges_m.size > 1 else cell_m
    width = max(round(cell_m / step_m), 1)

    east_m, north_m = np.meshgrid(axis_m, axis_m)
    bearing = bearing_deg(east_m, north_m)
    wrapped = np.concatenate([azimuths[-1:] - 360, azimuths, azimuths[:1] + 360])
    nearest = np.searchsorted((wrapped[1:] + wrapped[:-1]) / 2, bearing)
    column = np.rint((np.hypot(east_m, north_m) - ranges_m[0]) / step_m).astype(int)
    inside = (abs(bearing - wrapped[nearest]) <= _half_sector_deg(azimuths)) & (column >= 0)
    inside &= column < ranges_m.size
    row, column = (nearest - 1) % azimuths.size, column.clip(0, ranges_m.size - 1)
    inside &= ~np.isnan(loss.values[row, column])
    values = _mean_in_power_db(loss.values, width)[row, column // width]
    return axis_m, np.where(inside, values, np.nan).astype(np.float32)
