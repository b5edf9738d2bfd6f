"""The grid in a file, and the message for one that lacks a field."""

from collections.abc import Mapping
from weakref import WeakKeyDictionary

from seapath.errors import InputError
from seapath.readers.binary.wmo import GRIB_SIGNATURE
from seapath.readers.formats import InputFile
from seapath.readers.grids.from_grib import GribGrid
from seapath.readers.grids.from_netcdf import NetcdfGrid
from seapath.readers.grids.grid import ModelGrid
from seapath.readers.reading import listed

#: Two formats ask about a file before one reads it, and each opening starts a process.
_OPENED: WeakKeyDictionary[InputFile, ModelGrid] = WeakKeyDictionary()


def may_be_grid(source: InputFile) -> bool:
    return bool(GRIB_SIGNATURE.match(source.content)) or source.is_netcdf


def grid_in(source: InputFile) -> ModelGrid:
    """Of a file that `may_be_grid`. It may have no fields."""
    if source not in _OPENED:
        content = source.whole
        _OPENED[source] = NetcdfGrid(content, source.netcdf_header) if source.is_netcdf else GribGrid(content)
    return _OPENED[source]


def require_fields(grid: ModelGrid, needs: Mapping[tuple[str, ...], tuple[str, str]]) -> None:
    """`needs` has, for each set of fields of which one will do, what they are and what to download."""
    if absent := [need for fields, need in needs.items() if not any(name in grid.fields for name in fields)]:
        what, downloads = zip(*absent, strict=True)
        problem = (
            f"The file has no {' and no '.join(what)}. Download it again with {'; and '.join(downloads)}."
        )
        raise InputError(f"{problem} It has: {listed(grid.contents) or 'nothing'}.")
