"""Scenario files as nested tables, with the profiles and the terrain that they name read in."""

import re
import tomllib
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from seapath.errors import InputError, errors_about
from seapath.geo.sites import Sites
from seapath.readers.netcdf import HDF5_SIGNATURE, read_netcdf, stored_scenario
from seapath.readers.reading import FileWarning, Log, Reading, listed
from seapath.readers.text import MEGABYTE, check_size, decode, plain, read_file
from seapath.schema.messages import quoted
from seapath.schema.parsing import as_table, parse

#: Room for twenty soundings at full resolution, and parsed in a few seconds.
SCENARIO_LIMIT_BYTES = 8 * MEGABYTE
#: For each table that may name a file: the kind of file, and the keys that stay beside what is read.
_READERS = {
    "atmosphere": ("profile", {"range_km", "evaporation_duct_height_m", "smoothing_m"}),
    "terrain": ("terrain", {"ground"}),
    **dict.fromkeys(("antenna", "rx_antenna"), ("antenna", {"pattern", "beamwidth_deg", "elevation_deg"})),
}
#: What a line that TOML rejects most often needs.
_ADVICE = {
    r"=\s*[+-]?\d+,\d": "Write numbers with a decimal point.",
    r"\\": "Write a path with / or between single quotes.",
    r"=\s*[+-]?[\d.]+\s*[A-Za-z°]": "Leave out the unit: it is in the key's name.",
    r"=\s*[A-Za-z]": "Put text between quotes, and write true and false in lower case.",
}


def loads(content: str | bytes) -> dict[str, Any]:
    """The tables in a scenario file or a netCDF result. Never reads a path."""
    tables = _parse(content)
    for where, _ in _naming_files(tables):
        raise InputError(
            f"{where} names a file, and a scenario that is uploaded or typed cannot read one. "
            "Remove the path, and upload that file by itself."
        )
    return tables


def load(path: str | PathLike[str], sites_of: Callable[[Any], Any] = lambda sites: sites) -> dict[str, Any]:
    """The tables in a scenario file or a netCDF result. Doubts about a file it names are `FileWarning`s.

    A weather model is read at the sites. `sites_of` turns the file's table of them into the one that counts.
    """
    tables = _parse(read_file(path))
    sites = sites_of(as_table(tables, "").get("sites"))
    for where, table in _naming_files(tables):
        from seapath.readers.elevation.named import named_models  # here, so that seapath loads no reader

        if where == "terrain" and named_models(table, Path(path).parent):
            continue  # `Scenario.from_file` cuts the terrain, once it knows the sites
        contents = _read_named_file(where, as_table(table, where), Path(path).parent, sites)
        table.clear()
        table.update(contents)
    return tables


def stated_sites(path: str | PathLike[str]) -> Any:
    """A scenario file's table of sites, if it has one, without reading the files that it names."""
    return as_table(_parse(read_file(path)), "").get("sites")


def models_named_by(path: Path) -> tuple[list[Path], dict[str, Any]]:
    """The elevation models that a scenario file names, and the choices beside them."""
    from seapath.readers.elevation.named import choices_in, named_models

    terrain = as_table(_parse(read_file(path)), "").get("terrain")
    paths = named_models(terrain, path.parent)
    return paths, choices_in(terrain) if paths else {}


def _parse(content: str | bytes) -> dict[str, Any]:
    if isinstance(content, bytes) and content.startswith(HDF5_SIGNATURE):
        content = stored_scenario(read_netcdf(content, ()))
    check_size(len(content), "The scenario", SCENARIO_LIMIT_BYTES)
    log = Log()
    text = decode(content, log) if isinstance(content, bytes) else content.removeprefix("\ufeff")
    for doubt in log.understood:
        warnings.warn(f"Scenario file: {doubt}", FileWarning, stacklevel=3)
    # Text that was copied from a document has its quotes and spaces, where TOML needs plain ones.
    for attempt in (text, plain(text)):
        try:
            return tomllib.loads(attempt)
        except RecursionError:
            problem = "its lists or tables are nested too deeply."
        except ValueError as error:
            problem = f"{error}.{_about_line(attempt, str(error))}"
    raise InputError(f"The scenario is not valid TOML: {problem}")


def _about_line(text: str, error: str) -> str:
    place = re.search(r"at line (\d+)", error)
    if not place:
        return ""
    line = text.split("\n")[int(place[1]) - 1].strip()
    advice = next((advice for pattern, advice in _ADVICE.items() if re.search(pattern, line)), "")
    return f" The line is {quoted(line)}. {advice}".rstrip()


def _naming_files(tables: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each table that names a file, with its dotted name."""
    top = as_table(tables, "")
    places = {name: top.get(name) for name in _READERS}
    if isinstance(top.get("atmosphere"), dict):
        stations = as_table(top["atmosphere"], "atmosphere").get("stations")
        if isinstance(stations, list):
            places |= {f"atmosphere.stations.{index}": station for index, station in enumerate(stations)}
    for where, table in places.items():
        if isinstance(table, dict):
            keys = as_table(table, where)
            if "path" in keys or _is_file_kind(keys):
                yield where, table


def _is_file_kind(keys: dict[str, Any]) -> bool:
    return str(keys.get("kind")).strip().lower() == "file"


def _read_named_file(where: str, keys: dict[str, Any], folder: Path, sites: Any) -> dict[str, Any]:
    """The table with the file's points in place of its path. Its other keys answer the reader's questions."""
    from seapath.readers.formats import content_of  # here, so that importing seapath loads no reader
    from seapath.readers.grids.sites import along_sites, between_sites
    from seapath.readers.recognise import read_as

    file_kind, own_keys = _READERS[where.partition(".")[0]]
    path = keys.pop("path", None)
    if not isinstance(path, str):
        raise InputError(f"{where}.path must name a file, between quotes, relative to the scenario file.")
    if _is_file_kind(keys):
        del keys["kind"]
    elif "kind" in keys and file_kind == "profile":
        raise InputError(f'{where} has a path, so its kind must be "file"; got {quoted(keys["kind"])}.')
    kept = {key: keys.pop(key) for key in own_keys & keys.keys()}
    read: Callable[..., Reading[Any]] = partial(read_as, file_kind)
    if file_kind == "profile" and sites:
        placed = parse(Sites, sites, "sites")
        if where == "atmosphere":
            read = along_sites(read, placed)
        elif isinstance(kept.get("range_km"), int | float):
            read = between_sites(read, placed, kept["range_km"])
    with errors_about(f"{where}.path, {path}"):
        reading = read(content_of(folder / path), {key: str(value) for key, value in keys.items()})
    offered = [choice.key for choice in reading.choices]
    if unknown := keys.keys() - offered:
        allowed = listed(["path", *sorted(own_keys), *offered])
        raise InputError(
            f"{quoted(f'{where}.{min(unknown)}')} is not a key for this file. Its keys are {allowed}."
        )
    # How the gap to the sea is filled depends on the scenario, whose results say it.
    noted = reading.value.notes() if file_kind == "profile" else ()
    for warning in (*reading.warnings, *reading.skipped):
        if warning not in noted:
            warnings.warn(f"{path}: {warning}", FileWarning, stacklevel=3)
    return reading.value.model_dump(mode="json") | kept
