"""The surface layer of each hour of a weather record: its duct, whether to believe it, and its shape."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from pydantic import ValidationError

from seapath import InputError, Scenario, progress
from seapath.arrays import Floats
from seapath.atmosphere.weather import Weather, solve_together
from seapath.notes import Note, info
from seapath.readers.weather import WEATHER_KEYS

#: Bounds the memory, and the wait for a cancellation.
_HOURS_AT_ONCE = 1000
#: M is compared over the heights that guide a wave to the horizon. A few heights tell so smooth a curve.
_SHAPE_HEIGHTS_M = np.geomspace(2, 60, 20)


def changes_of(record: Sequence[float]) -> dict[str, float]:
    """The keys of a scenario that one hour's record sets."""
    return {f"atmosphere.{key}": value for key, value in zip(WEATHER_KEYS.values(), record, strict=True)}


@dataclass(frozen=True)
class HourlyAir:
    #: NaN in an hour that is flagged, whose note then says why.
    duct_height_m: Floats
    notes: list[tuple[Note, ...]]
    #: The distance between two rows is the RMS difference of the hours' M, less any constant.
    shapes: Floats
    wind_10_m_s: Floats

    @classmethod
    def of(cls, sensors: Weather, records: Floats) -> Self:
        """From a row of `WEATHER_KEYS` for each hour, measured at the heights of `sensors`."""
        duct_height_m, wind_10_m_s = np.full((2, len(records)), np.nan)
        notes: list[tuple[Note, ...]] = []
        m_units = np.zeros((len(records), _SHAPE_HEIGHTS_M.size))
        for start in range(0, len(records), _HOURS_AT_ONCE):
            progress.report(0)
            airs = [_air(sensors, record) for record in records[start : start + _HOURS_AT_ONCE].tolist()]
            solve_together([air for air in airs if isinstance(air, Weather)])
            for hour, air in enumerate(airs, start):
                if isinstance(air, str) or air.doubt:
                    code, reason = (
                        ("hour-outside-limits", air) if isinstance(air, str) else ("hour-flagged", air.doubt)
                    )
                    notes.append((info(code, f"Flagged: {reason}"),))
                    continue
                duct_height_m[hour], wind_10_m_s[hour] = air.duct_height_m, air.wind_10_m_s
                m_units[hour] = air.profile().m_units(_SHAPE_HEIGHTS_M)
                notes.append(air.notes())
        weights = np.sqrt(_SHAPE_HEIGHTS_M) / np.sqrt(_SHAPE_HEIGHTS_M).sum()
        shapes = (m_units - (m_units @ weights)[:, None]) * np.sqrt(weights)
        return cls(duct_height_m, notes, shapes, wind_10_m_s)


def _air(sensors: Weather, record: Sequence[float]) -> Weather | str:
    """The hour's weather, or why it is outside the model's limits."""
    keys: dict[str, Any] = vars(sensors) | dict(zip(WEATHER_KEYS.values(), record, strict=True))
    try:
        return Weather(**keys)
    except ValidationError:
        try:
            Scenario(atmosphere=sensors).updated(changes_of(record))
        except InputError as error:  # It says the same in the user's words.
            return str(error).splitlines()[0].removeprefix("atmosphere.")
        raise
