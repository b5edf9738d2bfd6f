"""A coverage map as a GeoTIFF, for a GIS."""

from types import ModuleType

import numpy as np
import xarray as xr

from ductlab.figures.polar_grid import gridded_loss
from seapath import InputError
from seapath.extras import import_extra
from seapath.results import scenario_of

SUFFIXES = (".tif", ".tiff")
#: Cells from the centre to the edge: one for each range step, within these limits.
_MIN_CELLS, _MAX_CELLS = 200, 1000


def geotiff_library() -> ModuleType:
    return import_extra("rasterio", "geo", "Writing a GeoTIFF")


def geotiff_bytes(result: xr.Dataset) -> bytes:
    """Path loss in dB, on an azimuthal equidistant projection about the transmitter."""
    if result.attrs.get("study") != "coverage":
        raise InputError("Only a coverage study can be saved as a GeoTIFF.")
    rasterio, scenario = geotiff_library(), scenario_of(result)
    steps = round(float(result["range"][-1]) / scenario.range.step_m)
    axis_m, loss_db = gridded_loss(result, 2 * min(max(steps, _MIN_CELLS), _MAX_CELLS) + 1)
    cell_m = float(axis_m[1] - axis_m[0])
    edge_m, sites = float(axis_m[-1]) + cell_m / 2, scenario.sites
    with rasterio.MemoryFile() as file:
        with file.open(
            driver="GTiff",
            width=axis_m.size,
            height=axis_m.size,
            count=1,
            dtype="float32",
            nodata=np.nan,
            crs=f"+proj=aeqd +lat_0={sites.tx_lat_deg} +lon_0={sites.tx_lon_deg} +datum=WGS84 +units=m",
            transform=rasterio.Affine(cell_m, 0, -edge_m, 0, -cell_m, edge_m),
            compress="deflate",
            tiled=True,
        ) as raster:
            raster.write(loss_db[::-1], 1)
            raster.units, raster.descriptions = ("dB",), ("Path loss",)
            raster.update_tags(**{name: str(value) for name, value in result.attrs.items()})
        return file.read()
