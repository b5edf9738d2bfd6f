"""A pattern from a table of gain against angle."""

import re

import numpy as np

from seapath.antenna import Antenna
from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.readers.antennas.vertical_cut import antenna_of, in_decibels, note_peak_gain
from seapath.readers.formats import Format, InputFile
from seapath.readers.reading import Log
from seapath.readers.tables.columns import candidates, require, take, usable_rows
from seapath.readers.tables.quantities.antenna import ANGLE, GAIN
from seapath.readers.tables.quantities.general import RANGE
from seapath.readers.tables.quantities.labels import words
from seapath.readers.tables.sheet import Sheet

#: The ways to count angles: the elevation at 0, and its change with the angle.
_ANGLES = {"upward": (0, 1), "downward": (0, -1), "from zenith": (90, -1), "symmetric": (0, 1)}
_DOWNWARD = re.compile(r"depression|down|below")
#: A word that names a cut, and not a polarisation, a beamwidth or the angle at which the other cut is made.
_NO_CUT = r"pol|beam|hpbw|bw|tilt|\d+(?: \d+)?(?! ?\d| ?[kmg]hz)"
_CUT = rf"\b(?:{{0}}) (?:pattern|cut|plane)|(?<![sz]ation )(?<!\d )(?<!deg )\b(?:{{0}})\b(?! (?:{_NO_CUT}))"
_AZIMUTH = re.compile(_CUT.format("az|azimuth?(?:al)?|horizontal|phi|bearing|h plane"))
_ELEVATION = re.compile(_CUT.format("el|elev(?:ation)?|vertical|theta|zenith|depression|e plane"))


def _read(source: InputFile) -> Antenna:
    sheet, log = source.sheet(), source.log
    bare = len(sheet.numeric) == 2 and not any(sheet.labels)
    if "angle" not in log.answers and _names_azimuth(sheet, log):
        raise InputError("The table is a pattern in azimuth. A radio path needs the pattern in elevation.")
    angle = take(sheet, ANGLE, among=sheet.numeric[:1] if bare else None, usual_unit="degrees")
    others = [index for index in sheet.numeric if index not in sheet.taken]
    gain = take(sheet, GAIN, among=others if bare else candidates(sheet, GAIN, list(sheet.taken)))
    log.settle()
    rows = usable_rows(log, sheet.lines, {ANGLE: angle, GAIN: gain})
    require(rows.sum(), 2, "A pattern", log)
    headings = {label: words(sheet.labels[index]) for index, label in sheet.taken.items()}
    angle, gain = angle[rows], gain[rows]

    counted = _how_counted(angle, headings[ANGLE.label], log)
    gain_db = _in_decibels(gain, headings[GAIN.label], log)
    if counted == "symmetric":
        angle, gain_db = np.append(angle, -angle), np.tile(gain_db, 2)
    start, sign = _ANGLES[counted]
    return antenna_of(start + sign * angle, gain_db, log)


def _how_counted(angle_deg: Floats, heading: str, log: Log) -> str:
    """Only signed angles, or a heading, tell."""
    signed = angle_deg.min() < 0 < angle_deg.max()
    found = None
    if "zenith" in heading:
        found = "from zenith"
    elif signed and _DOWNWARD.search(heading):
        found = "downward"
    elif signed and ("theta" not in heading or "elev" in heading):
        found = "upward"
    doubt = f"The angles run from {angle_deg.min():g} to {angle_deg.max():g}°. Their direction is not clear."
    return log.offer("angles", "Angles are measured", _ANGLES, found, doubt)


def _in_decibels(values: Floats, heading: str, log: Log) -> Floats:
    is_loss = re.search(r"\b(?:att|loss)", heading)
    found = None
    if values.min() < 0:
        if GAIN.unit_in(heading) or values.min() < -1:
            found = "loss dB" if is_loss and np.median(values) > 0 else "gain dB"
    elif is_loss:
        found = "loss dB"
    elif GAIN.unit_in(heading) and values.min() > 0:  # A least value of 0 may be the peak of a loss.
        found = "gain dB"
    elif values.max() <= 1 and not GAIN.unit_in(heading):
        linear = {"amplitude": "amplitude|field|voltage", "power": "power"}
        found = next((scale for scale, names in linear.items() if re.search(names, heading)), None)
    gain_db = in_decibels(values, found, log)
    if log.chosen("scale") == "gain dB" and "dbi" in heading:
        note_peak_gain(values.max(), log)
    return gain_db


def _names_azimuth(sheet: Sheet, log: Log) -> bool:
    """Whether the title, the name of the sheet or the headings in use name azimuth, and none elevation."""
    titles = [words(text or "") for text in (*sheet.preamble, log.chosen("sheet"), log.chosen("member"))]
    labels = list(map(words, sheet.labels))
    naming = titles if sheet.has(ANGLE) and sheet.has(GAIN) else titles + labels
    return any(map(_AZIMUTH.search, naming)) and not any(map(_ELEVATION.search, titles + labels))


def _is_pattern(source: InputFile) -> bool:
    sheet = source.overview
    if source.is_netcdf or sheet.has(RANGE):
        return False
    in_azimuth = len(sheet.numeric) == 2 and _names_azimuth(sheet, source.log)
    return (sheet.has(GAIN) and (sheet.has(ANGLE) or in_azimuth)) or (in_azimuth and sheet.has(ANGLE))


PATTERN_TABLE = Format("table", _read, _is_pattern, by_headings=True)
