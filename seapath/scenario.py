"""The scenario: everything that a solver needs, and the one place for defaults, units and limits."""

from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np
import tomli_w
from numpy.typing import ArrayLike
from pydantic import Field, SerializeAsAny, ValidationInfo, field_validator, model_validator

from seapath import scenario_file
from seapath.absorption import Absorption
from seapath.antenna import Antenna, RxAntenna
from seapath.arrays import Floats
from seapath.atmosphere.base import Atmosphere
from seapath.atmosphere.evaporation import Evaporation
from seapath.atmosphere.kinds import LOCAL_ATMOSPHERES
from seapath.atmosphere.radio_climate import RadioClimate
from seapath.atmosphere.stations import Stations
from seapath.errors import InputError
from seapath.geo import siting
from seapath.geo.sites import Sites
from seapath.link import Budget, Link, Range, radio_horizon_m
from seapath.notes import Note, warning
from seapath.numerics import PeSettings, ShootingSettings
from seapath.schema import dotted
from seapath.schema.fields import Section, Switchable
from seapath.schema.messages import quoted
from seapath.schema.parsing import as_table, parse, parse_kind
from seapath.sea import SEAS, Conductor, Sea
from seapath.sea.motion import Motion
from seapath.sea.surface import Surface
from seapath.terrain import Terrain

FORMAT = 1
LONGEST_TITLE = 200
#: The tables whose keys depend on their `kind`.
KINDS: dict[str, tuple[type[Section], ...]] = {"atmosphere": (*LOCAL_ATMOSPHERES, Stations), "sea": SEAS}
#: A file leaves these out while they are at their defaults.
_OPTIONAL_TABLES = (
    "sites",
    "rx_antenna",
    "terrain",
    "absorption",
    "budget",
    "radio_climate",
    "motion",
    "pe",
    "shooting",
)


class Scenario(Section):
    """One link: its antennas, atmosphere, sea and terrain. It is frozen and hashable.

    Parameters
    ----------
    **tables
        The tables of a scenario file, each as a dictionary. :doc:`/docs/reference/keys` gives every key with
        its unit and limits. The defaults are the paper's link.

    Examples
    --------
    >>> import ductlab
    >>> ferry = ductlab.Scenario(link={"frequency_ghz": 5.8, "tx_height_m": 18})
    >>> ferry.link.rx_height_m, round(ferry.horizon_m / 1000)
    (35.0, 42)
    """

    format: int = FORMAT
    title: str = Field(
        default="", max_length=LONGEST_TITLE, title="Title", description="The title of the report."
    )
    link: Link = Link()
    sites: Sites = Sites()
    range: Range = Range()
    antenna: Antenna = Antenna()
    rx_antenna: RxAntenna = RxAntenna()
    atmosphere: SerializeAsAny[Atmosphere] = Evaporation()
    sea: SerializeAsAny[Sea] = Conductor()
    terrain: Terrain = Terrain()
    absorption: Absorption = Absorption()
    budget: Budget = Budget()
    radio_climate: RadioClimate = RadioClimate()
    motion: Motion = Motion()
    pe: PeSettings = PeSettings()
    shooting: ShootingSettings = ShootingSettings()

    @model_validator(mode="before")
    @classmethod
    def _follow_sites(cls, data: Any) -> Any:
        return siting.with_implied(data) if isinstance(data, dict) and "sites" in data else data

    @field_validator("terrain")
    @classmethod
    def _tie_terrain_to_sites(cls, terrain: Terrain, info: ValidationInfo) -> Terrain:
        return siting.tied(terrain, info.data.get("sites", Sites()))

    @field_validator("*", mode="before")
    @classmethod
    def _parse_table(cls, data: Any, info: ValidationInfo) -> Any:
        return _parsed_table(str(info.field_name), data)

    @field_validator("format", mode="before")
    @classmethod
    def _check_format(cls, value: Any) -> Any:
        if str(value) != str(FORMAT):
            raise InputError(f"format is {quoted(value)}, and this version of Ductlab reads format {FORMAT}.")
        return value

    @model_validator(mode="after")
    def _check_transmitter_above_ground(self) -> Self:
        ground_m = float(self.terrain.ground_height_m(0.0))
        if self.tx_altitude_m <= ground_m:
            raise InputError(
                f"link.tx_height_m is {self.link.tx_height_m:g} m above the sea, and the terrain there is "
                f'{ground_m:g} m high. Raise the transmitter above it, or set link.heights_above = "ground".'
            )
        return self

    @classmethod
    def from_dict(cls, tables: Mapping[str, Any]) -> Self:
        """Make a scenario from nested tables. It never reads a path.

        Parameters
        ----------
        tables : dict
            As in a scenario file.

        Returns
        -------
        Scenario

        Examples
        --------
        >>> import ductlab
        >>> link = ductlab.Scenario.from_dict({"atmosphere": {"kind": "standard"}})
        """
        return parse(cls, tables, "")

    @classmethod
    def from_toml(cls, content: str | bytes) -> Self:
        """Make a scenario from a file's content. It never reads a path, so it is safe for uploads.

        Parameters
        ----------
        content : str or bytes
            TOML, as from `to_toml`.

        Returns
        -------
        Scenario

        Examples
        --------
        >>> import ductlab
        >>> link = ductlab.Scenario.from_toml("link.frequency_ghz = 3")
        """
        return cls.from_dict(scenario_file.loads(content))

    @classmethod
    def from_file(cls, path: str | PathLike[str], *changes: Mapping[str, Any]) -> Self:
        """Read a scenario file, and the files that it names.

        Parameters
        ----------
        path : str or Path
            The TOML file.
        *changes : dict
            Each is laid over it as by `updated`, and only the outcome has to be valid.

        Returns
        -------
        Scenario

        Examples
        --------
        >>> import ductlab
        >>> link = ductlab.Scenario.from_file(ductlab.EXAMPLES / "trapped.toml", {"range.stop_km": 80})
        """
        tables = as_table(scenario_file.load(path, partial(_changed_sites, changes)), "")
        for each in changes:
            tables = _changed(tables, each)
        if isinstance(terrain := tables.get("terrain"), dict) and "path" in as_table(terrain, "terrain"):
            from seapath.readers.elevation.named import named_terrain  # so that seapath loads no reader

            # After the changes, which may move a site.
            tables["terrain"] = named_terrain(tables, Path(path).parent) or terrain
        return cls.from_dict(tables)

    def to_dict(self) -> dict[str, Any]:
        """Nested tables, without the keys that are not set."""
        return self.model_dump(mode="json", exclude_none=True)

    def used_tables(self) -> dict[str, Any]:
        """`to_dict` without the optional tables that are at their defaults."""
        return self.model_dump(mode="json", exclude_none=True, exclude=self._unused_tables())

    def _unused_tables(self) -> set[str]:
        fields = type(self).model_fields
        return {name for name in _OPTIONAL_TABLES if getattr(self, name) == fields[name].default}

    def to_toml(self) -> str:
        """Give the text of a scenario file that stands alone.

        Returns
        -------
        str

        Examples
        --------
        >>> import ductlab
        >>> ductlab.Scenario().to_toml().splitlines()[0]
        'format = 1'
        """
        stated = siting.stated_tables(self.sites, dict(self)) if self.sites.tx else {}
        unused = (self._unused_tables() | {"format", "title"}) - stated.keys()
        unused |= {name for name, table in stated.items() if not table}
        tables = [
            tomli_w.dumps({name: stated[name]}) if name in stated else _table_toml(name, table)
            for name, table in self
            if name not in unused
        ]
        return "\n".join([tomli_w.dumps({"format": self.format, "title": self.title}), *tables])

    def updated(self, changes: Mapping[str, Any]) -> Self:
        """Make a copy with some keys changed.

        Parameters
        ----------
        changes : dict
            Values by dotted key, or whole tables. None restores a default. A new `kind` of atmosphere or sea
            starts from that kind's defaults. Any key of `absorption` or `budget` turns that table on, unless
            its `enabled` is given too. A beamwidth or a tilt makes an isotropic `rx_antenna` Gaussian, unless
            its `pattern` is given too.

        Returns
        -------
        Scenario

        Examples
        --------
        >>> import ductlab
        >>> link = ductlab.Scenario().updated({"link.frequency_ghz": 3, "atmosphere.duct_height_m": 15})
        """
        tables = dict(self)
        if self.sites.tx or any(key.lower().startswith("sites") for key in changes):
            tables |= siting.stated_tables(self.sites, tables)
        return self.from_dict(_changed(tables, changes))

    def at_range(self, range_km: float) -> Self:
        """Make a copy whose output is at one range.

        Parameters
        ----------
        range_km : float
            That range, in km.

        Returns
        -------
        Scenario

        Examples
        --------
        >>> import ductlab
        >>> ductlab.solve(ductlab.Scenario().at_range(45)).range.item()
        45000.0
        """
        return self.updated({"range.start_km": range_km, "range.stop_km": range_km})

    @property
    def tx_altitude_m(self) -> float:
        """The transmitter's height above the sea."""
        on_mast = self.link.heights_above == "ground"
        return self.link.tx_height_m + (float(self.terrain.ground_height_m(0.0)) if on_mast else 0.0)

    def rx_altitude_m(self, range_m: ArrayLike, height_m: ArrayLike | None = None) -> Floats:
        """The receiver's height above the sea at each range.

        `height_m` stands in for `link.rx_height_m`, and broadcasts against the ranges.
        """
        on_mast = self.link.heights_above == "ground"
        base_m = self.terrain.ground_height_m(range_m) if on_mast else np.zeros(np.shape(range_m))
        return base_m + np.asarray(self.link.rx_height_m if height_m is None else height_m, dtype=float)

    def antenna_amplitude(self, tx_elevation_rad: ArrayLike, rx_elevation_rad: ArrayLike) -> Floats:
        """The product of both patterns, relative to their peaks, for a path with these elevations.

        Each is as that antenna sees the path, so a wave that comes down to the receiver has a positive one.
        """
        amplitude = self.antenna.amplitude(np.sin(tx_elevation_rad))
        if self.rx_antenna.pattern == "isotropic":
            return amplitude
        return amplitude * self.rx_antenna.amplitude(np.sin(rx_elevation_rad))

    @property
    def horizon_m(self) -> float:
        """The radio horizon over a smooth 4/3 Earth, with the receiver's altitude at the last range."""
        return radio_horizon_m(self.tx_altitude_m, float(self.rx_altitude_m(self.range.ranges_m[-1])))

    def notes(self) -> list[Note]:
        """What to know of the scenario itself, whichever method solves it."""
        return [
            *siting.air_notes(self.sites, self.atmosphere),
            *self.atmosphere.notes(),
            *self.antenna.notes(),
            *self.rx_antenna.notes(),
            *siting.notes(self.sites, self.range, self.terrain),
            *self.conductor_notes(self.terrain.kind == "profile" and self.terrain.present),
        ]

    def conductor_notes(self, has_land: bool) -> list[Note]:
        """At low angles real surfaces reflect with −1. A conductor does so only if the wave is horizontal."""
        mends = ['sea.kind = "water"'] * isinstance(self.sea, Conductor)
        mends += ["the land's terrain.ground"] * (has_land and self.terrain.ground == "conductor")
        if self.link.polarization != "vertical" or not mends:
            return []
        text = (
            "A perfect conductor reflects vertical polarisation quite unlike real sea or land, and the loss "
            f"can differ by tens of dB. For a real link, set {' and '.join(mends)}."
        )
        return [warning("vertical-on-conductor", text)]

    @property
    def surface(self) -> Surface:
        """The sea as this link's wave meets it."""
        return self.sea.surface(self.link)

    @property
    def varies_with_range(self) -> bool:
        return self.atmosphere.varies_with_range or self.terrain.present


@lru_cache(maxsize=64)
def _table_toml(name: str, table: Section) -> str:
    """Kept, since every result carries its scenario and a long terrain profile is slow to write."""
    return tomli_w.dumps({name: table.model_dump(mode="json", exclude_none=True)})


def _parsed_table(name: str, data: Any) -> Any:
    if name in KINDS:
        return parse_kind(KINDS[name], data, name)
    default = Scenario.model_fields[name].default
    if isinstance(data, Antenna) and type(data) is not type(default):  # from the other end of a link
        data = data.model_dump()
    return parse(type(default), data, name) if isinstance(default, Section) else data


def _changed(tables: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Tables, parsed or not, with dotted changes laid over them."""
    merged = {name: _merged(name, tables.get(name), inside) for name, inside in dotted.nest(changes).items()}
    return {name: table for name, table in (tables | merged).items() if table is not None}


def sites_in_file(path: str | PathLike[str], *changes: Mapping[str, Any]) -> Sites:
    """The sites of `Scenario.from_file`, for reading a file that is to be one of the changes."""
    return parse(Sites, _changed_sites(changes, scenario_file.stated_sites(path)) or {}, "sites")


def _changed_sites(changes: Sequence[Mapping[str, Any]], sites: Any) -> Any:
    for each in changes:
        moves = {key: value for key, value in each.items() if key.lower().startswith("sites")}
        sites = _changed({"sites": sites}, moves).get("sites")
    return sites


def _merged(name: str, current: Any, changes: Any) -> Any:
    if name not in Scenario.model_fields or not isinstance(changes, dict):
        return changes
    if isinstance(Scenario.model_fields[name].default, Switchable):
        changes = Switchable.switched(changes)
    if name == "terrain" and (replaced := siting.replaced_terrain(current, changes)):
        return replaced
    if name in siting.FOLLOWERS:
        return dotted.merge(siting.given({} if current is None else current, name), changes, name)
    try:
        if not isinstance(current, Section):
            current = Scenario.model_fields[name].default if current is None else _parsed_table(name, current)
    except InputError:  # The changes may be what mends the table.
        return dotted.merge(as_table(current, name), changes, name)
    if not isinstance(current, Section):
        return changes
    table = current.model_dump(mode="json", exclude_none=True)
    if name in KINDS and changes.get("kind", table["kind"]) != table["kind"]:
        table = {"wind_speed_m_s": table["wind_speed_m_s"]} if name == "sea" else {}
    if name == "terrain" and not changes.keys().isdisjoint(("range_km", "height_m")):
        table.pop("ends_deg", None)
    if isinstance(current, Antenna):
        changes = current.completed(changes)
    for chosen in current.alternatives:
        if not changes.keys().isdisjoint(chosen):
            rivals = {key for group in current.alternatives if group != chosen for key in group}
            table = {key: value for key, value in table.items() if key not in rivals}
    return dotted.merge(table, changes, name)
