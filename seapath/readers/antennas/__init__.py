"""The register of formats that hold an antenna's pattern."""

from collections.abc import Mapping

from seapath.antenna import Antenna
from seapath.readers.antennas.planet import PLANET
from seapath.readers.antennas.radio_mobile import RADIO_MOBILE
from seapath.readers.antennas.table import PATTERN_TABLE
from seapath.readers.reading import Reading
from seapath.readers.recognise import read_as

FORMATS = (PLANET, RADIO_MOBILE, PATTERN_TABLE)


def read_antenna(content: bytes, choices: Mapping[str, str] | None = None) -> Reading[Antenna]:
    """The pattern in elevation. Raises `NeedsChoice` where the file is ambiguous."""
    return read_as("antenna", content, choices)
