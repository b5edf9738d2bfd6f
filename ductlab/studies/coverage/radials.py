"""The radials of a coverage study: their bearings, their ground, and each as a single link."""

from collections.abc import Sequence

import numpy as np

from seapath import InputError, Scenario
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.geo.geodesy import Position
from seapath.geo.sites import Sites
from seapath.readers.elevation.path import as_terrain
from seapath.schema.messages import quoted

MAX_RADIALS = 3600
_AZIMUTH_DECIMALS = 9


def checked_azimuths(azimuths_deg: Sequence[float] | Floats) -> Floats:
    """From 0 up to 360, in order and without repeats."""
    given = np.atleast_1d(azimuths_deg)
    if given.ndim != 1 or not given.size or given.dtype.kind not in "iuf" or not (abs(given) <= 720).all():
        raise InputError(f"Azimuths are one or more numbers from -720 to 720°; got {quoted(azimuths_deg)}.")
    azimuths = np.unique((given % 360.0).round(_AZIMUTH_DECIMALS) % 360)
    if azimuths.size > MAX_RADIALS:
        raise TooLargeError(f"There are {azimuths.size:,} azimuths, and the limit is {MAX_RADIALS:,}.")
    return azimuths


def centre_of(scenario: Scenario) -> Position:
    if not scenario.sites.tx:
        raise InputError("Coverage needs the transmitter's position: give sites.tx_lat_deg and tx_lon_deg.")
    return scenario.sites.tx


def radial_link(base: Scenario, azimuth_deg: float, range_m: Floats, height_m: Floats) -> Scenario:
    """The link over this ground, with the receiver's site at the last range."""
    centre = centre_of(base)
    sites = Sites.at(centre, centre.moved(azimuth_deg, 1000 * base.range.stop_km))
    terrain = as_terrain(range_m, height_m, sites, base.terrain.ground)
    # Stated, so that they are the same on every radial.
    shared = {"range": base.range.model_dump(), "radio_climate": base.radio_climate.model_dump()}
    return base.updated(shared | {"sites": sites, "terrain": terrain})
