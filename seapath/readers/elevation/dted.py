"""DTED of any level, by MIL-PRF-89020B: three headers, then a record for each meridian, from the south."""

import re

import numpy as np

from seapath.errors import InputError
from seapath.readers.elevation.tile import Declared, Tile, check_shape, tile_in_degrees
from seapath.readers.reading import Log

#: Files that were copied from tape keep its labels before the first header.
SIGNATURE = re.compile(rb"(?:(?:VOL|HDR).{77}){0,2}(?=UHL1)", re.DOTALL)
_ANGLE = rb"(\d{3})(\d\d)(\d\d)([NSEW])"
#: The south-west corner, the steps in tenths of a second, and the counts; longitude is first in each.
_HEADER = re.compile(rb"UHL1" + 2 * _ANGLE + rb"(\d{4})(\d{4}).{19}(\d{4})(\d{4})", re.DOTALL)
_HEADERS_BYTES = 80 + 648 + 2700
_RECORD_START, _BEFORE_HEIGHTS, _AFTER_HEIGHTS = 0xAA, 8, 4
_TENTHS_PER_DEGREE = 36_000
_SIGN_BIT = 0x8000
#: Some producers write two's complement, against the standard. Read by the standard, that is this deep.
_IMPOSSIBLE_DEPTH_M = 16_000
_DAMAGED = "The DTED file is damaged or incomplete. Download it again."


def _degrees(degrees: bytes, minutes: bytes, seconds: bytes, side: bytes) -> float:
    return (int(degrees) + int(minutes) / 60 + int(seconds) / 3600) * (-1 if side in b"SW" else 1)


def open_dted(name: str, content: bytes, log: Log) -> Tile:
    labels = SIGNATURE.match(content)
    if not (labels and (header := _HEADER.match(content, labels.end()))):
        raise InputError(_DAMAGED)
    fields = header.groups()
    lon_step, lat_step, columns, rows = map(int, fields[8:])
    check_shape((rows, columns), content)
    start, length = labels.end() + _HEADERS_BYTES, _BEFORE_HEIGHTS + 2 * rows + _AFTER_HEIGHTS
    if len(content) < start + columns * length or not (lon_step and lat_step):
        raise InputError(_DAMAGED)
    records = np.frombuffer(content, np.uint8, columns * length, start).reshape(columns, length)
    if (records[:, 0] != _RECORD_START).any():
        raise InputError(_DAMAGED)
    words = records[:, _BEFORE_HEIGHTS:-_AFTER_HEIGHTS].view(">u2").T

    def read(*window: slice) -> np.ndarray:
        word = words[window].astype(int)
        heights = np.where(word < _SIGN_BIT, word, _SIGN_BIT - word)
        return np.where((heights < -_IMPOSSIBLE_DEPTH_M) & (word != 0xFFFF), word - 2 * _SIGN_BIT, heights)

    first = _degrees(*fields[4:8]), _degrees(*fields[:4])
    step = lat_step / _TENTHS_PER_DEGREE, lon_step / _TENTHS_PER_DEGREE
    declared = Declared("m", "up", "mean sea level")
    return tile_in_degrees(name, "DTED", (rows, columns), first, step, read, declared)
