"""The register of formats that hold a profile of the atmosphere."""

from collections.abc import Mapping
from pathlib import Path

from seapath.atmosphere.stations import Stations
from seapath.atmosphere.table import Table
from seapath.readers.profiles import bufr, fsl, igra, listings, pressure_levels, table, wyoming
from seapath.readers.reading import Reading
from seapath.readers.recognise import read_as

FORMATS = (
    *(bufr.BUFR, pressure_levels.PRESSURE_LEVELS, igra.IGRA, fsl.FSL, listings.SPC, listings.BUFKIT),
    *(listings.EOL, wyoming.WYOMING_LIST, wyoming.WYOMING_CSV, table.PROFILE_NETCDF, table.PROFILE_TABLE),
)


def read_profile(
    content: bytes | Path, choices: Mapping[str, str] | None = None
) -> Reading[Table | Stations]:
    """M against height from a table, a sounding or a weather model, which alone can give stations.

    Raises `NeedsChoice` where the file is ambiguous.
    """
    return read_as("profile", content, choices)
