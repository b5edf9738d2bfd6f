"""The columns of a measured signal, which the readers of curves, logs and weather all look for."""

from collections.abc import Callable, Sequence

from seapath.readers.tables.columns import candidates
from seapath.readers.tables.quantities.general import PATH_LOSS, RANGE, RECEIVED_POWER
from seapath.readers.tables.quantities.labels import Quantity
from seapath.readers.tables.sheet import Sheet

SIGNALS = (PATH_LOSS, RECEIVED_POWER)
#: Where every reader and study sends a signal that was logged over time.
USE_CAMPAIGN = "use the campaign study: ductlab campaign, or the Campaign view"
#: A log has a few receivers, and many samples from each.
_MAX_FIXED_RANGES, _MIN_SAMPLES_PER_RANGE = 8, 4


def value_columns(
    sheet: Sheet, quantities: Sequence[Quantity], subject: Callable[[str], str] = str
) -> dict[Quantity, list[int]]:
    """The columns of each quantity. A mere symbol, such as P, counts only where nothing is named."""
    for heads in (Quantity.is_named_in, Quantity.is_all_of):
        found = {q: [i for i in sheet.numeric if heads(q, subject(sheet.labels[i]))] for q in quantities}
        if any(found.values()):
            return {quantity: columns for quantity, columns in found.items() if columns}
    return {}


def at_fixed_ranges(sheet: Sheet) -> bool:
    """Whether a column of range, if there is one, repeats a few values."""
    most = min(_MAX_FIXED_RANGES, len(sheet.columns[0]) // _MIN_SAMPLES_PER_RANGE)
    return all(len(set(sheet.columns[index])) <= most for index in candidates(sheet, RANGE))


def warn_of_unread_signal(sheet: Sheet) -> None:
    """For a reader of weather."""
    for index in [i for i in sheet.numeric if any(q.is_named_in(sheet.labels[i]) for q in SIGNALS)][:1]:
        told = f"The column {sheet.names[index]!r} holds a measured signal, which is not read as weather."
        sheet.log.warn("signal-unread", f"{told} To compare it with the weather, {USE_CAMPAIGN}.")
