"""The elevation models that a scenario file names as its terrain."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seapath.errors import InputError, errors_about
from seapath.geo import siting
from seapath.link import Range
from seapath.readers.elevation.files import is_elevation_model
from seapath.readers.elevation.model import open_elevation
from seapath.readers.elevation.path import terrain_between
from seapath.readers.reading import FileWarning, listed
from seapath.schema.messages import quoted
from seapath.schema.parsing import as_table, parse

NO_RECEIVER = "terrain.path is not used: a single link's terrain needs the receiver's site"
_OWN_KEYS = {"path", "kind", "ground"}


def named_models(terrain: Any, folder: Path) -> list[Path]:
    """The paths in a raw terrain table, if they are elevation models. Several can be nothing else."""
    path = as_table(terrain, "terrain").get("path") if isinstance(terrain, Mapping) else None
    if isinstance(path, list) and path and all(isinstance(each, str) for each in path):
        return [folder / each for each in path]
    return [folder / path] if isinstance(path, str) and is_elevation_model(folder / path, path) else []


def choices_in(terrain: Any) -> dict[str, Any]:
    return {key: value for key, value in as_table(terrain, "terrain").items() if key not in _OWN_KEYS}


def named_terrain(tables: Mapping[str, Any], folder: Path) -> dict[str, Any] | None:
    """The terrain table with the profile in place of its paths; None if it names no elevation model."""
    tables = as_table(tables, "")
    if not (paths := named_models(tables.get("terrain"), folder)):
        return None
    keys = as_table(tables["terrain"], "terrain")
    sited = siting.with_implied({"sites": {}, **tables})
    sites, kept = sited["sites"], {key: keys[key] for key in keys.keys() & {"ground"}}
    if not sites.tx:
        raise InputError("terrain.path names an elevation model, so the scenario needs [sites].")
    if not sites.rx:  # a coverage study, which cuts its own radials
        warnings.warn(f"{NO_RECEIVER}.", FileWarning, stacklevel=3)
        return {"kind": "none"} | kept
    choices = choices_in(keys)
    with errors_about("terrain.path"):
        stop_km = parse(Range, sited["range"], "range").stop_km
        reading = terrain_between(open_elevation(paths, choices), sites, choices, stop_km)
    offered = [choice.key for choice in reading.choices]
    if unknown := choices.keys() - offered:
        allowed = listed(["path", "ground", *offered])
        raise InputError(f"{quoted(f'terrain.{min(unknown)}')} is not a key here. The keys are {allowed}.")
    for warning in reading.warnings:
        warnings.warn(f"terrain.path: {warning}", FileWarning, stacklevel=3)
    return reading.value.model_dump(mode="json") | kept
