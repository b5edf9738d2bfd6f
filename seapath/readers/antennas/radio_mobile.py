"""Radio Mobile's .ant format: a gain in dB on each line, for each degree of azimuth and then of elevation."""

import numpy as np

from seapath.antenna import LARGEST_GAIN_DB, Antenna
from seapath.errors import InputError
from seapath.readers.antennas.vertical_cut import antenna_of, check_forward, in_decibels
from seapath.readers.formats import Format, InputFile
from seapath.readers.tables.layout.numbers import is_number, number
from seapath.schema.messages import quoted

_AZIMUTHS = 360
#: Version 2 goes from the zenith down the front, to the nadir or a degree short. Version 3 goes on round.
_LENGTHS = (540, 541, 720, 721)
#: Enough lone numbers to tell the format by.
_LINES_TO_RECOGNISE = 100


def _values(source: InputFile) -> dict[int, str]:
    return {place: line.strip() for place, line in enumerate(source.lines, 1) if line.strip()}


def _read(source: InputFile) -> Antenna:
    cells = _values(source)
    gain_db = np.array([number(cell, ".,") for cell in cells.values()])
    if (wrong := ~(np.abs(gain_db) <= LARGEST_GAIN_DB)).any():
        place = list(cells)[wrong.argmax()]
        raise InputError(f"Line {place} should hold a gain in dB, and is {quoted(cells[place])}.")
    if gain_db.size not in _LENGTHS:
        expected = "A Radio Mobile pattern has 360 gains in azimuth, then 181 or 360 in elevation."
        raise InputError(f"{expected} This file has {gain_db.size} values, so the elevation is incomplete.")
    log, gain_db = source.log, in_decibels(gain_db, "gain dB", source.log)
    if np.median(gain_db) > 0:
        log.warn("positive-gains", "Most values are positive, which this format does not allow. Check them.")
    check_forward(gain_db[:_AZIMUTHS], log)
    log.understood.append("The elevations start at the zenith, on line 361, and go down the front.")
    return antenna_of(90 - np.arange(gain_db.size - _AZIMUTHS).astype(float), gain_db[_AZIMUTHS:], log)


def _is_radio_mobile(source: InputFile) -> bool:
    if not source.is_text or len(source.lines) > 3 * max(_LENGTHS):
        return False
    cells = list(_values(source).values())
    start = cells[:_LINES_TO_RECOGNISE]
    if len(start) < _LINES_TO_RECOGNISE or not all(map(is_number, start)):
        return False
    # "12,340" may be two columns, so a decimal comma counts only in gains of the right sign.
    relative = all(number(cell, ".,") <= 0 for cell in start)
    return relative or (len(cells) in _LENGTHS and not any("," in cell for cell in start))


RADIO_MOBILE = Format("Radio Mobile", _read, _is_radio_mobile)
