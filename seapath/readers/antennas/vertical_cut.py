"""From gains round a vertical circle to an antenna, with the checks that every format gets."""

import numpy as np

from seapath.antenna import LARGEST_GAIN_DB, Antenna
from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.readers.reading import Log
from seapath.schema.parsing import parse

#: Angles and gains are shifted on the way, and should come back as they were written.
_DECIMALS = 6
_HALF_POWER_DB = 3.0
#: An antenna this much weaker at the horizon than at its peak is no antenna for a link along the sea.
_WEAK_HORIZON_DB = 15.0


def antenna_of(elevation_deg: Floats, gain_db: Floats, log: Log) -> Antenna:
    """The forward half. Elevations are positive upward, and may go on round the back."""
    elevation_deg = ((elevation_deg + 180) % 360 - 180).round(_DECIMALS)
    forward = np.abs(elevation_deg) <= 90
    angles, first, each = np.unique(elevation_deg[forward], return_index=True, return_inverse=True)
    gains = gain_db[forward][first]
    if not (angles.size and angles[0] < 0 < angles[-1]):
        raise InputError("The pattern needs elevations both below and above the horizon.")
    # A measured circle may not quite close.
    if (differs := np.abs(gains[each] - gain_db[forward]) > 1).any():
        raise InputError(
            f"The elevation {angles[each][differs][0]:g}° has several gains. "
            "Keep one vertical cut, at one frequency and one polarisation."
        )
    if (behind_db := gain_db.max() - gains.max()) > _HALF_POWER_DB:
        log.warn(f"The pattern is {behind_db:.3g} dB stronger behind than ahead. Only the front is used.")
    gains = np.maximum(gains - gains.max(), -LARGEST_GAIN_DB).round(_DECIMALS) + 0.0
    peak_deg, horizon_db = np.median(angles[gains == 0]), np.interp(0, angles, gains)
    log.understood.append(
        f"{angles.size:,} elevations from {angles[0]:g} to {angles[-1]:g}°, positive upward. "
        f"The peak is at {peak_deg:g}°, and the horizon gets {horizon_db:.3g} dB."
    )
    if horizon_db < -_WEAK_HORIZON_DB:
        log.warn(
            f"The horizon gets {-horizon_db:.3g} dB less than the peak. Check how the angles are counted."
        )
    if np.count_nonzero(gains > -_HALF_POWER_DB) == 1:
        log.warn("Only one point lies within the main beam, whose shape is therefore a guess.")
    return parse(Antenna, {"angle_deg": angles.tolist(), "gain_db": gains.tolist()}, "antenna")


def note_peak_gain(gain_dbi: float, log: Log) -> None:
    log.understood.append(f"The peak gain is {gain_dbi:.4g} dBi. For a budget, set budget.tx_gain_dbi to it.")


def check_forward(horizontal_db: Floats, log: Log) -> None:
    """The vertical cut is made at the first azimuth, where the beam should point."""
    if horizontal_db.size and (aside_db := horizontal_db.max() - horizontal_db[0]) > _HALF_POWER_DB:
        log.warn(
            f"At azimuth 0 the horizontal pattern is {aside_db:.3g} dB under its peak. "
            "The vertical pattern is taken as that of the main beam, pointing along the path."
        )
