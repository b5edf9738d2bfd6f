"""Elevation models: SRTM, DTED, GeoTIFF and netCDF grids, and the terrain along a path through them."""

from seapath.readers.elevation.files import is_elevation_model
from seapath.readers.elevation.model import ElevationModel, Source, open_elevation, opened
from seapath.readers.elevation.path import terrain_between
from seapath.readers.formats import Format, InputFile

__all__ = ["FORMATS", "ElevationModel", "Source", "is_elevation_model", "open_elevation", "terrain_between"]


def _name(source: InputFile) -> str:
    return source.log.chosen("member") or ""


def _read(source: InputFile) -> ElevationModel:
    model = opened([(_name(source), source.content)], source.log)
    source.log.understood.append(f"It holds {model.described()}.")
    return model


FORMATS = (Format("elevation model", _read, lambda file: is_elevation_model(file.content, _name(file))),)
