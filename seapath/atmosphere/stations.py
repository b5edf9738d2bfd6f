"""An atmosphere that changes along the path."""

from bisect import bisect_right
from functools import lru_cache
from itertools import pairwise
from typing import Any, Literal

from pydantic import field_validator, model_serializer, model_validator

from seapath.atmosphere.base import Atmosphere
from seapath.atmosphere.evaporation import Evaporation
from seapath.atmosphere.kinds import LOCAL_ATMOSPHERES
from seapath.atmosphere.morph import Morph
from seapath.atmosphere.profile import Profile
from seapath.errors import InputError
from seapath.notes import Note
from seapath.schema.fields import Number, Section, option, quantity
from seapath.schema.parsing import as_table, parse, parse_kind

MAX_STATIONS = 100
#: A table's keys that may stand beside `stations`, and then go to each of them.
_SHARED_KEYS = ("evaporation_duct_height_m", "smoothing_m")
#: If more stations than this have a note of one code, it is given once.
_MAX_ALIKE_NOTES = 2


class Station(Section):
    """In a file, the atmosphere's keys stand beside `range_km`."""

    range_km: Number = quantity(0.0, 0, 1000, "km", "Station range", "From the transmitter.")
    atmosphere: Atmosphere = Evaporation()

    @model_serializer
    def _flatten(self) -> dict[str, Any]:
        return {"range_km": self.range_km, **self.atmosphere.model_dump(exclude_none=True)}


def _parse_station(data: Any, where: str) -> Station:
    if isinstance(data, Station):
        return data
    table = as_table(data, where)
    if "range_km" not in table:
        raise InputError(f"{where}.range_km is missing.")
    range_km = table.pop("range_km")
    atmosphere = parse_kind(LOCAL_ATMOSPHERES, table, where)
    return parse(Station, {"range_km": range_km, "atmosphere": atmosphere}, where)


@lru_cache(maxsize=8)
def _morph(near: Atmosphere, far: Atmosphere) -> Morph:
    return Morph(near.profile(), far.profile())


class Stations(Atmosphere):
    """Stations along the path

    The first station holds before its range, and the last one after.
    """

    kind: Literal["stations"] = "stations"
    stations: tuple[Station, ...] = option(
        (Station(), Station(range_km=60, atmosphere=Evaporation(duct_height_m=20))),
        "Stations",
        f"Up to {MAX_STATIONS}, each with a `range_km` and the keys of an atmosphere.",
    )
    read_at_deg: tuple[Number, Number, Number, Number] | None = option(
        None, "Ends of the path", "Where a weather model was read, so that moving a site is noticed."
    )

    @model_validator(mode="before")
    @classmethod
    def _share_keys(cls, data: Any) -> Any:
        if not (isinstance(data, dict) and isinstance(data.get("stations"), list | tuple)):
            return data
        if not (shared := {key: data[key] for key in _SHARED_KEYS if key in data}):
            return data
        stations = [
            as_table(each.model_dump() if isinstance(each, Station) else each, f"atmosphere.stations.{i}")
            | shared
            for i, each in enumerate(data["stations"])
        ]
        return {key: value for key, value in data.items() if key not in shared} | {"stations": stations}

    @field_validator("stations", mode="before")
    @classmethod
    def _parse_stations(cls, entries: Any) -> tuple[Station, ...]:
        if not isinstance(entries, list | tuple) or not 1 <= len(entries) <= MAX_STATIONS:
            raise InputError(f"atmosphere.stations must be a list of 1 to {MAX_STATIONS} stations.")
        stations = [_parse_station(entry, f"atmosphere.stations.{i}") for i, entry in enumerate(entries)]
        stations.sort(key=lambda station: station.range_km)
        for near, far in pairwise(stations):
            if near.range_km == far.range_km:
                raise InputError(f"atmosphere.stations has two stations at range_km = {near.range_km:g}.")
        return tuple(stations)

    @property
    def varies_with_range(self) -> bool:
        return any(station.atmosphere != self.stations[0].atmosphere for station in self.stations)

    @property
    def evaporation_duct_height_m(self) -> float | None:
        """The duct that is joined beneath every station's table, where they all have the same."""
        heights = {getattr(each.atmosphere, "evaporation_duct_height_m", None) for each in self.stations}
        return heights.pop() if len(heights) == 1 else None

    @property
    def ranges_m(self) -> tuple[float, ...]:
        return tuple(station.range_km * 1000 for station in self.stations)

    def profile(self, range_m: float = 0.0) -> Profile:
        ranges = self.ranges_m
        following = bisect_right(ranges, range_m)
        near = max(following - 1, 0)
        if following in (0, len(ranges)) or range_m == ranges[near]:
            return self.stations[near].atmosphere.profile()
        share = (range_m - ranges[near]) / (ranges[following] - ranges[near])
        return _morph(self.stations[near].atmosphere, self.stations[following].atmosphere).at(share)

    def notes(self) -> tuple[Note, ...]:
        by_code: dict[str, list[Note]] = {}
        for station in self.stations:
            for note in station.atmosphere.notes():
                by_code.setdefault(note.code, []).append(note.about(f"Station at {station.range_km:g} km"))
        for notes in by_code.values():
            if len(notes) > _MAX_ALIKE_NOTES:
                notes[:] = [
                    notes[0].reworded(f"{notes[0]} The same holds at {len(notes) - 1} more stations.")
                ]
        return tuple(note for notes in by_code.values() for note in notes)
