"""Save and open results and whole studies."""

import warnings
from dataclasses import replace
from pathlib import Path

import xarray as xr

from ductlab.figures.render import geotiff
from ductlab.presenters import presenter_of
from ductlab.results import FilePath, open_result, with_method_dimension, with_solver_dimension
from ductlab.saved_study import SUFFIX, SavedStudy
from seapath.output import check_output, csv_bytes, netcdf_bytes, write_atomically
from seapath.readers.reading import FileWarning
from seapath.readers.text import read_file

__all__ = ["open_result", "open_study", "result_bytes", "save_result", "save_study"]

#: Excel's and LibreOffice's limit, less the header.
_SPREADSHEET_ROWS = 2**20 - 1


def result_bytes(result: xr.Dataset, suffix: str) -> bytes:
    """As ".csv", ".nc" or a report in ".html", a coverage map as ".tif", or a fitted scenario as ".toml"."""
    stored = with_method_dimension(result)
    if suffix in geotiff.SUFFIXES:
        return geotiff.geotiff_bytes(stored)
    if suffix == ".html":
        from ductlab.api.reports import report_of_results  # Only a report waits for Bokeh.

        return report_of_results([stored])
    if suffix == ".toml":
        return presenter_of(stored).scenario_file(stored).encode()
    if suffix != ".csv":
        return netcdf_bytes(stored)
    columns = presenter_of(stored).columns(stored)
    if (rows := len(next(iter(columns.values())))) > _SPREADSHEET_ROWS:
        warnings.warn(
            f"The CSV has {rows:,} rows, more than a spreadsheet holds. Use a longer range step.",
            FileWarning,
            3,
        )
    return csv_bytes(columns)


def save_result(result: xr.Dataset, path: FilePath) -> None:
    """Write a result to a file.

    Parameters
    ----------
    result : xarray.Dataset
        Of a link or a study.
    path : str or Path
        Ends in .nc for the whole result, or .csv for its main numbers. A coverage map can also be a GeoTIFF,
        .tif.

    Examples
    --------
    >>> import ductlab
    >>> ductlab.save_result(ductlab.compare(ductlab.Scenario()), "loss.csv")
    """
    path = Path(path)
    check_output(path, ".nc", ".csv", *geotiff.SUFFIXES)
    write_result(result, path)


def write_result(result: xr.Dataset, path: Path) -> None:
    suffix = path.suffix.lower()
    write_atomically(path, with_method_dimension(result) if suffix == ".nc" else result_bytes(result, suffix))


def save_study(study: SavedStudy, path: FilePath) -> None:
    """Write a .ductlab file, which the page opens.

    Parameters
    ----------
    study : SavedStudy
        What the page is to hold.
    path : str or Path
        Ends in .ductlab.

    Examples
    --------
    >>> import ductlab
    >>> ductlab.save_study(ductlab.SavedStudy(ductlab.Scenario(), notes="First try"), "ferry.ductlab")
    """
    check_output(Path(path), SUFFIX)
    results = {name: with_method_dimension(result) for name, result in study.results.items()}
    write_atomically(Path(path), replace(study, results=results).to_bytes())


def open_study(path: FilePath) -> SavedStudy:
    """Read a .ductlab file, as the page saves it.

    Parameters
    ----------
    path : str or Path
        The file.

    Returns
    -------
    SavedStudy
        All that the page held.

    Examples
    --------
    >>> import ductlab
    >>> ductlab.save_study(ductlab.SavedStudy(notes="First try"), "ferry.ductlab")
    >>> ductlab.open_study("ferry.ductlab").notes
    'First try'
    """
    study = SavedStudy.from_bytes(read_file(path))
    return replace(study, results={name: with_solver_dimension(each) for name, each in study.results.items()})
