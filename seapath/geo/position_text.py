"""A position, as people paste it."""

import re
import unicodedata
from urllib.parse import unquote

from seapath.errors import InputError
from seapath.geo.geodesy import Position
from seapath.schema.messages import quoted

_LONGEST_TEXT, _LONGEST_LINK = 500, 4000
_EXAMPLES = "Write it as 38.53, -28.63 or as 38°31.8'N 28°37.8'W."
_MARKS = str.maketrans("º˚′’‘´`″”“−–—·", "°°'''''\"\"\"---.")
_DECIMAL = r"([+-]?\d+(?:\.\d+)?)"
_PAIR = rf"{_DECIMAL},[+ ]*{_DECIMAL}"
#: Where map links put the pin, the last of which is the place in view, and then the centre of the window.
_PINS = (
    rf".*!3D{_DECIMAL}!4D{_DECIMAL}",
    rf"MLAT={_DECIMAL}&MLON={_DECIMAL}",
    rf"(?:[?&](?:Q|QUERY|COORDINATE|DESTINATION|DADDR|MARKER|PT)=(?:LOC:)?|/PLACE/|/SEARCH/){_PAIR}",
    rf"POINT\.{_DECIMAL}_{_DECIMAL}",
)
_CENTRES = (
    rf"(?:@|GEO:|[?&](?:LL|CENTER)=){_PAIR}",
    rf"MAP=[\d.]+/{_DECIMAL}/{_DECIMAL}",
    rf"CP={_DECIMAL}~{_DECIMAL}",
)
_NMEA_SENTENCE = re.compile(r"\$G[A-Z]{4},.*?([\d.]+,[NS],[\d.]+,[EW])")
_ISO_6709 = re.compile(r"([+-])([\d.]+)([+-])([\d.]+)(?:[+-][\d.]+)?/?")
_LABEL = re.compile(r"\b(LAT|LON|LNG)(?:ITUDE|GITUDE|G)?\b[\s.:=\"']*")
_WORDS = {"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W", "DEGREES": "°", "DEG": "°"}
_NUMBER = r"\d+(?:\.\d+)?"
_SECONDS = rf"(?: ?[':-] ?| )({_NUMBER})(?: ?(?:\"|''))?"
_MINUTES = rf"(?: ?[°:-] ?| )({_NUMBER})(?:{_SECONDS}| ?')?"
_ANGLE = re.compile(rf"([+-]?) ?({_NUMBER})(?:{_MINUTES}| ?°)?")
_LETTERED = (
    r"([^NSEW]+)([NSEW])[ ,;/]*(?:- |(?<=[NSEW])-)?([^NSEW]+)([NSEW])",
    r"([NSEW])([^NSEW]+)([NSEW])([^NSEW]+)",
)


def parse_position(text: str) -> Position:
    """Decimal degrees, or degrees, minutes and seconds. Latitude is first, unless letters or labels tell."""
    try:
        lat_deg, lon_deg = _coordinates(_plain(_out_of_link(text[:_LONGEST_LINK])[:_LONGEST_TEXT]))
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


def in_degrees(cell: str, is_latitude: bool) -> str:
    """One coordinate of a table, such as `50°39.7'N`, in signed decimal degrees. Other text is kept."""
    found = re.fullmatch(r"([NSEW]?)([^NSEW]+)([NSEW]?)", _plain(cell[:_LONGEST_TEXT]).replace(",", "."))
    try:
        if found and (side := found[1] + found[3]) in ("", *("NS" if is_latitude else "EW")):
            return f"{_lettered(found[2], side) if side else _angle(found[2]):.9f}"
    except ValueError:
        pass
    return cell


def _out_of_link(text: str) -> str:
    """The pin of a map link, or else the centre of its window. Any other text stays as it is."""
    link = unquote(text).upper()
    for pattern in (*_PINS, *_CENTRES):
        if pattern == _CENTRES[0] and re.search("/(?:PLACE|DIR|SEARCH)/", link):
            if place := re.search(r"/(?:PLACE|SEARCH)/(\d+°[^/]+)", link):
                return place[1].replace("+", " ")
            raise ValueError(": the link gives only the centre of the map. Copy the coordinates of the place")
        if found := re.search(pattern, link):
            return ";".join(found.groups()[:: -1 if "YANDEX." in link else 1])
    if "://" in link:
        raise ValueError(": the link has no coordinates. Open it, and copy the coordinates of the place")
    return text


def _plain(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", text.translate(_MARKS)).upper().split())
    if sentence := _NMEA_SENTENCE.match(text):
        return sentence[1]
    if iso := _ISO_6709.fullmatch(text):
        return f"{iso[2]}{'NS'[iso[1] == '-']} {iso[4]}{'EW'[iso[3] == '-']}"
    text = re.sub("|".join(_WORDS), lambda word: _WORDS[word[0]], text).strip("()[]{} ")
    text = re.sub(r"(?<=\d)D(?= ?\d)", "°", text)
    if inner := re.fullmatch(r"(\d+)°?([NS])(\d[\d.'\"]*)[ ,;/]+(\d+)°?([EW])(\d[\d.'\"]*)", text):
        text = inner.expand(r"\1°\3\2 \4°\6\5")
    # Charts put the mark over the decimal point: 39'.7 is 39.7'.
    text = re.sub(r"(?<=\d)([°'\"])[.,](\d+)(?![\d.°])(?= ?[NSEW,;/-]|$)", r".\2\1", text)
    # A comma between digits is a decimal mark, unless it alone parts the two numbers.
    if "." not in text and len(re.findall(r"\d,\d", text)) == 2 and not re.fullmatch(r"[\d,]+", text):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    return text


def _coordinates(text: str) -> tuple[float, float]:
    if re.search(r"\d'(?:\d|\d{3}) ?[NSEW]", text):
        raise ValueError(": the digits after the minutes could be seconds or decimals")
    labels = _LABEL.findall(text)
    if labels and (len(labels) != 2 or labels.count("LAT") != 1):
        raise ValueError(": it needs one latitude and one longitude")
    text = _LABEL.sub(";", text).strip(" ,;\"'" if labels and "°" not in text else " ,;")
    for pattern in _LETTERED:
        if found := re.fullmatch(pattern, text):
            parts = found.groups()
            pairs = (parts[:2], parts[2:]) if pattern == _LETTERED[0] else (parts[1::-1], parts[:1:-1])
            if len({_packed_fields(*pair) for pair in pairs} - {None}) > 1:
                raise ValueError(": its latitude and longitude are in different forms")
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


def _packed_fields(text: str, side: str) -> int | None:
    """How many fields of two digits follow the degrees in a bare number. None for any other text.

    Charts and GPS receivers run degrees, minutes and seconds together: ddmm.m, ddmmss or dddmmss.
    """
    if not (bare := re.fullmatch(r"(\d{1,7})(?:\.\d+)?", text.strip(" ,;/-"))):
        return None
    digits = len(bare[1])
    return 0 if digits < 4 else 1 if digits < (5 if side in "NS" else 6) else 2


def _lettered(text: str, side: str) -> float:
    text = text.strip(" ,;/").rstrip(" -")
    if text.startswith("-"):
        raise ValueError(f": it has both a minus sign and {side}")
    if fields := _packed_fields(text, side):
        text = re.sub(r"(\d+)" + r"(\d\d)" * fields, lambda digits: " ".join(digits.groups()), text, count=1)
    return _angle(text) * (-1 if side in "SW" else 1)


def _angle(text: str) -> float:
    if not (found := _ANGLE.fullmatch(text.strip())):
        raise ValueError("")
    sign, *parts = found.groups()
    numbers = [part for part in parts if part]
    if any("." in part for part in numbers[:-1]) or any(float(part) >= 60 for part in numbers[1:]):
        raise ValueError(": minutes and seconds are under 60, and follow a whole number")
    return sum(float(part) / 60**place for place, part in enumerate(numbers)) * (-1 if sign == "-" else 1)
