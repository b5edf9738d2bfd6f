"""Planet's MSI format: keywords, then losses in dB round the horizontal and the vertical circle."""

import re

import numpy as np

from seapath.antenna import Antenna
from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.readers.antennas.vertical_cut import antenna_of, check_forward, in_decibels, note_peak_gain
from seapath.readers.formats import Format, InputFile
from seapath.readers.tables.layout.numbers import number
from seapath.schema.messages import quoted

_CUT = re.compile(r"^\s*(horizontal|vertical)(?:[\s,;]+(\d{1,6}))?[\s,;]*$", re.IGNORECASE)
_GAIN = re.compile(r"^\W*gain(?:[\W_]*db[id]?)?[^\w+-]+([-+]?\d+(?:[.,]\d+)?)", re.IGNORECASE)
#: On the line of the gain, or on one of its own.
_GAIN_UNIT = re.compile(r"^\W*(?:gain|unit).*?db\W?([id])(?![a-z])", re.IGNORECASE)
_BETWEEN = re.compile(r"[\s;]+")
_DIPOLE_DBI = 2.15
#: A circle with a wider gap than this has lost some of its lines.
_WIDEST_GAP_DEG = 45.0


def _read(source: InputFile) -> Antenna:
    cuts, log = _cuts(source), source.log
    if "vertical" not in cuts:
        raise InputError("The Planet file has no VERTICAL pattern. It may be incomplete.")
    angle_deg, loss_db = cuts["vertical"]
    if np.diff(np.sort(angle_deg % 360), append=(angle_deg % 360).min() + 360).max() > _WIDEST_GAP_DEG:
        raise InputError("The VERTICAL pattern does not cover 360°. It may be incomplete.")
    # Against the format, some makers write gains, with their minus signs.
    gain_db = in_decibels(loss_db, "gain dB" if np.median(loss_db) < 0 else "loss dB", log)
    log.understood.append(f"Angles are measured down from the horizon. Values are {log.chosen('scale')}.")
    if "horizontal" in cuts:
        azimuth_deg, horizontal_db = cuts["horizontal"]
        sign = {"gain dB": 1, "loss dB": -1}.get(log.chosen("scale") or "", 0)
        check_forward(sign * horizontal_db[np.argsort(azimuth_deg % 360)], log)
    if (gain := source.search(_GAIN)) and np.isfinite(stated := number(gain[1], ".,")):
        unit = source.search(_GAIN_UNIT)
        log.understood += [] if unit else ["GAIN has no unit, so it is taken as dBd, as the format defines."]
        note_peak_gain(stated + (0 if unit and unit[1] in "iI" else _DIPOLE_DBI), log)
    return antenna_of(-angle_deg, gain_db, log)


def _cuts(source: InputFile) -> dict[str, Floats]:
    """The angles and values under each of the two keywords."""
    rows: dict[str, list[list[float]]] = {}
    counts, name = {}, ""
    for place, line in enumerate(source.log.paced(source.lines), 1):
        if start := _CUT.match(line):
            if (name := start[1].lower()) in rows:
                raise InputError(f"Line {place} starts a second {name.upper()} pattern. Keep one antenna.")
            rows[name], counts[name] = [], int(start[2] or 1)
        elif name and line.strip() and not line.lstrip()[0].isalpha():
            cells = _BETWEEN.split(line.strip(" \t;"))
            cells = cells if cells[1:] else line.strip().split(",")
            row = [number(cell.rstrip(","), ".,") for cell in cells]
            if len(row) != 2 or not (np.abs(row) < 1000).all():
                raise InputError(f"Line {place} should hold an angle and a loss, and is {quoted(line)}.")
            rows[name].append(row)
    for name, count in counts.items():
        if len(rows[name]) < max(count, 1):
            raise InputError(f"The {name.upper()} pattern is incomplete: {len(rows[name])} of {count} lines.")
    return {name: np.array(each).T for name, each in rows.items()}


def _is_planet(source: InputFile) -> bool:
    start = source.search(_CUT)
    return bool(start and (start[2] or source.search(_GAIN)))


PLANET = Format("Planet MSI", _read, _is_planet)
