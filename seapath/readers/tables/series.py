"""Tables that hold several stations or launches, of which one is to be read."""

import re
from collections.abc import Sequence

import numpy as np

from seapath.readers.tables.quantities.labels import words
from seapath.readers.tables.sheet import Sheet

_SUFFIX = "(?: ?(?:id|identifier|no|nr|num|number|name|code|index))?"
#: Headings, as patterns over `words`, of columns that tell one series from another.
STATION = (
    "(?:station|stn|stid|sta|site|buoy|mooring|platform|wmo(?: platform)?|location|ship|vessel|call ?sign|"
    f"estacion|icao){_SUFFIX}"
)
LINK_END = f"{STATION}|from|(?:sender|node|gateway|gw|transmitter|beacon|tx|mmsi|cell)(?: ?(?:id|name))?"
ANY_NAME = "id|name|number|device|(?:device|sensor|logger|instrument|node|unit) ?(?:id|name|no|number|serial)"
LAUNCH = (
    "(?:sounding|sonde|serial|launch|flight|profile|trajectory|cast|run|member|leg|(?:flight )?phase|balloon|"
    f"fhr|(?:forecast|lead) (?:hour|time)){_SUFFIX}"
)
POSITION = "(?:lat(?:itude)?|lon(?:g|gitude)?)(?: deg.*)?"
#: Files joined end to end have at least this many rows each. Rows in no order turn back more often.
_ROWS_PER_PART = 3


def headed(sheet: Sheet, pattern: str) -> list[int]:
    return [index for index, label in enumerate(sheet.labels) if re.fullmatch(pattern, words(label))]


def groups(sheet: Sheet, columns: Sequence[int]) -> dict[str, list[int]]:
    """The rows that share their cells in some columns, by those cells, in the order of the file."""
    found: dict[str, list[int]] = {}
    cells = zip(*(sheet.log.paced(sheet.columns[index]) for index in columns), strict=True)
    for row, name in enumerate(cells):
        found.setdefault(" ".join(name).strip() or "unnamed", []).append(row)
    return found


def choose_group(sheet: Sheet, columns: Sequence[int], key: str) -> np.ndarray:
    """The rows of the station or sounding that the user names. A mere `id` may tell neither apart."""
    found = groups(sheet, columns)
    doubt = f"The file holds {len(found):,} {key}s."
    if set(columns) <= set(headed(sheet, ANY_NAME)):
        found.setdefault("all", list(range(sheet.lines.size)))
    name = sheet.log.choose(key, key.capitalize(), found, None, doubt)
    sheet.log.understood.append(f"The {key} is {name}.")
    return np.array(found[name])


def parts(along: np.ndarray, lines: np.ndarray) -> dict[str, np.ndarray]:
    """The rows of each stretch in which a time or range runs one way, by its lines; none if there is one."""
    steps = np.sign(np.diff(along))
    backward = np.flatnonzero(steps == (-1 if steps.sum() >= 0 else 1)) + 1
    if not backward.size or along.size < _ROWS_PER_PART * (backward.size + 1):
        return {}
    return {f"{lines[i[0]]} to {lines[i[-1]]}": i for i in np.split(np.arange(along.size), backward)}
