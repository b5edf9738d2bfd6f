"""Which figures a record is long and complete enough to give."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seapath.notes import Note, info, warning

#: A level that fewer records than this pass is a matter of chance.
MIN_BEYOND_LEVEL = 5
#: With a smaller share of the hours solved, the others could move the availability by over ten points.
ENOUGH_SOLVED = 0.9
#: With a smaller share of its hours solved, neither the record nor a month of it stands for the whole.
MIN_SOLVED_SHARE = 0.5
_HOURS_PER_MONTH, _MIN_RECORDS_PER_MONTH = 730, 15


def records_needed(percent: float) -> int:
    """For the loss that is not exceeded for this percentage of the time."""
    return round(100 * MIN_BEYOND_LEVEL / min(percent, 100 - percent))


@dataclass(frozen=True)
class RecordLength:
    times: np.ndarray
    solved: np.ndarray
    #: 0 for a profile that has no date.
    month: np.ndarray
    of_profiles: bool = False

    @cached_property
    def spacing_h(self) -> float:
        """The usual time between records."""
        gaps_h = np.diff(np.unique(self.times[self.month > 0])) / np.timedelta64(1, "h")
        return float(np.quantile(gaps_h, 0.5, method="lower")) if gaps_h.size else 1.0

    @property
    def too_gappy(self) -> bool:
        return bool(self.solved.mean() < MIN_SOLVED_SHARE)

    @property
    def is_hourly(self) -> bool:
        """Profiles can lie at any times, so each must be a whole number of hours after the last."""
        gaps_h = np.diff(self.times) / np.timedelta64(1, "h")
        regular = gaps_h.size and np.all((gaps_h > 0) & (gaps_h == gaps_h.round()))
        return bool(self.spacing_h == 1 and (regular or not self.of_profiles))

    @property
    def shows_outages(self) -> bool:
        return self.is_hourly and not self.too_gappy

    @cached_property
    def full_months(self) -> np.ndarray:
        """The calendar months that can be the worst. A month alone is neither the worst nor the best."""
        solved, expected = (np.bincount(each, minlength=13) for each in (self.month[self.solved], self.month))
        least = np.maximum(
            MIN_SOLVED_SHARE * np.maximum(expected, _HOURS_PER_MONTH / self.spacing_h), _MIN_RECORDS_PER_MONTH
        )
        months = np.setdiff1d(np.flatnonzero(solved >= least), 0)
        return months if months.size > 1 else months[:0]

    def gives_level(self, percent: float) -> bool:
        return not self.too_gappy and self.solved.sum() >= records_needed(percent)

    def notes(self, percents: tuple[float, ...]) -> Iterator[Note]:
        more = "Add more weather files."
        if self.too_gappy:
            absent = "Under half of the record is solved, so it gives no outage lengths and no margins."
            yield warning("record-too-gappy", f"{absent} {more}")
        elif unknown := [percent for percent in percents if not self.gives_level(percent)]:
            needs = ", ".join(f"{records_needed(percent):,} for {percent:g} %" for percent in unknown)
            yield info(
                "too-short-for-level",
                f"{self.solved.sum():,} solved records are too few for some levels of loss: they need "
                f"{needs}.",
            )
        if not self.is_hourly:
            spacing = f"{self.spacing_h:.3g} hours apart" if self.spacing_h > 1 else "not a series of hours"
            apart = f"The records are {spacing}"
            yield info("too-sparse-for-outages", f"{apart}, so they give no number or length of outages.")
        if not self.full_months.size:
            text = (
                "The record has too little of any two months, so it gives no worst month, and its "
                "figures are not a year's."
            )
            yield warning("too-short-for-year", f"{text} {more}")
        elif lacking := [
            calendar.month_name[month] for month in range(1, 13) if month not in self.full_months
        ]:
            text = (
                f"The record has too little of {', '.join(lacking)}, so the year and its worst month may be "
                "worse."
            )
            yield warning("months-missing", f"{text} {more}")
