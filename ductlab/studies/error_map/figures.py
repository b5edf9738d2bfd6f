"""The map of rays minus the PE."""

from dataclasses import replace

import numpy as np
import xarray as xr

from ductlab.figures import geometry
from ductlab.figures.drawing import Drawing, Raster, Series, Style
from seapath.results import scenario_of, settings_of

_MAP_LIMITS_DB = (-6.0, 6.0)
_SHADOW, _CAUSTIC = (
    Style("#555555", "points", width=0.7, marker="square"),
    Style("#009E73", "points", width=0.6),
)
#: A shadow is hatched, in every so many cells of height and of range.
_HATCH = (slice(2, None, 5), slice(2, None, 5))


def error_map(result: xr.Dataset) -> Drawing:
    """On the axes of the ray fan."""
    scenario, range_km, heights_m = (
        scenario_of(result),
        result["range"].values / 1000,
        result["height"].values,
    )
    x, y = np.meshgrid(range_km, heights_m)
    shadow, caustic = result["shadow"].values.astype(bool)[_HATCH], result["near_caustic"].values.astype(bool)
    series = [
        Series("Shadow", _SHADOW, x[_HATCH][shadow], y[_HATCH][shadow]),
        Series("Caustic", _CAUSTIC, x[caustic], y[caustic]),
        *geometry.scenery(scenario, 1000 * scenario.range.stop_km),
    ]
    label = "Loss, rays − PE (dB)"
    raster = Raster(label, range_km, heights_m, result["difference"].values, _MAP_LIMITS_DB, "diverging")
    drawing = geometry.side_view("error_map", scenario, settings_of(result)["ceiling_m"], series, raster)
    return replace(drawing, title="Where rays hold")
