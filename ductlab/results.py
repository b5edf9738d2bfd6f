"""Results in Python and on disk.

xarray keeps the word `method` for itself: `.sel(method="pe")` selects nothing and says nothing. So Python
gets the dimension `solver`, and files keep `method`, as netCDF format 1 has it.
"""

from os import PathLike
from pathlib import Path

import xarray as xr

from seapath import InputError
from seapath.results import RESULT_FORMAT

FilePath = str | PathLike[str]


def study_of(result: xr.Dataset) -> str:
    """A result that names no study is the curves of one link."""
    if not isinstance(result, xr.Dataset) or "scenario" not in result.attrs:
        raise InputError(
            f"Expected a whole Dataset from Ductlab, with its attributes; got a bare {type(result).__name__}."
        )
    return str(result.attrs.get("study", "link"))


def with_solver_dimension(result: xr.Dataset) -> xr.Dataset:
    return result.rename(method="solver") if "method" in result.coords else result


def with_method_dimension(result: xr.Dataset) -> xr.Dataset:
    study_of(result)
    return result.rename(solver="method") if "solver" in result.coords else result


def open_result(path: FilePath) -> xr.Dataset:
    """Read a netCDF result of this or any earlier release into memory.

    Parameters
    ----------
    path : str or Path
        A .nc file from `save_result`, a command or the page.

    Returns
    -------
    xarray.Dataset
        The result, as it was saved.

    Examples
    --------
    >>> import ductlab
    >>> both = ductlab.compare(ductlab.Scenario())
    >>> ductlab.save_result(both, "link.nc")
    >>> ductlab.open_result("link.nc").identical(both)
    True
    """
    if not Path(path).is_file():
        raise InputError(f"Cannot read {path}: there is no such file.")
    try:
        result = xr.load_dataset(path, engine="h5netcdf")
    except (OSError, ValueError, KeyError, RuntimeError):
        raise InputError(f"{path} is not a netCDF file that Ductlab wrote, or it is damaged.") from None
    if "scenario" not in result.attrs:
        raise InputError(f"{path} is netCDF, but not a result of Ductlab's: it holds no scenario.")
    if result.attrs.get("format") != RESULT_FORMAT:
        raise InputError(
            f"{path} has format {result.attrs.get('format')}, and this Ductlab reads {RESULT_FORMAT}."
        )
    return with_solver_dimension(result.drop_encoding())
