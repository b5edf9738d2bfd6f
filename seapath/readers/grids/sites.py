"""A scenario's sites as the place at which a weather model's file is read, unless the user names another."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from seapath.geo.geodesy import Position
from seapath.geo.sites import Sites
from seapath.readers.reading import NeedsChoice, Reading

T = TypeVar("T")
_Reader = Callable[..., Reading[T]]


def along_sites(read: _Reader[T], sites: Sites) -> _Reader[T]:
    """For a profile: stations along the path, or with `to=none` the profile at its middle."""

    def place(answers: Mapping[str, str]) -> dict[str, Position | None]:
        if answers.get("to", "").lower() == "none":
            return {"at": sites.on_path()}
        return {"at": sites.tx, "to": sites.rx}

    return _placed(read, place)


def between_sites(read: _Reader[T], sites: Sites, range_km: float | None = None) -> _Reader[T]:
    """At one position on the path: its middle, unless a range is given."""
    return _placed(read, lambda _: {"at": sites.on_path(range_km)})


def _placed(read: _Reader[T], place: Callable[[Mapping[str, str]], dict[str, Position | None]]) -> _Reader[T]:
    """Only a file that asks for a position is given one, so any other is read as ever."""

    def placed(content: object, choices: Mapping[str, str] | None = None) -> Reading[T]:
        answers = {key.strip().lower(): str(value).strip() for key, value in (choices or {}).items()}
        try:
            return read(content, answers)
        except NeedsChoice as question:
            positions = place(answers)
            if "at" in answers or not positions["at"] or all(each.key != "at" for each in question.choices):
                raise
        texts = {key: f"{at.lat_deg:.6f}, {at.lon_deg:.6f}" for key, at in positions.items() if at}
        return read(content, texts | answers)

    return placed
