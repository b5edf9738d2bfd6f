"""The register of formats that hold a profile of the atmosphere."""

from collections.abc import Mapping
from pathlib import Path

from seapath.atmosphere.stations import Stations
from seapath.atmosphere.table import Table
from seapath.readers.profiles.bufkit import BUFKIT
from seapath.readers.profiles.bufr import BUFR
from seapath.readers.profiles.eol import EOL
from seapath.readers.profiles.fsl import FSL
from seapath.readers.profiles.igra import IGRA
from seapath.readers.profiles.pressure_levels import PRESSURE_LEVELS
from seapath.readers.profiles.spc import SPC
from seapath.readers.profiles.table import PROFILE_NETCDF, PROFILE_TABLE
from seapath.readers.profiles.wyoming import WYOMING_CSV, WYOMING_LIST
from seapath.readers.reading import Reading
from seapath.readers.recognise import read_as

FORMATS = (
    BUFR,
    PRESSURE_LEVELS,
    IGRA,
    FSL,
    SPC,
    BUFKIT,
    EOL,
    WYOMING_LIST,
    WYOMING_CSV,
    PROFILE_NETCDF,
    PROFILE_TABLE,
)


def read_profile(
    content: bytes | Path, choices: Mapping[str, str] | None = None
) -> Reading[Table | Stations]:
    """M against height from a table, a sounding or a weather model, which alone can give stations.

    Raises `NeedsChoice` where the file is ambiguous.
    """
    return read_as("profile", content, choices)
