"""The register of formats that hold terrain along a path."""

from collections.abc import Mapping

from seapath.readers.reading import Reading
from seapath.readers.recognise import read_as
from seapath.readers.terrain.gpx import GPX
from seapath.readers.terrain.table import TERRAIN_TABLE
from seapath.terrain import Terrain

FORMATS = (GPX, TERRAIN_TABLE)


def read_terrain(content: bytes, choices: Mapping[str, str] | None = None) -> Reading[Terrain]:
    """A height profile or knife edges. Raises `NeedsChoice` where the file is ambiguous."""
    return read_as("terrain", content, choices)
