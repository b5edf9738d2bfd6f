"""Which samples of a log lie at the receiver's noise floor, and so only bound the loss."""

import numpy as np

from seapath.arrays import Floats

#: Noise adds over 1 dB to a reading that is within this of its own level.
NEAR_FLOOR_DB = 6.0
#: A receiver clips if its weakest reading is this common, and this much commoner than the next ones.
_MIN_CLIPPED, _CLIPPED_RATIO, _NEXT_READINGS = 3, 2.0, 3
#: The readings of noise alone scatter by up to this much about their level.
_NOISE_SPREAD_DB = 3.0
#: A heap of readings is this share of them all, and this much denser than the readings just above it.
_HEAP_SHARE, _HEAP_RATIO = 0.02, 2.0
#: Receivers whose heaps are this close share one noise floor. A steady duct would give each another level.
_SAME_LEVEL_DB = 1.0


def at_floor(
    level_db: Floats, receiver: np.ndarray, stated_db: Floats | None, sensitivity_db: float
) -> np.ndarray:
    """`level_db` is each reading as a power, on the scale of the floor that is stated and of the sensitivity.

    Without a stated floor, a heap of the weakest readings is noise if other receivers have the same one, or
    if it lies at the sensitivity. One that only a single receiver has may be a steady signal.
    """
    readings = [level_db[receiver == each] for each in range(receiver.max() + 1)]
    weakest_db = np.array([each.min() for each in readings])
    clips = np.array(list(map(_clips, readings)))
    clips |= np.isin(weakest_db, [*weakest_db[clips], sensitivity_db])
    if stated_db is None:
        heap_db = np.array(list(map(_heap_db, readings)))
        shared = (np.abs(heap_db - heap_db[:, None]) < _SAME_LEVEL_DB).sum(axis=1) > 1
        is_noise = shared | (np.abs(heap_db - sensitivity_db) < _NOISE_SPREAD_DB)
        stated_db = np.where(is_noise, heap_db, np.nan)[receiver]
    clipped = level_db <= np.fmax(weakest_db[receiver], stated_db)
    return np.where(clips[receiver], clipped, level_db <= stated_db + NEAR_FLOOR_DB)


def _clips(level_db: Floats) -> bool:
    """Readings in whole decibels repeat too, but the weakest of them is among the rarest."""
    counts = np.unique(level_db, return_counts=True)[1]
    usual = counts[1 : 1 + _NEXT_READINGS].max(initial=0)
    return bool(counts[0] >= max(_MIN_CLIPPED, _CLIPPED_RATIO * usual + 1))


def _heap_db(level_db: Floats) -> float:
    """The level about which the weakest readings heap up, or NaN."""
    above_db = level_db - np.quantile(level_db, _HEAP_SHARE / 4)
    heap, next_up = (np.count_nonzero(above_db < each * 1.5 * _NOISE_SPREAD_DB) for each in (1, 2))
    is_heap = _HEAP_RATIO * (next_up - heap) < heap and _HEAP_SHARE * level_db.size < heap
    has_signal = next_up < (1 - _HEAP_SHARE) * level_db.size
    return float(np.median(level_db[above_db < 1.5 * _NOISE_SPREAD_DB])) if is_heap and has_signal else np.nan
