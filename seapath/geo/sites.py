"""Where the antennas stand, and what follows from that for the rest of a scenario."""

from functools import lru_cache
from typing import Any, Self, cast

from pydantic import model_validator

from seapath.geo.geodesy import Position
from seapath.geo.position_text import checked_position, parse_position
from seapath.link import Range
from seapath.schema.fields import Number, Section, keys_of, quantity
from seapath.schema.parsing import parse

__all__ = ["Place", "Position", "Sites", "parse_position", "position_of"]

Place = str | tuple[float, float]
SHORTEST_KM, LONGEST_KM = cast(tuple[float, float], keys_of(Range)["stop_km"].limits)
_DEFAULT_START_KM = Range().start_km
_NORTH, _EAST = "On WGS84; north is positive.", "On WGS84; east is positive."
_toward = lru_cache(maxsize=64)(Position.toward)


def position_of(place: Place) -> Position:
    """From text, or from a latitude and a longitude."""
    if isinstance(place, tuple | list) and len(place) == 2 and not any(isinstance(x, str) for x in place):
        return checked_position(*place)
    return parse_position(str(place))


class Sites(Section):
    """The positions of the two ends, on WGS84. Coverage needs the transmitter alone.

    Parameters
    ----------
    tx_lat_deg, tx_lon_deg, rx_lat_deg, rx_lon_deg : float, optional
        In degrees. North and east are positive.

    Examples
    --------
    >>> import ductlab
    >>> sites = ductlab.Sites(tx_lat_deg=38.53, tx_lon_deg=-28.63, rx_lat_deg=38.68, rx_lon_deg=-28.21)
    >>> round(sites.length_km), round(sites.bearing_deg)
    (40, 65)
    """

    tx_lat_deg: Number | None = quantity(None, -90, 90, "°", "Transmitter latitude", _NORTH)
    tx_lon_deg: Number | None = quantity(None, -180, 360, "°", "Transmitter longitude", _EAST)
    rx_lat_deg: Number | None = quantity(None, -90, 90, "°", "Receiver latitude", _NORTH)
    rx_lon_deg: Number | None = quantity(None, -180, 360, "°", "Receiver longitude", _EAST)

    @model_validator(mode="before")
    @classmethod
    def _notice_swaps(cls, data: Any) -> Any:
        for end in ("tx", "rx") if isinstance(data, dict) else ():
            try:
                lat_deg, lon_deg = float(data[f"{end}_lat_deg"]), float(data[f"{end}_lon_deg"])
            except (KeyError, TypeError, ValueError, OverflowError):
                continue
            if abs(lon_deg) <= 90 < abs(lat_deg) <= 360:
                raise ValueError(
                    f"{end}_lat_deg is {lat_deg:g}, and a latitude lies from -90 to 90°; "
                    f"it may be swapped with {end}_lon_deg"
                )
        return data

    @model_validator(mode="after")
    def _check_path(self) -> Self:
        for end in ("tx", "rx"):
            if (getattr(self, f"{end}_lat_deg") is None) != (getattr(self, f"{end}_lon_deg") is None):
                raise ValueError(f"give both {end}_lat_deg and {end}_lon_deg, or neither")
        if not self.rx:
            return self
        if not self.tx:
            raise ValueError("the receiver's position needs the transmitter's too")
        if not SHORTEST_KM <= self.length_km <= LONGEST_KM:
            mistakes = self.rx.likely_mistakes() if self.length_km > LONGEST_KM else {}
            near = [ask for ask, meant in mistakes.items() if self.tx.toward(meant)[1] <= 1000 * LONGEST_KM]
            apart = f"the receiver at {self.rx} is {self.length_km:,g} km from the transmitter at {self.tx}."
            limits = f"A path is {SHORTEST_KM:g} to {LONGEST_KM:g} km long"
            raise ValueError(" ".join([apart, *near[:1], limits]))
        return self

    @classmethod
    def at(cls, tx: Place, rx: Place | None = None) -> Self:
        """Make the sites from two positions.

        Parameters
        ----------
        tx, rx : str or pair of float
            As text, or as latitude and longitude in degrees. `rx` may be left out.

        Returns
        -------
        Sites

        Examples
        --------
        >>> import ductlab
        >>> link = ductlab.Scenario(sites=ductlab.Sites.at("38.53,-28.63", "38°40.8'N 28°12.6'W"))
        >>> round(link.range.stop_km)
        40
        """
        degrees = [*position_of(tx), *(() if rx is None else position_of(rx))]
        return parse(cls, dict(zip(cls.model_fields, degrees, strict=False)), "sites")

    @property
    def tx(self) -> Position | None:
        return _position(self.tx_lat_deg, self.tx_lon_deg)

    @property
    def rx(self) -> Position | None:
        return _position(self.rx_lat_deg, self.rx_lon_deg)

    @property
    def ends_deg(self) -> tuple[float, float, float, float] | None:
        """The four numbers of a path."""
        return (*self.tx, *self.rx) if self.tx and self.rx else None

    @property
    def bearing_deg(self) -> float:
        """Of the receiver from the transmitter, clockwise from true north."""
        return _toward(self.tx, self.rx)[0]

    @property
    def length_km(self) -> float:
        """Of the geodesic, to the metre."""
        return round(_toward(self.tx, self.rx)[1] / 1000, 3)

    def on_path(self, range_km: float | None = None) -> Position | None:
        """By default the middle. With no receiver, the path is only the transmitter's position."""
        if not (self.tx and self.rx):
            return None if range_km else self.tx
        return self.tx.moved(self.bearing_deg, 1000 * (self.length_km / 2 if range_km is None else range_km))

    def implied(self, stop_km: float | None = None) -> dict[str, float]:
        """The dotted keys that the sites set unless they are stated. `stop_km` is the stated one, if any."""
        if not self.tx:
            return {}
        if not self.rx:
            return {"radio_climate.latitude_deg": self.tx.lat_deg}
        middle = self.tx.moved(self.bearing_deg, 500 * self.length_km)
        last_km = stop_km or self.length_km
        short = last_km < 2 * _DEFAULT_START_KM
        return {
            "range.start_km": max(round(last_km / 10, 2), SHORTEST_KM) if short else _DEFAULT_START_KM,
            "range.stop_km": self.length_km,
            "radio_climate.latitude_deg": round(middle.lat_deg, 4),
        }

    def described(self) -> str:
        if not (self.tx and self.rx):
            return f"The transmitter is at {self.tx}." if self.tx else ""
        return (
            f"The path runs {self.length_km:g} km from {self.tx} to {self.rx}, "
            f"on a bearing of {self.bearing_deg:.1f}° (back, {self.rx.toward(self.tx)[0]:.1f}°)."
        )


def _position(lat_deg: float | None, lon_deg: float | None) -> Position | None:
    return None if lat_deg is None or lon_deg is None else Position(lat_deg, lon_deg)
