"""What a column's heading says: which quantity, in which unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seapath.arrays import Floats

_WORD = re.compile(r"[a-z0-9]+|%")
_ACCENT = re.compile(r"[\u0300-\u036f]")
#: Longer text is a sentence, not a heading.
_LONGEST_LABEL = 100
#: Words that may follow a symbol without changing what it means.
_NEUTRAL = r"in|of|air|a?msl|asl|agl|values?|profile|mean|avg|obs|meas(?:ured)?|total|index|z|units?"
#: A column with one of these words is about a quantity, and is not the quantity itself.
_DERIVED = r"\b(?:err(?:or)?|std|stdev|sd|sigma|flag|qc|grad(?:ient)?|rate|diff(?:erence)?|delta|dz|dh)\b"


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


@dataclass(frozen=True)
class Quantity:
    """Something that a column can hold. The patterns are over `words`, and the first unit is its own.

    One of `names` may stand anywhere in a heading that has none of `unless`. One of `symbols` must be
    the whole heading, but for its unit. Values outside `limits` are codes for missing data or errors,
    and a column that never reaches `least_peak` is in some other unit.
    """

    key: str
    label: str
    names: str
    symbols: str
    units: tuple[Unit, ...]
    limits: tuple[float, float]
    unless: str = "(?!)"
    least_peak: float = -np.inf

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

    def _allows(self, label: str) -> bool:
        return not re.search(rf"{_DERIVED}|\b(?:{self.unless})\b", words(label))

    def heads(self, label: str) -> bool:
        return self.is_named_in(label) or self.is_all_of(label)

    def unit_in(self, label: str) -> Unit | None:
        """The one unit that the heading states. After a factor, as in `100 ft`, it is not that unit."""
        spellings = "|".join(f"({unit.spelling})" for unit in self.units)
        matches = re.finditer(rf"(?<!\S)(?<!10 )(?<!00 )(?<!0 1 )(?:{spellings})(?!\S)", self._words(label))
        stated = {self.units[match.lastindex - 1] for match in matches if match.lastindex}
        return stated.pop() if len(stated) == 1 else None

    def qualifier(self, label: str) -> str:
        """What the heading says besides the quantity and its unit: `pe` in `pe_path_loss_db`."""
        known = rf"\b(?:{self.names}|{self.symbols}|{self._any_unit})\b"
        return " ".join(re.sub(known, "", self._words(label)).split())

    def valid(self, values: Floats) -> Floats:
        """With NaN for what the quantity cannot be, which covers the usual codes for missing data."""
        return np.where((values >= self.limits[0]) & (values <= self.limits[1]), values, np.nan)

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
