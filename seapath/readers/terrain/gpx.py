"""The elevations along a GPX track or route."""

import re
from xml.etree import ElementTree

from seapath.errors import InputError
from seapath.readers.formats import Format, InputFile
from seapath.readers.tables.sheet import Sheet
from seapath.readers.terrain.table import read_sheet_as_terrain
from seapath.terrain import Terrain

_ROOT = re.compile(r"<gpx[\s>]")
#: Each kind of line, and its points. Waypoints count only where there is neither.
_POINTS = {"trk": "trkpt", "rte": "rtept"}


def _read(source: InputFile) -> Terrain:
    log, text = source.log, "\n".join(source.lines)
    try:
        # From the root on, so that the file can declare no entities.
        root = ElementTree.fromstring(text[text.index("<gpx") :])
    except ElementTree.ParseError as error:
        raise InputError(f"The GPX file is damaged or incomplete: {error}.") from None
    found = [
        (line.findtext("{*}name", "").strip(), points)
        for tag, point in _POINTS.items()
        for line in root.findall(f"{{*}}{tag}")
        if (points := line.findall(f".//{{*}}{point}"))
    ] or [("", root.findall("{*}wpt"))]
    tracks = {f"{number} {name}".strip(): points for number, (name, points) in enumerate(found, 1)}
    only = next(iter(tracks)) if len(tracks) == 1 else None
    points = tracks[log.choose("track", "Track", tracks, only, f"The file holds {len(tracks):,} tracks.")]
    cells = ((point.get("lat", ""), point.get("lon", ""), point.findtext("{*}ele", "")) for point in points)
    rows = {number: list(map(str.strip, row)) for number, row in enumerate(cells, 1)}
    if not any(row[2] for row in rows.values()):
        raise InputError("The GPX file has no elevations. Export it again with them.")
    log.row_name = "point"
    return read_sheet_as_terrain(Sheet.of_rows(("latitude", "longitude", "elevation (m)"), rows, log))


GPX = Format("GPX track", _read, lambda source: source.is_text and any(map(_ROOT.search, source.lines[:20])))
