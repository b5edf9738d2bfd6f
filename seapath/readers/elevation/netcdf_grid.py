"""Heights on latitude and longitude in netCDF, as GEBCO, ETOPO, GMT and GDAL write them."""

import re
from dataclasses import replace

import numpy as np

from seapath.errors import InputError
from seapath.readers.elevation.tile import Content, Declared, Tile, check_shape, tile_in_degrees
from seapath.readers.netcdf import NetcdfFile, NetcdfVariable, geographic_axis, read_netcdf
from seapath.readers.reading import Log, listed

_HEIGHT = re.compile(r"(?i)elev\w*|z|band1|topo\w*|height|altitude|dem|rose|bathy\w*|depth")
_STANDARD_NAME = re.compile(r"sea_floor_depth\w*|height_above_\w+|(?:surface_|bedrock_)?altitude|depth\w*")
#: The units of temperature and of geopotential, which only a weather model's file has.
_WEATHER_UNIT = re.compile(r"(?i)k|kelvin|deg\w*[ _]?c\w*|gpm|m\W*2\W*s\W*2")
#: Asked for with the header, since each reading starts a process.
_DEFAULT_AXES = {"lat", "lon", "latitude", "longitude", "x", "y"}
#: Coordinates in single precision are uneven by a little.
_UNEVEN_CELLS = 0.25


def _long_dims(variable: NetcdfVariable) -> list[str]:
    """A dimension of length 1, such as one time, does not matter."""
    return [dim for dim, size in zip(variable.dims, variable.shape, strict=True) if size > 1]


def height_names(file: NetcdfFile) -> list[str]:
    """The variables that may be the ground's height. A weather model's file has none."""
    layered = (variable for variable in file.variables.values() if len(variable.dims) > 2)
    if any(len(_long_dims(each)) > 2 or _WEATHER_UNIT.fullmatch(each.text("units")) for each in layered):
        return []
    return [
        name
        for name, variable in file.variables.items()
        if _HEIGHT.fullmatch(name) or _STANDARD_NAME.fullmatch(variable.text("standard_name"))
        if sorted(geographic_axis(file, dim) for dim in _long_dims(variable)) == ["lat", "lon"]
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
        contents = listed(list(header.variables))
        raise InputError(f"The netCDF file has no elevation on latitude and longitude. It has: {contents}.")
    height = names[0]
    if len(names) > 1:
        height = log.choose("variable", "Height", names, None, "It has several grids of heights.")
    variable = header.variables[height]
    flipped = geographic_axis(header, _long_dims(variable)[0]) == "lon"
    lat, lon = _long_dims(variable)[:: -1 if flipped else 1]
    shape = variable.shape[variable.dims.index(lat)], variable.shape[variable.dims.index(lon)]
    check_shape(shape, content)
    is_byte = variable.dtype.itemsize == 1 and not variable.numbers("scale_factor").size
    declared = Declared.by_cf(height, variable.attributes, eight_bit=is_byte)
    crs = header.variables.get(variable.text("grid_mapping"))
    if crs and "ellipsoidal height" in crs.text("crs_wkt").lower():
        declared = replace(declared, datum="the ellipsoid")
    coordinates = (header if {lat, lon} <= _DEFAULT_AXES else read_netcdf(content, (lat, lon))).variables
    first, step = zip(*(_first_and_step(dim, coordinates[dim]) for dim in (lat, lon)), strict=True)

    def read(rows: slice, columns: slice) -> np.ndarray:
        part = read_netcdf(content, [height], {lat: rows, lon: columns}).variables[height]
        single = tuple(axis for axis, size in enumerate(part.shape) if size == 1)
        values = part.decoded(limited=True).squeeze(single)
        return values.T if flipped else values

    return tile_in_degrees(name, "netCDF", shape, (first[0], first[1]), (step[0], step[1]), read, declared)
