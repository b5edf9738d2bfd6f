"""The headings of services and instruments, where they mean something of their own or imply a unit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from seapath.readers.tables.quantities.labels import words


@dataclass(frozen=True)
class Vocabulary:
    """Each pattern is over `words`, at the start of a heading.

    A table uses the vocabulary if each of `marks` starts some heading. `terms` gives what a heading means,
    in words that the quantities know (nothing if it says so itself), and its unit where it states none.
    `flags` gives a heading's column of quality flags, and which of its characters is the flag.
    """

    name: str
    marks: tuple[str, ...]
    terms: Mapping[str, tuple[str, str]]
    flags: Mapping[str, tuple[str, int]] = field(default_factory=dict)
    #: Suspect, failed and missing in QARTOD, OceanSITES, Argo, SeaDataNet and WOCE alike.
    bad_flags: str = "3 4 9"

    def translate(self, heading: str) -> tuple[str, str]:
        """The heading in plain words, and its usual unit."""
        for pattern, (meaning, unit) in self.terms.items():
            if match := starts(pattern, heading):
                return meaning + match.string[match.end() :] if meaning else heading, unit
        return heading, ""


def starts(pattern: str, heading: str) -> re.Match[str] | None:
    return re.match(rf"(?:{pattern})(?!\S)", words(heading))


_OTHER = ("other", "")
PLAIN = Vocabulary("", (), {})
VOCABULARIES = (
    Vocabulary(
        "ERA5",
        ("t2m|2t|2m temperature", "d2m|2d|v10|10v|2m dewpoint temperature"),
        {
            "t2m|2t": ("air temperature", "K"),
            "d2m|2d": ("dew point", "K"),
            "sst": ("", "K"),
            "u10|10u|10m u component of wind": ("eastward wind", "m/s"),
            "v10|10v|10m v component of wind": ("northward wind", "m/s"),
            "si10|10si": ("wind speed", "m/s"),
            "msl": ("pressure", "Pa"),
            "sp": ("surface pressure", "Pa"),
            "tp|total precipitation": ("hourly precipitation", "m"),
            "mtpr|avg tprate": ("precipitation", "mm/s"),
        },
    ),
    Vocabulary(
        "ERA5 on pressure levels",
        ("pressure level|isobaricinhpa|level", "t", "z", "valid time|latitude"),
        {"pressure level|isobaricinhpa|level": ("pressure", "hPa"), "r": ("relative humidity", "%")},
    ),
    Vocabulary(
        "GRIB on pressure levels",
        ("isobaricinhpa", "t"),
        {"isobaricinhpa": ("pressure", "hPa"), "gh": ("height", "m"), "r": ("relative humidity", "%")},
    ),
    Vocabulary(
        "Copernicus Marine",
        ("dryt|deph|atms",),
        {
            "dryt": ("air temperature", "C"),
            "dewt": ("dew point", "C"),
            "temp": ("sea temperature", "C"),
            "wspd": ("", "m/s"),
            "wspe": ("eastward wind", "m/s"),
            "wspn": ("northward wind", "m/s"),
            "atms": ("pressure", "hPa"),
            "atmp": ("station pressure", "hPa"),
            "prrt": ("precipitation", "mm/h"),
            "slev": ("", "m"),
            "pres": _OTHER,  # under water
        },
    ),
    Vocabulary(
        "Saildrone",
        ("temp air mean", "uwnd mean"),
        {"temp (?:sbe37|ctd)(?: rbr)? mean": ("sea temperature", "C"), "temp (?:ir|o2|depth)": _OTHER},
    ),
    Vocabulary(
        "NDBC",
        ("atmp|wtmp",),
        {"atmp|wtmp|dewp": ("", "C"), "wspd|wspu|wspv": ("", "m/s"), "tide": ("", "ft")},
    ),
    Vocabulary(
        "the tropical moored buoys (TAO)",
        ("yyyymmdd|at 21", "airt|at 21", "uwnd|ws 401|wu 422"),
        {
            "airt|at 21": ("air temperature", "C"),
            "sst|t 25": ("sea temperature", "C"),
            "rh 910": ("relative humidity", "%"),
            "wspd|ws 401": ("wind speed", "m/s"),
            "uwnd|wu 422": ("eastward wind", "m/s"),
            "vwnd|wv 423": ("northward wind", "m/s"),
            "bp 915": ("pressure", "hPa"),
        },
        flags={
            "wspd": ("sdath", 0),
            "airt": ("sdath", 2),
            "sst": ("sdath", 3),
            "rh(?! 910)": ("sdath", 4),
            "at 21": ("qat 5021", 0),
            "t 25": ("qt 5025", 0),
            "rh 910": ("qrh 5910", 0),
            "ws 401": ("qws 5401", 0),
        },
        bad_flags="0 4 5",
    ),
    Vocabulary(
        "NCAR EOL",
        ("press", "dewpt", "qp"),
        {},
        flags={"press": ("qp", 0), "temp": ("qt", 0), "dewpt|rh": ("qrh|qh", 0)},
        bad_flags="3",
    ),
    Vocabulary(
        "GEMPAK and Wyoming",
        ("pres", "hght"),
        {"pres": ("", "hPa"), "hght": ("", "m"), "temp|dwpt": ("", "C"), "mixr": ("", "g/kg")},
    ),
    Vocabulary(
        "Meteomodem",
        ("windf", "windd", "press"),
        {
            "altitude": ("", "m"),
            "t|dp": ("", "C"),
            "press": ("", "hPa"),
            "u": ("relative humidity", "%"),
            "flag|latitude|longitude": _OTHER,  # no flag of quality, and positions in radians
        },
    ),
    Vocabulary(
        "InterMet's iMet-XQ",
        (".*imet.* pressure",),
        {".*imet.* altitude": ("", "m"), ".*imet.* air temperature": ("", "C")},
    ),
    Vocabulary(
        "Campbell Scientific's loggers",
        ("timestamp", "record"),
        {"airtc": ("air temperature", "C"), "ws ms": ("wind speed", "m/s"), "bp mbar": ("pressure", "hPa")},
    ),
    Vocabulary("radiosonde_auto_rx", ("serial", "frame", "vel v"), {"alt": ("", "m"), "temp": ("", "C")}),
    Vocabulary("Meshtastic's range test", ("sender lat", "hop limit"), {"distance": ("", "m")}),
)


def vocabulary_of(headings: Sequence[str]) -> Vocabulary:
    for vocabulary in VOCABULARIES:
        if all(any(starts(mark, heading) for heading in headings) for mark in vocabulary.marks):
            return vocabulary
    return PLAIN
