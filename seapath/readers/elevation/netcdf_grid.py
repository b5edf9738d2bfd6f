"""Heights on latitude and longitude in netCDF, as GEBCO, ETOPO, GMT and GDAL write them."""

import re

import numpy as np

from seapath.errors import InputError
from seapath.readers.elevation.tile import Content, Tile, check_shape, metres_per_unit, tile_in_degrees
from seapath.readers.netcdf import NetcdfFile, NetcdfVariable, geographic_axis, read_netcdf
from seapath.readers.reading import Log, listed

_HEIGHT = re.compile(r"(?i)elev\w*|z|band1|topo\w*|height|altitude|dem|rose|bathy\w*|depth")
#: Asked for with the header, since each reading starts a process.
_DEFAULT_AXES = {"lat", "lon", "latitude", "longitude", "x", "y"}
#: Coordinates in single precision are uneven by a little.
_UNEVEN_CELLS = 0.25


def height_names(file: NetcdfFile) -> list[str]:
    """The variables that may be the ground's height. A weather model's file has none."""
    if any(len(variable.dims) > 2 for variable in file.variables.values()):
        return []
    return [
        name
        for name, variable in file.variables.items()
        if _HEIGHT.fullmatch(name)
        and sorted(geographic_axis(file, dim) for dim in variable.dims) == ["lat", "lon"]
    ]


def _first_and_step(name: str, coordinate: NetcdfVariable) -> tuple[float, float]:
    degrees = np.unwrap(coordinate.decoded(), period=360)
    even, step = np.linspace(degrees[0], degrees[-1], degrees.size, retstep=True)
    if not np.abs(degrees - even).max() < _UNEVEN_CELLS * abs(step):
        raise InputError(f"Its {name} is not evenly spaced. Resample the grid, or save it as GeoTIFF.")
    return float(degrees[0]), float(step)


def open_grid(name: str, content: Content, log: Log) -> Tile:
    header = read_netcdf(content, _DEFAULT_AXES)
    if not (names := height_names(header)):
        raise InputError(
            "The netCDF file has no elevation on latitude and longitude. "
            f"It has: {listed(list(header.variables))}."
        )
    height = names[0]
    if len(names) > 1:
        height = log.choose("variable", "Height", names, None, "It has several grids of heights.")
    variable = header.variables[height]
    flipped = geographic_axis(header, variable.dims[0]) == "lon"
    lat, lon = variable.dims[:: -1 if flipped else 1]
    shape = variable.shape[flipped], variable.shape[not flipped]
    check_shape(shape, content)
    downward = (
        variable.text("positive").lower() or ("down" if height.lower() == "depth" else "up")
    ) == "down"
    unit_m = metres_per_unit(variable.text("units"), "m", log) * (-1 if downward else 1)
    coordinates = (header if {lat, lon} <= _DEFAULT_AXES else read_netcdf(content, (lat, lon))).variables
    first, step = zip(*(_first_and_step(dim, coordinates[dim]) for dim in (lat, lon)), strict=True)

    def read(rows: slice, columns: slice) -> np.ndarray:
        heights = read_netcdf(content, [height], {lat: rows, lon: columns}).variables[height].decoded()
        return unit_m * (heights.T if flipped else heights)

    return tile_in_degrees(name, "netCDF", shape, (first[0], first[1]), (step[0], step[1]), read)
