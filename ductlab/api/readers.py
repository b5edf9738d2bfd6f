"""Read users' files by their paths. A keyword answers one of the reader's questions."""

from pathlib import Path

import xarray as xr

from ductlab.reading import read_path
from ductlab.results import FilePath
from seapath.antenna import Antenna
from seapath.atmosphere.stations import Stations
from seapath.atmosphere.table import Table
from seapath.readers import aloft, antennas, curves, logs, profiles, terrain, weather
from seapath.readers.reading import Reading
from seapath.terrain import Terrain


def read_profile(path: FilePath, **choices: object) -> Reading[Table | Stations]:
    """Read a sounding, a table of M, N or weather against height, or a weather model's pressure levels.

    Parameters
    ----------
    path : str or Path
        The file: see :doc:`/docs/reference/files`.
    **choices
        Answers to the reader's questions, such as `height_unit="ft"`. A weather model takes the position
        `at`, the `time`, and `to` for stations along a path.

    Returns
    -------
    Reading
        Its `value` is a scenario's `atmosphere`: a table of `height_m` and `m_units`, or stations with one
        each.

    Examples
    --------
    >>> import ductlab
    >>> sounding = ductlab.read_profile(ductlab.EXAMPLES / "sounding.txt")
    >>> link = ductlab.Scenario().updated({"atmosphere": sounding.value})
    >>> link.atmosphere.kind
    'table'
    """
    return read_path(profiles.read_profile, path, choices)


def read_curves(path: FilePath, **choices: object) -> Reading[tuple[curves.Curve, ...]]:
    """Read measured or computed curves against range.

    Parameters
    ----------
    path : str or Path
        A table, or a PETOOL export: see :doc:`/docs/reference/files`.
    **choices
        Answers to the reader's questions, such as `range_unit="km"`.

    Returns
    -------
    Reading
        Its `value` is a tuple of curves. Each has a `name`, `range_m`, `values_db`, and the `quantity` of
        those values: path loss or propagation factor in dB, or received power in dBm.

    Examples
    --------
    >>> import ductlab
    >>> (curve,) = ductlab.read_curves(ductlab.EXAMPLES / "measurement.csv").value
    >>> curve.quantity, curve.range_m.size
    ('received_power', 40)
    """
    return read_path(curves.read_curves, path, choices)


def read_log(path: FilePath, **choices: object) -> Reading[xr.Dataset]:
    """Read a link's signal against time, for `campaign`.

    Parameters
    ----------
    path : str or Path
        A table or netCDF file of time with path loss or received power. It may hold the weather too.
    **choices
        Answers to the reader's questions, such as `time_zone="UTC+8"`.

    Returns
    -------
    Reading
        Its value has `time` (UTC) and `path_loss` (dB) or `received_power` (dBm) on `sample`, with each
        setting that the file states, such as `rx_height_m`.

    Examples
    --------
    >>> import ductlab
    >>> log = ductlab.read_log(ductlab.EXAMPLES / "campaign-log.csv").value
    >>> sorted(set(log["rx_height_m"].values.tolist()))
    [4.0, 10.0, 20.0]
    """
    reading = read_path(logs.read_log, path, choices)
    reading.value.attrs["source"] = Path(path).name
    return reading


def read_terrain(path: FilePath, **choices: object) -> Reading[Terrain]:
    """Read the heights of the ground along a path.

    Parameters
    ----------
    path : str or Path
        A table, or a GPX track: see :doc:`/docs/reference/files`.
    **choices
        Answers to the reader's questions, such as `height_unit="ft"` or `kind="edges"`.

    Returns
    -------
    Reading
        Its `value` is a scenario's `terrain`, with `range_km` and `height_m`.

    Examples
    --------
    >>> import ductlab
    >>> island = ductlab.read_terrain(ductlab.EXAMPLES / "terrain.txt")
    >>> max(ductlab.Scenario().updated({"terrain": island.value}).terrain.height_m)
    60.0
    """
    return read_path(terrain.read_terrain, path, choices)


def read_antenna(path: FilePath, **choices: object) -> Reading[Antenna]:
    """Read an antenna's pattern in elevation.

    Parameters
    ----------
    path : str or Path
        A table, or a Planet MSI or Radio Mobile file: see :doc:`/docs/reference/files`.
    **choices
        Answers to the reader's questions, such as `angles="upward"`.

    Returns
    -------
    Reading
        Its `value` is a scenario's `antenna`, with `gain_db` at each `angle_deg` above the horizon.

    Examples
    --------
    >>> import ductlab
    >>> with open("dish.csv", "w") as file:
    ...     print("elevation_deg,gain_db", "-9,-25", "-2,-3", "0,0", "2,-3", "9,-25", sep="\\n", file=file)
    >>> link = ductlab.Scenario().updated({"antenna": ductlab.read_antenna("dish.csv").value})
    >>> link.antenna.pattern
    'table'
    """
    return read_path(antennas.read_antenna, path, choices)


def read_weather(path: FilePath, **choices: object) -> Reading[xr.Dataset]:
    """Read weather at sea against time.

    Parameters
    ----------
    path : str or Path
        A buoy's record, a table, or ERA5's single levels: see :doc:`/docs/reference/files`.
    **choices
        Answers to the reader's questions, such as `time_zone="UTC+10"`. ERA5 takes the position `at`.

    Returns
    -------
    Reading
        Its `value` is a Dataset on `time` (UTC), with `air_temperature` and `sea_temperature` (°C),
        `relative_humidity` (%), `wind_speed` (m/s) and `pressure` (hPa).

    Examples
    --------
    >>> import ductlab
    >>> weather = ductlab.read_weather(ductlab.EXAMPLES / "buoy.csv").value
    >>> weather.wind_speed[0].item()
    7.3
    """
    reading = read_path(weather.read_weather, path, choices)
    reading.value.attrs["source"] = Path(path).name
    return reading


def read_aloft(path: FilePath, **choices: object) -> Reading[xr.Dataset]:
    """Every sounding of a file or a zip, or every time of a weather model, as a record for `availability`.

    Parameters
    ----------
    path : str or Path
        Any file that `read_profile` reads, or a zip of them.
    **choices
        Answers to the reader's questions, such as `station`, or `at` for a weather model.

    Returns
    -------
    Reading
        Its value has `height` (m) and `m_units` on `time` and `level`, and the `problem` of each profile
        that cannot be used.

    Examples
    --------
    >>> import ductlab
    >>> from seapath.bundled import EXAMPLES
    >>> ductlab.read_aloft(EXAMPLES / "soundings.csv").value.sizes["time"]
    124
    """
    reading = read_path(aloft.read_aloft, path, choices)
    reading.value.attrs["source"] = Path(path).name
    return reading
