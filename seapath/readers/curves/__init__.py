"""The register of formats that hold curves against range."""

from collections.abc import Mapping

from seapath.readers.curves.curve import Curve
from seapath.readers.curves.petool import PETOOL_MAT, PETOOL_TEXT
from seapath.readers.curves.results import OWN_NETCDF
from seapath.readers.curves.table import CURVE_TABLE, OWN_CSV
from seapath.readers.reading import Reading
from seapath.readers.recognise import read_as

__all__ = ["Curve", "read_curves"]

FORMATS = (OWN_NETCDF, PETOOL_MAT, PETOOL_TEXT, OWN_CSV, CURVE_TABLE)


def read_curves(content: bytes, choices: Mapping[str, str] | None = None) -> Reading[tuple[Curve, ...]]:
    """Measured or computed curves. Raises `NeedsChoice` where the file is ambiguous."""
    return read_as("curves", content, choices)
