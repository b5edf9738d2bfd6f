"""What a column's heading says: which quantity, in which unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from seapath.arrays import Floats

_WORD = re.compile(r"[a-z0-9]+|%")
_ACCENT = re.compile(r"[\u0300-\u036f]")
#: Longer text is a sentence, not a heading.
_LONGEST_LABEL = 100
#: Words that may follow a symbol without changing what it means.
_NEUTRAL = r"in|of|air|a?msl|asl|agl|values?|profile|mean|avg|obs|meas(?:ured)?|total|index|z|units?"
FLAG_WORDS = "flags?|qc|qf|qv|qa(?= qc| flag)|qartod|quality"
#: A column with one of these words is about a quantity, and is not the quantity itself.
_DERIVED = (
    r"\b(?:err(?:or)?|std|stdev|stddev|sd|sigma|deviation|variance|uncertainty|accuracy|anomaly|count|status|"
    rf"grad(?:ient)?|rate|diff(?:erence)?|delta|dz|dh|{FLAG_WORDS})\b"
)
#: Words that tell where or how the air was measured, and leave it the air.
_HARMLESS = re.compile(
    rf"{_NEUTRAL}|\d+m?|.|met(?:er|re)s?|imet|xq|skin|at|the|above|sea|level|surface|station|height|average|hourly|daily|min|ambient|"
    "outside|outdoor|out|true|corrected|adjusted|observed|sonde|buoy|ship|scalar|sustained|bulk|atmospheric|"
    "de|del|aire|lgr|sen"
)


@lru_cache(maxsize=4096)
def words(label: str) -> str:
    """Lower-case ASCII words: `Höhe_[m]` becomes `hohe m`."""
    letters = unicodedata.normalize("NFKD", label[:_LONGEST_LABEL]).casefold()
    return " ".join(_WORD.findall(_ACCENT.sub("", letters)))


@dataclass(frozen=True)
class Unit:
    """`spelling` is a pattern over `words`. Scale, then offset, lead to the quantity's own unit."""

    name: str
    spelling: str
    scale: float = 1.0
    offset: float = 0.0

    def convert(self, values: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return values * self.scale + self.offset


@dataclass(frozen=True, eq=False)
class Quantity:
    """Something that a column can hold. The patterns are over `words`, and the first unit is its own.

    One of `names` may stand anywhere in a heading that has none of `unless`. One of `symbols` must be
    the whole heading, but for its unit. Values outside `limits` are codes for missing data or errors,
    and a column that never reaches `least_peak` is in some other unit.

    A heading with one of `specific` beats any without, and one that is only `weak` is asked about. One of
    `codes` means "no reading" if no other value comes within `code_gap` of it, in the file's unit.
    """

    label: str
    names: str
    symbols: str
    units: tuple[Unit, ...]
    limits: tuple[float, float]
    unless: str = "(?!)"
    least_peak: float = -np.inf
    specific: str = "(?!)"
    weak: str = "(?!)"
    codes: tuple[float, ...] = ()
    code_gap: float = 5.0
    #: Whether many other things go by the same name, as with a battery's temperature.
    has_namesakes: bool = False
    #: Whether a few rows can all have one value. A height or a range cannot.
    may_be_steady: bool = False
    #: Whether some people write it with the opposite sign.
    either_sign: bool = False
    #: Its name in a choice, where that is not the label.
    own_key: str = ""

    @cached_property
    def key(self) -> str:
        return self.own_key or words(self.label).replace(" ", "_")

    @cached_property
    def _any_unit(self) -> str:
        return "|".join(unit.spelling for unit in self.units)

    def _words(self, label: str) -> str:
        """With a space before a unit that is run on to the name, as in `TempC`."""
        text = words(label)
        run_on = re.fullmatch(rf"(?:{self.names}|{self.symbols})({self._any_unit})", text)
        return f"{text[: run_on.start(1)]} {run_on[1]}" if run_on else text

    def is_all_of(self, label: str) -> bool:
        """Whether the heading gives this quantity and says nothing else but its unit."""
        own = rf"(?:{self.names}|{self.symbols})"
        pattern = rf"(?:air ?)?{own}(?: (?:{own}|{_NEUTRAL}|{self._any_unit})){{0,5}}"
        return bool(re.fullmatch(pattern, self._words(label))) and self._allows(label)

    def is_named_in(self, label: str) -> bool:
        return bool(re.search(rf"\b(?:{self.names})\b", self._words(label))) and self._allows(label)

    def is_specific(self, label: str) -> bool:
        return bool(re.search(rf"\b(?:{self.specific})\b", self._words(label)))

    def is_weak(self, label: str) -> bool:
        return bool(re.fullmatch(rf"(?:{self.weak})(?: (?:{self._any_unit}))?", self._words(label)))

    def is_doubtful(self, label: str) -> bool:
        """Whether the heading has a word that could make it a namesake."""
        return self.has_namesakes and not all(map(_HARMLESS.fullmatch, self.qualifier(label).split()))

    def _allows(self, label: str) -> bool:
        return not re.search(rf"{_DERIVED}|\b(?:{self.unless})\b", words(label))

    @lru_cache(maxsize=65_536)  # noqa: B019 - quantities are constants
    def heads(self, label: str) -> bool:
        return self.is_named_in(label) or self.is_all_of(label)

    def unit_in(self, label: str) -> Unit | None:
        """The one unit that the heading states. After a factor, as in `100 ft`, it is not that unit."""
        spellings = "|".join(f"({unit.spelling})" for unit in self.units)
        matches = re.finditer(
            rf"(?<!\S)(?<!\b10 )(?<!x10 )(?<!00 )(?<!0 1 )(?:{spellings})(?!\S)", self._words(label)
        )
        stated = {self.units[match.lastindex - 1] for match in matches if match.lastindex}
        return stated.pop() if len(stated) == 1 else None

    def qualifier(self, label: str) -> str:
        """What the heading says besides the quantity and its unit: `pe` in `pe_path_loss_db`."""
        known = rf"\b(?:{self.names}|{self.symbols}|{self._any_unit})\b"
        return " ".join(re.sub(known, "", self._words(label)).split())

    def valid(self, values: Floats) -> Floats:
        """With NaN for what the quantity cannot be, which covers the usual codes for missing data."""
        return np.where((values >= self.limits[0]) & (values <= self.limits[1]), values, np.nan)

    def coded(self, values: Floats) -> np.ndarray:
        """Which values are one of `codes`, and stand apart from the readings."""
        found = np.isin(values, self.codes)
        readings = values[~found & ~np.isnan(values)]
        for code in np.unique(values[found]):
            if np.any(np.abs(readings - code) < self.code_gap):
                found &= values != code
        return found

    def could_be_in(self, unit: Unit, values: Floats) -> bool:
        """Whether the values make sense in the unit. A code for missing data counts once, however common."""
        distinct = unit.convert(np.unique(values[~np.isnan(values)]))
        return 2 * int(np.isfinite(self.valid(distinct)).sum()) >= distinct.size > 0

    def likely_units(self, values: Floats) -> list[str]:
        """The units in which the values make sense, and reach `least_peak`."""
        return [
            unit.name
            for unit in self.units
            if self.could_be_in(unit, values)
            and np.nanmax(self.valid(unit.convert(values))) >= self.least_peak
        ]
