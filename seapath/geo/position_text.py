"""A position, as people paste it."""

import re
import unicodedata

from seapath.errors import InputError
from seapath.geo.geodesy import Position
from seapath.schema.messages import quoted

_LONGEST_TEXT = 500
_EXAMPLES = "Write it as 38.53, -28.63 or as 38°31.8'N 28°37.8'W."
_MARKS = str.maketrans("º˚′’‘´`″”“−–", "°°'''''\"\"\"--")
_IN_LINK = re.compile(r"(?:@|GEO:|[?&](?:Q|LL|QUERY)=)([+-]?[\d.]+),([+-]?[\d.]+)")
_LABEL = re.compile(r"\b(LAT|LON|LNG)(?:ITUDE|GITUDE|G)?\b[\s.:=\"']*")
_WORDS = {"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W", "DEGREES": "°", "DEG": "°"}
_NUMBER = r"\d+(?:\.\d+)?"
_SECONDS = rf"(?: ?[':-] ?| )({_NUMBER})(?: ?(?:\"|''))?"
_MINUTES = rf"(?: ?[°:-] ?| )({_NUMBER})(?:{_SECONDS}| ?')?"
_ANGLE = re.compile(rf"([+-]?) ?({_NUMBER})(?:{_MINUTES}| ?°)?")
_LETTERED = (r"([^NSEW]+)([NSEW])[ ,;/]*([^NSEW]+)([NSEW])", r"([NSEW])([^NSEW]+)([NSEW])([^NSEW]+)")


def parse_position(text: str) -> Position:
    """Decimal degrees, or degrees, minutes and seconds. Latitude is first, unless letters or labels tell."""
    try:
        lat_deg, lon_deg = _coordinates(_plain(text[:_LONGEST_TEXT]))
    except ValueError as error:
        raise InputError(f"{quoted(text)} is not a position{error}. {_EXAMPLES}") from None
    return checked_position(lat_deg, lon_deg)


def checked_position(lat_deg: float, lon_deg: float) -> Position:
    if not abs(lat_deg) <= 90:
        swapped = " Latitude comes first: are the two swapped?" * (abs(lon_deg) <= 90 and abs(lat_deg) <= 360)
        raise InputError(f"A latitude lies from -90 to 90°; got {lat_deg:g}.{swapped}")
    if not -180 <= lon_deg <= 360:
        raise InputError(f"A longitude lies from -180 to 360°; got {lon_deg:g}.")
    return Position(float(lat_deg), float(lon_deg))


def _plain(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", text.translate(_MARKS)).upper().split())
    if link := _IN_LINK.search(text):
        return f"{link[1]};{link[2]}"
    text = re.sub("|".join(_WORDS), lambda word: _WORDS[word[0]], text).strip("()[]{} ")
    # A comma between digits is a decimal mark, unless it alone parts the two numbers.
    if "." not in text and len(re.findall(r"\d,\d", text)) == 2 and not re.fullmatch(r"[\d,]+", text):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    return text


def _coordinates(text: str) -> tuple[float, float]:
    labels = _LABEL.findall(text)
    if labels and (len(labels) != 2 or labels.count("LAT") != 1):
        raise ValueError(": it needs one latitude and one longitude")
    text = _LABEL.sub(";", text).strip(" ,;\"'" if labels and "°" not in text else " ,;")
    for pattern in _LETTERED:
        if found := re.fullmatch(pattern, text):
            parts = found.groups()
            pairs = (parts[:2], parts[2:]) if pattern == _LETTERED[0] else (parts[1::-1], parts[:1:-1])
            by_axis = {side in "NS": _lettered(angle, side) for angle, side in pairs}
            if len(by_axis) != 2:
                raise ValueError(": it needs one of N and S, and one of E and W")
            return by_axis[True], by_axis[False]
    first, second = map(_angle, _halves(text))
    return (second, first) if labels and labels[0] != "LAT" else (first, second)


def _halves(text: str) -> list[str]:
    for divider in (r"[,;/][ ,;\"]*", r" (?=[+-]?[\d.]+ ?°)", " "):
        if len(halves := re.split(divider, text)) == 2:
            return halves
    raise ValueError("")


def _lettered(text: str, side: str) -> float:
    text = text.strip(" ,;/")
    if text.startswith("-"):
        raise ValueError(f": it has both a minus sign and {side}")
    # Charts and GPS receivers run degrees, minutes and seconds together, with a fixed number of digits.
    width = 2 if side in "NS" else 3
    if packed := re.fullmatch(rf"(\d{{{width}}})(\d\d)(\d\d)?(\.\d+)?", text):
        text = " ".join(filter(None, packed.groups()[:3])) + (packed[4] or "")
    return _angle(text) * (-1 if side in "SW" else 1)


def _angle(text: str) -> float:
    if not (found := _ANGLE.fullmatch(text.strip())):
        raise ValueError("")
    sign, *parts = found.groups()
    numbers = [part for part in parts if part]
    if any("." in part for part in numbers[:-1]) or any(float(part) >= 60 for part in numbers[1:]):
        raise ValueError(": minutes and seconds are under 60, and follow a whole number")
    return sum(float(part) / 60**place for place, part in enumerate(numbers)) * (-1 if sign == "-" else 1)
