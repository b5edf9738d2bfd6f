"""A list of heights that stands in for a scenario's receiver."""

import numpy as np
from numpy.typing import ArrayLike

from seapath.arrays import Floats
from seapath.errors import InputError, TooLargeError
from seapath.link import Link
from seapath.scenario import Scenario
from seapath.schema.fields import keys_of

#: Heights × ranges: 160 MB for each variable of the result.
MAX_VALUES = 20_000_000
HEIGHT_DIMS = ("rx_height", "range")


def checked_heights_m(scenario: Scenario, rx_heights_m: ArrayLike) -> Floats:
    """As an array, within the limits of `link.rx_height_m`."""
    try:
        heights_m = np.array(rx_heights_m, dtype=float)
    except (TypeError, ValueError):
        heights_m = np.empty(0)
    if heights_m.ndim != 1 or not heights_m.size:
        raise InputError("rx_heights_m must be a list of one or more heights.")
    limits = keys_of(Link)["rx_height_m"].limits
    assert limits
    outside = heights_m[~((heights_m >= limits[0]) & (heights_m <= limits[1]))]
    if outside.size:
        raise InputError(
            f"Each of rx_heights_m must be from {limits[0]:g} to {limits[1]:g}; got {outside[0]:g}."
        )
    if heights_m.size * scenario.range.count > MAX_VALUES:
        raise TooLargeError(f"A result holds up to {MAX_VALUES:,} values. Ask for fewer heights or ranges.")
    return heights_m
