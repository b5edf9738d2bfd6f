"""The register of formats that hold curves against range."""

from collections.abc import Mapping

from seapath.readers.curve import Curve
from seapath.readers.curve_table import CURVE_TABLE, OWN_CSV
from seapath.readers.netcdf import OWN_NETCDF
from seapath.readers.petool import PETOOL_MAT, PETOOL_TEXT
from seapath.readers.reading import Reading
from seapath.readers.source import read_as

__all__ = ["Curve", "read_curves"]

#: The binary formats come first, since looking for text refuses a file that is not text.
FORMATS = (OWN_NETCDF, PETOOL_MAT, PETOOL_TEXT, OWN_CSV, CURVE_TABLE)


def read_curves(content: bytes, choices: Mapping[str, str] | None = None) -> Reading[tuple[Curve, ...]]:
    """Measured or computed curves. Raises `NeedsChoice` where the file is ambiguous."""
    return read_as(FORMATS, content, choices)
