"""Results in Python and on disk.

xarray keeps the word `method` for itself: `.sel(method="pe")` selects nothing and says nothing. So Python
gets the dimension `solver`, and files keep `method`, as netCDF format 1 has it.
"""

from dataclasses import replace
from os import PathLike
from pathlib import Path

import xarray as xr

from ductlab.figures.render import geotiff
from ductlab.presenters import presenter_of, study_of
from ductlab.saved_study import SUFFIX, SavedStudy
from seapath import InputError
from seapath.output import check_output, csv_bytes, netcdf_bytes, write_atomically
from seapath.readers.text import read_file
from seapath.results import RESULT_FORMAT

FilePath = str | PathLike[str]


def with_solver_dimension(result: xr.Dataset) -> xr.Dataset:
    return result.rename(method="solver") if "method" in result.coords else result


def with_method_dimension(result: xr.Dataset) -> xr.Dataset:
    study_of(result)
    return result.rename(solver="method") if "solver" in result.coords else result


def result_bytes(result: xr.Dataset, suffix: str) -> bytes:
    """As ".csv" or ".nc", or a coverage map as ".tif"."""
    stored = with_method_dimension(result)
    if suffix in geotiff.SUFFIXES:
        return geotiff.geotiff_bytes(stored)
    return csv_bytes(presenter_of(stored).columns(stored)) if suffix == ".csv" else netcdf_bytes(stored)


def save_result(result: xr.Dataset, path: FilePath) -> None:
    """Write the whole result as .nc, its main numbers as .csv, or a coverage map as .tif."""
    path = Path(path)
    check_output(path, ".nc", ".csv", *geotiff.SUFFIXES)
    write_atomically(path, result_bytes(result, path.suffix.lower()))


def open_result(path: FilePath) -> xr.Dataset:
    """A netCDF result of this or any earlier release, read into memory."""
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


def save_study(study: SavedStudy, path: FilePath) -> None:
    """Write a .ductlab file, which the page opens."""
    check_output(Path(path), SUFFIX)
    results = {name: with_method_dimension(result) for name, result in study.results.items()}
    write_atomically(Path(path), replace(study, results=results).to_bytes())


def open_study(path: FilePath) -> SavedStudy:
    """A .ductlab file, as the page saves it."""
    study = SavedStudy.from_bytes(read_file(path))
    return replace(study, results={name: with_solver_dimension(each) for name, each in study.results.items()})
