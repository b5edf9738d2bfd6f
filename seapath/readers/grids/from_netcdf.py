"""Weather models in netCDF: ERA5's old and new layouts, GFS as THREDDS or cfgrib write it, and CF."""

import re
from collections.abc import Collection, Mapping
from functools import cached_property
from pathlib import Path

import numpy as np
import xarray as xr

from seapath.arrays import Floats
from seapath.atmosphere.refractivity import ZERO_CELSIUS_K
from seapath.errors import InputError
from seapath.readers.grids.grid import ECMWF, NCEP, ON_LEVELS
from seapath.readers.netcdf import NetcdfFile, NetcdfVariable, geographic_axis, read_netcdf
from seapath.readers.reading import Log
from seapath.readers.tables import dates, zones
from seapath.readers.tables.quantities import units
from seapath.readers.tables.quantities.labels import Unit, words

#: Patterns for a variable's name or standard name.
_NAMES = {
    "z": "z|gh|zg|hgt(prs)?|geopotential(_height)?(_isobaric)?",
    "t": "t|ta|tmp(prs)?|(air_)?temperature(_isobaric)?",
    "q": "q|hus|spfh(prs)?|specific_humidity(_isobaric)?",
    "r": "r|hur|rh(prs)?|relative_humidity(_isobaric)?",
    "sp": "sp|ps|pressfc|pressure_surface|surface_air_pressure",
    "zs": "z|orog|hgtsfc|geopotential_height_surface|surface_(altitude|geopotential)",
    "lsm": "lsm|landsfc|land_cover_0__sea_1__land_surface|land_binary_mask",
    "tp": "tp",
    "prate": "prate(sfc)?|tprate|mtpr|avg_tprate|precipitation_(flux|rate_surface)",
    **{name: name for name in ("t2m", "d2m", "u10", "v10", "sst", "msl")},
}
#: The units that a field may be stated in, and the scale and the offset from the first to the field's own.
_UNITS = {
    ("z", "zs"): (units.HEIGHTS, units.STANDARD_GRAVITY_M_S2, 0.0),
    ("t", "t2m", "d2m", "sst"): (units.TEMPERATURES, 1.0, ZERO_CELSIUS_K),
    ("q",): (units.MASS_RATIOS, 1.0, 0.0),
    ("r",): ((Unit("fraction", "(?:0 )?1|fraction"),), 100.0, 0.0),
    ("u10", "v10"): (units.SPEEDS, 1.0, 0.0),
    ("sp", "msl"): (units.PRESSURES, 100.0, 0.0),
    ("tp",): (units.RAIN_AMOUNTS, 1e-3, 0.0),
    ("prate",): (units.RAIN_RATES, 1 / 3600, 0.0),
}
_HPA_PER_UNIT = {"hpa": 1.0, "mb": 1.0, "mbar": 1.0, "millibar": 1.0, "millibars": 1.0, "pa": 0.01}
_SPREAD = re.compile(r"(?i)standard.deviation|variance|spread|\bes$")
_CENTRES = {ECMWF: "ecmf|ecmwf|era-?5|grib_to_netcdf", NCEP: r"kwbc|ncep|\bgfs"}


class NetcdfGrid:
    """A `ModelGrid`. Its header alone tells its fields, so that it is cheap to ask of any netCDF file."""

    def __init__(self, content: bytes | Path, header: NetcdfFile) -> None:
        self._content, self._header = content, header
        self.contents = [name for name, variable in header.variables.items() if len(variable.dims) > 1]
        axes = (name for name, variable in header.variables.items() if variable.dims in ((), (name,)))
        self._axes = {geographic_axis(header, name): name for name in axes}
        self._names: dict[str, str] = {}
        for name, variable in header.variables.items() if {"lat", "lon"} <= self._axes.keys() else ():
            if field := self._field(name, variable):
                self._names.setdefault(field, name)
        self.fields = set(self._names)
        said = " ".join(value for value in header.attributes.values() if isinstance(value, str))
        self.centre = next((name for name, mark in _CENTRES.items() if re.search(mark, said, re.I)), "")

    def _field(self, name: str, variable: NetcdfVariable) -> str:
        dims = {dim for axis in ("lat", "lon") for dim in self._header.variables[self._axes[axis]].dims}
        on_levels = any(map(self._hpa_per_unit, variable.dims))
        # A sounding may have one position, but not as dimensions.
        if not dims <= set(variable.dims) or (on_levels and not dims):
            return ""
        if _SPREAD.search(" ".join(map(variable.text, ("cell_methods", "long_name", "GRIB_dataType")))):
            return ""
        labels = name.lower(), variable.text("standard_name")
        for field, pattern in _NAMES.items():
            if (field in ON_LEVELS) == on_levels and any(re.fullmatch(pattern, label) for label in labels):
                return field
        return ""

    def _hpa_per_unit(self, dim: str) -> float:
        coordinate = self._header.variables.get(dim)
        return _HPA_PER_UNIT.get(coordinate.text("units").lower(), 0.0) if coordinate else 0.0

    @cached_property
    def _coordinates(self) -> Mapping[str, NetcdfVariable]:
        variables = self._header.variables.items()
        wanted = [name for name, each in variables if each.dims == (name,) or " since " in each.text("units")]
        wanted += self._axes.values()
        found = read_netcdf(self._content, wanted).variables.items()
        return {name: each for name, each in found if np.asarray(each.stored).dtype.kind in "iuf"}

    def _values(self, name: str) -> Floats:
        if name not in self._coordinates or np.isnan(values := self._coordinates[name].decoded()).any():
            raise InputError(f"The netCDF file's {name} has values that are missing, or are not numbers.")
        return np.ravel(values)

    @cached_property
    def lat_deg(self) -> Floats:
        return self._values(self._axes["lat"])

    @cached_property
    def lon_deg(self) -> Floats:
        return self._values(self._axes["lon"])

    def _clock(self, field: str) -> tuple[tuple[str, ...], np.ndarray]:
        """The dimensions of the field's time, and the times on them. A forecast's `time` is its start."""
        dims = set(self._header.variables[self._names[field]].dims)
        counted = {name: v for name, v in self._coordinates.items() if dates.SINCE.search(v.text("units"))}
        clocks = [name for name, each in counted.items() if set(each.dims) <= dims]
        if not clocks:
            return (), np.empty(0, "datetime64[s]")
        name = max(clocks, key=lambda name: (name == "valid_time", name in dims, "ref" not in name))
        clock = self._coordinates[name]
        if clock.text("calendar").lower() not in dates.REAL_CALENDARS:
            raise InputError(f"The file's calendar, {clock.text('calendar')}, does not give real dates.")
        local, zone = dates.since_origin(clock.text("units"), self._values(name)) or (np.empty(0), "")
        return clock.dims, zones.in_utc(local, [zone] * local.size, zone, Log()).reshape(clock.shape)

    def times(self, field: str) -> np.ndarray:
        return np.unique(self._clock(field)[1])

    def sample(
        self, fields: Collection[str], time: np.datetime64 | None, cells: np.ndarray, log: Log
    ) -> xr.Dataset:
        window: dict[str, slice] = {}
        present = []
        for field in fields:
            dims, times = self._clock(field)
            places = np.argwhere(times == time) if time is not None and dims else [()]
            if len(places):
                present.append(field)
                window |= {dim: slice(at, at + 1) for dim, at in zip(dims, places[-1], strict=False)}
        # A window over the grid's seam would span the globe, so each side of it is read apart.
        columns = np.unique(cells[:, 1])
        gap = np.diff(columns, prepend=columns[0])
        beyond = cells[:, 1] >= columns[gap.argmax() if gap.max() > self.lon_deg.size / 2 else 0]
        sides = filter(len, (np.flatnonzero(beyond), np.flatnonzero(~beyond)))
        parts = [
            self._read(present, window, cells[i], time is None, log).assign_coords(cell=i) for i in sides
        ]
        return xr.concat(parts, "cell").sortby("cell").drop_vars("cell")

    def _read(
        self, fields: list[str], window: dict[str, slice], cells: np.ndarray, is_series: bool, log: Log
    ) -> xr.Dataset:
        axes = dict(zip((self._axes["lat"], self._axes["lon"]), cells.T, strict=True))
        window = window | {dim: slice(index.min(), index.max() + 1) for dim, index in axes.items()}
        points = {dim: xr.Variable("cell", index - index.min()) for dim, index in axes.items()}
        file = read_netcdf(self._content, [self._names[field] for field in fields], window)
        arrays = []
        for field in fields:
            variable = file.variables[self._names[field]]
            array = xr.DataArray(_in_own_unit(field, variable), dims=variable.dims, name=field)
            array = array.isel(points) if points.keys() <= set(array.dims) else array.expand_dims("cell")
            dims, times = self._clock(field)
            for dim in set(variable.dims) - {*axes, *(dims if is_series else ())}:
                array = self._without(array, dim, log)
            if is_series and dims:
                others = [dim for dim in array.dims if dim not in dims]
                values = array.transpose(*dims, *others).values.reshape(-1, *(array.sizes[d] for d in others))
                array = xr.DataArray(
                    values, {**array.coords, "time": times.ravel()}, ("time", *others), field
                )
                array = array.drop_duplicates("time", keep="last")
            arrays.append(array)
        log.settle()
        return xr.merge(arrays, join="outer", compat="no_conflicts")

    def _without(self, array: xr.DataArray, dim: str, log: Log) -> xr.DataArray:
        """With the dimension named `pressure` if it is that, and otherwise reduced to one place."""
        if scale := self._hpa_per_unit(dim):
            pressure_hpa = np.round(self._values(dim) * scale, 3)
            return array.assign_coords({dim: pressure_hpa}).drop_duplicates(dim).rename({dim: "pressure"})
        if dim == "expver":  # Each time is in the final ERA5 or in the preliminary one, and NaN in the other.
            return array.reduce(np.fmax.reduce, dim)
        if array.sizes[dim] == 1:
            return array.isel({dim: 0})
        labels = self._values(dim) if dim in self._coordinates else np.arange(array.sizes[dim]) + 1
        options = [f"{label:g}" for label in labels]
        doubt = f"The file has {len(options):,} values of {dim}."
        return array.isel({dim: options.index(log.choose(dim.lower(), dim.title(), options, None, doubt))})


def _in_own_unit(field: str, variable: NetcdfVariable) -> Floats:
    stated, values = words(variable.text("units")), variable.decoded(limited=True)
    for fields, (known, scale, offset) in _UNITS.items():
        for unit in known if field in fields else ():
            if re.fullmatch(unit.spelling, stated):
                return unit.convert(values) * scale + offset
    return values
