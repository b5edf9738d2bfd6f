"""From a grid's stored values to metres above the sea: their unit, their sign and their vertical datum."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from seapath.readers.elevation.tile import Tile
from seapath.readers.reading import Log
from seapath.readers.tables.layout.numbers import number
from seapath.readers.tables.quantities.labels import words
from seapath.schema.messages import quoted

#: How sure a file is of something, the value that it gives or that is assumed, and the reason to ask.
_Finding = tuple[int, str | None, str]
_UNKNOWN, _ASSUMED, _DECLARED = range(3)
_UNITS_M = {"m": 1.0, "ft": 0.3048, "km": 1e3, "dm": 0.1, "cm": 0.01, "mm": 1e-3, "fathom": 1.8288}
_SPELLINGS = {"m": "met(?:er|re)", "ft": "f(?:oo|ee)t|ftus"}
_SPELLINGS |= {f"{prefix[0]}m": f"{prefix}met(?:er|re)" for prefix in ("kilo", "deci", "centi", "milli")}
#: Codes for a void that files use without declaring them.
_VOID_CODES = (-9999, -32767, -32768)
_NOT_A_LENGTH = re.compile(r"(?i)deg|rad|percent|%")
_NOT_HEIGHTS = re.compile(r"hillshade|shaded?\b|aspect|slope|roughness|curvature|uncertainty")
#: An aspect jumps from about 360° to about 0° on each slope that faces north.
_ASPECT_JUMP_DEG = 340
#: Water is level over this share of a grid and this many cells, and the sea is no higher than a tide.
_LEVEL_SHARE, _LEVEL_CELLS, _HIGHEST_TIDE_M = 0.3, 100, 5.0
#: Geoids lie within about 110 m of the ellipsoid. The rest is room for a local datum, such as a lake's.
_FARTHEST_SEA_M = 5000


def _unit(tile: Tile) -> _Finding:
    stated = tile.declared.unit or tile.declared.crs_unit
    for name in _UNITS_M:
        if re.search(rf"\b(?:{name}|{_SPELLINGS.get(name, name)})s?\b", words(stated)):
            return _DECLARED, name, ""
    if stated and not _NOT_A_LENGTH.search(stated):
        return _UNKNOWN, None, f"Its unit, {quoted(stated)}, is not known."
    if tile.declared.map_in_feet:
        return _UNKNOWN, None, "Its map coordinates are in feet, and it gives no unit for the heights."
    return _ASSUMED, "m", ""


def _sign(tile: Tile, log: Log) -> _Finding:
    """A grid of depths that is mostly land probably has the other sign."""
    stated, title = tile.declared.positive, words(tile.declared.title)
    is_stated = stated in ("up", "down")
    sign = stated if is_stated else "down" if title.split()[:1] == ["depth"] else "up"
    named = re.search("depth|(?<!topo)(?<!topo )bathy", f"{title} {words(tile.name)}")
    if stated == "down" or (named and not is_stated):
        values = tile.central_values * (-1 if sign == "down" else 1)
        if np.count_nonzero(values > 0) > np.count_nonzero(values < 0):
            if not is_stated:
                return _UNKNOWN, None, "It may hold depths, and does not say if positive is up or down."
            if "positive" not in log.answers:
                log.warn("depths-mostly-land", f"The depths in {tile.name} are mostly land. Check the sign.")
    return _DECLARED if is_stated else _ASSUMED, sign, ""


def _geoid(tile: Tile) -> _Finding:
    if "ellipsoid" in tile.declared.datum.lower():
        doubt = "Its heights are above the ellipsoid, so the height of the geoid (sea level) there is needed."
        return _UNKNOWN, None, doubt
    return _DECLARED if tile.declared.datum else _ASSUMED, "0", ""


def _geoid_height(text: str) -> str | None:
    height_m = number(text.removesuffix("m").strip(), ".,")
    return f"{height_m:g}" if abs(height_m) <= _FARTHEST_SEA_M else None


def in_metres_above_sea(tiles: Sequence[Tile], log: Log) -> list[Tile]:
    """Each tile converted, with the unit, the sign and the datum that were taken."""

    def settled(find: Callable[[Tile], _Finding], ask: Callable, key: str, *how: object) -> list[str]:
        """An answer applies to the files that are least sure, so that it cannot spoil the others."""
        found = list(map(find, tiles))
        (least, value, doubt), tile = min(zip(found, tiles, strict=True), key=lambda pair: pair[0][0])
        answer = ask(key, *how, value, f"{tile.name or 'The file'}: {doubt}" if doubt else "")
        return [answer if sure == least and log.answers.get(key) else own or "" for sure, own, _ in found]

    units = settled(_unit, log.offer, "height_unit", "Unit of the heights", _UNITS_M)
    signs = settled(lambda tile: _sign(tile, log), log.offer, "positive", "Positive is", ("up", "down"))
    geoids = settled(_geoid, log.enter, "geoid_height_m", "Geoid height to subtract (m)", _geoid_height)
    log.settle()
    return [_converted(*each) for each in zip(tiles, units, signs, map(float, geoids), strict=True)]


def _converted(tile: Tile, unit: str, positive: str, geoid_m: float) -> Tile:
    def read(rows: slice, columns: slice) -> np.ndarray:
        values = tile.read(rows, columns)
        heights_m = values * _UNITS_M[unit] * (-1 if positive == "down" else 1) - geoid_m
        is_sea = (values == 0) & tile.declared.zero_is_sea
        return np.select([np.isin(values, _VOID_CODES), is_sea], [np.nan, 0.0], heights_m)

    datum = tile.declared.datum[:60] or "mean sea level (assumed)"
    taken = f"in {unit}, positive {positive}, from {datum}" + f", minus {geoid_m:g} m" * bool(geoid_m)
    return replace(tile, read=read, taken=taken)


def why_not_heights(tile: Tile) -> str:
    """The reason to think that a grid holds a picture, a slope or an aspect; empty if there is none."""
    if _NOT_A_LENGTH.search(unit := tile.declared.unit):
        return f"its unit is {quoted(unit)}"
    if named := _NOT_HEIGHTS.search(f"{words(tile.declared.title)} {words(tile.name)}" * (not unit)):
        return f"it is named {named[0]}"
    if not unit and tile.declared.eight_bit:
        return "it has 8 bits for each cell, like a hillshade or another grey picture"
    if not unit and not (np.abs((values := tile.central_values) - 180) > 181).any():
        jumps = sum(np.sum(np.abs(np.diff(values, axis=axis)) > _ASPECT_JUMP_DEG) for axis in (0, 1))
        return "its values jump from 360 to 0, like an aspect in degrees" * bool(jumps > 2)
    return ""


def check_sea_level(tile: Tile, log: Log) -> None:
    """Only water is exactly level over a wide area, which so shows a datum that is not the sea's."""
    if not (tile.declared.unit or "geoid_height_m" in log.answers):
        levels_m, counts = np.unique(tile.central_values, return_counts=True)
        level_m = levels_m[counts.argmax()]
        if counts.max() > max(_LEVEL_SHARE * counts.sum(), _LEVEL_CELLS) and level_m > _HIGHEST_TIDE_M:
            advice = f"If that is the water of your path, choose geoid_height_m={level_m:g}."
            log.warn("raised-water", f"Much of {tile.name or 'the grid'} is level at {level_m:g} m. {advice}")
