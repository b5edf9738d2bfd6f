"""Maps: an elevation model in degrees, and a path and coverage in kilometres from the transmitter."""

import math
from collections.abc import Sequence

import numpy as np
import xarray as xr

from ductlab.figures import palette
from ductlab.figures.drawing import Drawing, Raster, Series, Style, joined, round_limits, rule
from ductlab.figures.polar_grid import gridded_loss
from pe_compare.methods import METHODS
from seapath import InputError
from seapath.arrays import Floats
from seapath.geo.sites import Sites
from seapath.readers.elevation import ElevationModel
from seapath.results import scenario_of, settings_of

_CELLS = 401
_HEIGHT_PX = 560
_DEGREES = "Longitude (°)", "Latitude (°)"
_KILOMETRES = "East of the transmitter (km)", "North of the transmitter (km)"
#: A map of a path reaches this share of its length from its middle; one of a lone site, this far.
_PATH_SPAN, _LONE_SITE_KM = 0.65, 30.0
#: The coast is drawn at this height, clear of the rounding of a sea at 0.
_COAST_M = 0.25
#: The colour scale of loss ends this far past the budget, so that deep shadows do not take it all.
_PAST_BUDGET_DB = 40.0
_COAST = Style("#000000", width=0.9)
_BUDGET = Style("#D55E00", width=1.4)
_PATH = Style("#D55E00", width=2.0)
_TRANSMITTER = Series("Transmitter", Style("#D55E00", "points", width=2.5, marker="triangle"), [0.0], [0.0])
#: Points, since a line would cross the bearings that have no radial.
_REACH = Style(palette.INK, "points", width=0.9)
_RECEIVER = Style("#0072B2", "points", width=2.2)


def _contour(label: str, style: Style, x: Floats, y: Floats, values: np.ndarray, level: float) -> Series:
    from contourpy import contour_generator

    lines = contour_generator(x, y, np.ma.masked_invalid(values)).lines(level)
    return Series(label, style, *joined(np.asarray(line).T for line in lines))  # type: ignore[misc]


def _map(name: str, title: str, labels: tuple[str, str], raster: Raster, series: Sequence[Series]) -> Drawing:
    x_limits, y_limits = ((float(axis[0]), float(axis[-1])) for axis in (raster.x, raster.y))
    return Drawing(
        name,
        title,
        *labels,
        x_limits,
        y_limits,
        series,
        _HEIGHT_PX,
        curves_of_x=False,
        raster=raster,
        equal_scales=True,
    )


def _receiver_km(sites: Sites) -> Floats:
    bearing = math.radians(sites.bearing_deg)
    return sites.length_km * np.array([math.sin(bearing), math.cos(bearing)])


def _path(sites: Sites) -> list[Series]:
    if not sites.rx:
        return [_TRANSMITTER]
    east, north = _receiver_km(sites)
    path = Series("Path", _PATH, [0.0, east], [0.0, north])
    return [path, Series("Receiver", _RECEIVER, [east], [north]), _TRANSMITTER]


def _ground(
    name: str, labels: tuple[str, str], x: Floats, y: Floats, heights_m: np.ndarray, marks: Sequence[Series]
) -> Drawing:
    top_m = max(float(np.nan_to_num(heights_m).max()), 10.0)
    # The lowest of the 256 colours is the sea's, so land starts at the next.
    shown_m = np.where(heights_m > _COAST_M, np.maximum(heights_m, top_m / 250), heights_m)
    raster = Raster("Height (m)", x, y, shown_m, (0.0, top_m), "relief")
    coast = _contour("Coast", _COAST, x, y, heights_m, _COAST_M)
    title = "The ground" + "; grey has no data" * bool(np.isnan(heights_m).any())
    return _map(name, title, labels, raster, [coast, *marks])


def elevation_map(model: ElevationModel) -> Drawing:
    """All of the model, on longitude and latitude."""
    lat_deg, lon_deg = (np.linspace(*limits, _CELLS) for limits in model.limits_deg)
    heights_m = model.sample(lat_deg.repeat(_CELLS), np.tile(lon_deg, _CELLS))[0].reshape(_CELLS, _CELLS)
    return _ground("elevation", _DEGREES, lon_deg, lat_deg, np.maximum(heights_m, 0), [])


def path_map(model: ElevationModel, sites: Sites) -> Drawing:
    """The ground around the path, or around the transmitter if there is no receiver."""
    if not sites.tx:
        raise InputError("A map needs the transmitter's position.")
    middle_km, half_km = np.zeros(2), _LONE_SITE_KM
    if sites.rx:
        middle_km, half_km = _receiver_km(sites) / 2, _PATH_SPAN * sites.length_km
    east_km, north_km = (at + half_km * np.linspace(-1, 1, _CELLS) for at in middle_km)
    heights_m = model.heights_around(sites.tx, 1000 * east_km, 1000 * north_km)
    return _ground("path_map", _KILOMETRES, east_km, north_km, heights_m, _path(sites))


def _stored_ground(result: xr.Dataset) -> tuple[Floats, Floats, np.ndarray]:
    return result["east"].values / 1000, result["north"].values / 1000, result["ground_height"].values


def ground_map(result: xr.Dataset) -> Drawing:
    return _ground("coverage_ground", _KILOMETRES, *_stored_ground(result), _path(scenario_of(result).sites))


def coverage_map(result: xr.Dataset) -> Drawing:
    scenario, (axis_m, loss_db) = scenario_of(result), gridded_loss(result, _CELLS)
    axis_km, budget_db = axis_m / 1000, scenario.budget.max_path_loss_db
    # The scale is for the served area and a little more. A deep shadow takes its last colour.
    top_db = max(budget_db, np.nanmin(loss_db) if np.isfinite(loss_db).any() else 0) + _PAST_BUDGET_DB
    limits = round_limits([np.minimum(loss_db.ravel(), top_db)], spare_percent=0.1)
    lines = [
        _contour("Coast", _COAST, *_stored_ground(result), _COAST_M),
        _contour(f"Link budget, {budget_db:g} dB", _BUDGET, axis_km, axis_km, loss_db, budget_db),
    ]
    link, label = scenario.link, METHODS[settings_of(result)["method"]].label
    title = f"{label}, {link.rx_height_m:g} m above the {link.heights_above}"
    raster = Raster("Path loss (dB)", axis_km, axis_km, loss_db, limits, "falling")
    return _map("coverage_map", title, _KILOMETRES, raster, [*lines, _TRANSMITTER])


def reach(result: xr.Dataset) -> Drawing:
    stop_km = float(result["range"][-1]) / 1000
    series = [
        Series("Reach", _REACH, result["azimuth"].values, result["reach"].values / 1000),
        rule("End of the radials", Style(palette.MUTED, "hrule", dash=(2, 3)), [stop_km]),
    ]
    title, limits = "Last range at which the budget holds", round_limits([[0, stop_km]])
    return Drawing("coverage_reach", title, "Azimuth (°)", "Range (km)", (0, 360), limits, series)
