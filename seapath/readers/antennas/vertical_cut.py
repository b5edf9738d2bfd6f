"""From gains round a vertical circle to an antenna, with the checks that every format gets."""

import numpy as np

from seapath.antenna import LARGEST_GAIN_DB, Antenna
from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.readers.reading import Log
from seapath.schema.parsing import parse

#: Angles and gains are shifted on the way, and should come back as they were written.
_DECIMALS = 6
#: The scales of gain: dB for each decade of a linear one, or else the sign.
_DECADES_DB, _SIGNS = {"amplitude": 20, "power": 10}, {"gain dB": 1, "loss dB": -1}
_HALF_POWER_DB = 3.0
#: An antenna this much weaker at the horizon than at its peak is no antenna for a link along the sea.
_WEAK_HORIZON_DB = 15.0


def in_decibels(values: Floats, found: str | None, log: Log) -> Floats:
    """Gains, from values on the scale that was `found`. No antenna stays within 1 dB, as linear values do."""
    doubt = "The values could be gains or losses in dB, or a linear amplitude or power."
    if found in _SIGNS and 0 <= values.min() < values.max() <= 1:
        found, doubt = None, "All values lie from 0 to 1, so they may be linear and not in dB."
    scale = log.choose("scale", "The values are", [*_SIGNS, *_DECADES_DB], found, doubt)
    if scale in _DECADES_DB:
        return _DECADES_DB[scale] * np.log10(np.maximum(np.abs(values), 10 ** (-LARGEST_GAIN_DB / 20)))
    return _SIGNS[scale] * values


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
        advice = "Keep one vertical cut, at one frequency and one polarisation."
        raise InputError(f"The elevation {angles[each][differs][0]:g}° has several gains. {advice}")
    if (behind_db := gain_db.max() - gains.max()) > _HALF_POWER_DB:
        log.warn("beam-backward", f"Only the front half is used. The back is {behind_db:.3g} dB stronger.")
    gains = np.maximum(gains - gains.max(), -LARGEST_GAIN_DB).round(_DECIMALS) + 0.0
    peak_deg, horizon_db = np.median(angles[gains == 0]), np.interp(0, angles, gains)
    log.understood.append(f"{angles.size:,} elevations from {angles[0]:g} to {angles[-1]:g}°, positive up.")
    log.understood.append(f"The peak is at {peak_deg:g}°. The gain at the horizon is {horizon_db:.3g} dB.")
    if horizon_db < -_WEAK_HORIZON_DB:
        advice = "Check the direction of the angles."
        log.warn("weak-horizon", f"The gain at the horizon is {-horizon_db:.3g} dB below the peak. {advice}")
    if np.count_nonzero(gains > -_HALF_POWER_DB) == 1:
        log.warn("coarse-beam", "The main beam has only one point. Use a pattern with a finer step in angle.")
    return parse(Antenna, {"angle_deg": angles.tolist(), "gain_db": gains.tolist()}, "antenna")


def note_peak_gain(gain_dbi: float, log: Log) -> None:
    log.understood.append(f"The peak gain is {gain_dbi:.4g} dBi. Enter it in the link budget.")


def check_forward(horizontal_db: Floats, log: Log) -> None:
    """The vertical cut is made at the first azimuth, where the beam should point."""
    if horizontal_db.size and (aside_db := horizontal_db.max() - horizontal_db[0]) > _HALF_POWER_DB:
        told = f"At azimuth 0 the horizontal pattern is {aside_db:.3g} dB below its peak."
        log.warn("beam-aside", f"{told} The main beam is assumed to point along the path.")
