"""Whether a column of losses or powers can be what its heading says, and is of one link."""

from collections.abc import Sequence

import numpy as np

from seapath.arrays import Floats
from seapath.link import Link
from seapath.readers.reading import Log, listed
from seapath.readers.tables import series, shapes
from seapath.readers.tables.quantities.general import PATH_LOSS, RANGE
from seapath.readers.tables.quantities.labels import Quantity
from seapath.readers.tables.sheet import Sheet
from seapath.readers.tables.signals import USE_CAMPAIGN, at_fixed_ranges
from seapath.readers.tables.times import has_times

_ALL = "all"
_SETTINGS = "freq(uency)?( [kmg]hz)?|pol(ari[sz]ation)?|(tx|rx|antenna|receiver|transmitter) ?height.*"
#: A setting with more values than this is measured, as a height on the waves is.
_MAX_SETTINGS = 8
#: A receiver has lost the signal long before it fades this far.
_SPIKE_DB = 50.0
_LOWEST_FREQUENCY_GHZ = 0.1
#: No duct keeps most of a curve this far under the loss of free space.
_MAX_GAIN_DB = 20.0
#: A share of packets goes no higher, and a loss over the sea is seldom all beneath it.
_PERCENT = 100.0
#: Of free space, over 75 m at the lowest frequency.
_LEAST_LOSS_DB = 50.0


def one_link(sheet: Sheet, value_columns: Sequence[int]) -> Sheet:
    """A log may hold several transmitters or receivers. All are drawn, unless the user names one."""
    measured = np.any([~np.isnan(sheet.rough_numbers(index)) for index in value_columns], axis=0)
    settings = [i for i in series.headed(sheet, _SETTINGS) if len(set(sheet.columns[i])) <= _MAX_SETTINGS]
    for index in [*series.headed(sheet, series.LINK_END), *settings] if value_columns else ():
        found = {name: rows for name, rows in series.groups(sheet, [index]).items() if measured[rows].any()}
        if 1 < len(found) <= sheet.lines.size / 2:
            name = sheet.log.offer("station", "Station", [_ALL, *found], _ALL)
            if name in found:
                return sheet.only(np.array(found[name]))
            told = f"The column {sheet.names[index]!r} has several values: {listed(list(found))}."
            sheet.log.warn("several-links", f"{told} All are drawn as one link, unless you choose a station.")
            break
    return sheet


def without_other_losses(sheet: Sheet, found: dict[Quantity, list[int]]) -> dict[Quantity, list[int]]:
    """Without a loss of packets or in a cable."""

    def is_of_the_path(index: int) -> bool:
        label, sizes = sheet.labels[index], np.abs(sheet.rough_numbers(index))
        large = 5 * np.count_nonzero(sizes < _LEAST_LOSS_DB) < np.count_nonzero(~np.isnan(sizes))
        in_decibels = PATH_LOSS.unit_in(label)
        if len(found) == 1:
            return bool(PATH_LOSS.is_specific(label) or large or in_decibels)
        return bool(PATH_LOSS.is_specific(label) or (large and (in_decibels or np.any(sizes > _PERCENT))))

    losses = list(filter(is_of_the_path, found.get(PATH_LOSS, ())))
    kept = {quantity: losses if quantity is PATH_LOSS else columns for quantity, columns in found.items()}
    return {quantity: columns for quantity, columns in kept.items() if columns}


def check_times(sheet: Sheet) -> None:
    """A curve has no place for them. That is a loss if the ranges are too few to draw the signal against."""
    if has_times(sheet):
        told = f"A curve against range leaves out the times. To follow the signal over time, {USE_CAMPAIGN}."
        if sheet.has(RANGE) and at_fixed_ranges(sheet):
            sheet.log.warn("times-unread", told)
        else:
            sheet.log.understood.append(told)


def positive_loss(loss_db: Floats, name: str, log: Log) -> Floats:
    if np.count_nonzero(loss_db > 0) < np.count_nonzero(~np.isnan(PATH_LOSS.valid(-loss_db))):
        advice = "If it is a received power, choose quantity=received_power."
        log.warn("negative-loss", f"The loss in {name!r} is negative, and is made positive. {advice}")
        return -loss_db
    return loss_db


def checked_loss(loss_db: Floats, range_m: Floats, name: str, log: Log) -> Floats:
    """The loss as a positive number, with a warning if no radio path could have it."""
    loss_db = positive_loss(loss_db, name, log)
    known = (RANGE.valid(range_m) > 0) & ~np.isnan(PATH_LOSS.valid(loss_db))
    least_db = Link(frequency_ghz=_LOWEST_FREQUENCY_GHZ).free_space_loss_db(range_m[known]) - _MAX_GAIN_DB
    if 2 * np.count_nonzero(loss_db[known] < least_db) > known.sum():
        advice = "Check that it is not an excess loss or a packet loss, and check the unit of range."
        log.warn("loss-too-low", f"The column {name!r} is far below free-space loss. {advice}")
    return loss_db


def check_power(power_dbm: Floats, range_m: Floats, log: Log) -> None:
    by_range = power_dbm[np.argsort(range_m, kind="stable")]
    if (odd := by_range[shapes.spikes(by_range, _SPIKE_DB)]).size:
        log.warn("outlier", f"The received power of {odd[0]:g} dBm is an outlier. If it is wrong, remove it.")
    check_power_sign(power_dbm, log)


def check_power_sign(power_dbm: Floats, log: Log) -> None:
    if np.count_nonzero(power_dbm > 0) > np.count_nonzero(power_dbm < 0):
        log.warn("power-too-high", "The received power is mostly above 0 dBm. Check its sign and its unit.")
