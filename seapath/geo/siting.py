"""How the rest of a scenario follows its sites, so that moving one leaves nothing stale."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from seapath.atmosphere.base import Atmosphere
from seapath.atmosphere.radio_climate import RadioClimate
from seapath.atmosphere.stations import Stations
from seapath.atmosphere.table import Table
from seapath.errors import InputError
from seapath.geo.geodesy import Position
from seapath.geo.sites import Sites
from seapath.link import Range
from seapath.notes import Note, warning
from seapath.schema import dotted
from seapath.schema.fields import Section
from seapath.schema.parsing import as_table, parse
from seapath.terrain import Terrain
from seapath.terrain.notes import terrain_notes

if TYPE_CHECKING:
    import xarray as xr

#: The keys that sites may set, at the values that they have without sites.
FOLLOWERS: dict[str, dict[str, float]] = {
    "range": Range().model_dump(include={"start_km", "stop_km"}),
    "radio_climate": RadioClimate().model_dump(include={"latitude_deg"}),
}
#: A site may move this far and keep its terrain, which allows for a position that is rounded as it is shown.
_SAME_PLACE_M = 2.0
#: The same for a weather model, whose finest grids are a few times coarser than this.
_SAME_AIR_M = 500.0


def given(table: Any, name: str) -> dict[str, Any]:
    """The keys that a table, parsed or not, was given."""
    return table.model_dump(exclude_unset=True) if isinstance(table, Section) else as_table(table, name)


def with_implied(tables: Mapping[str, Any]) -> dict[str, Any]:
    """A scenario's raw tables, with what the sites imply wherever nothing is stated."""
    sites = parse(Sites, tables["sites"], "sites")
    stop_km = given(tables.get("range", {}), "range").get("stop_km")
    try:
        stop_km = float(stop_km or 0)
    except (TypeError, ValueError, OverflowError):
        stop_km = 0.0  # `Range` will say what is wrong with it
    implied = dotted.nest(sites.implied(stop_km))
    filled = {name: keys | given(tables.get(name, {}), name) for name, keys in implied.items()}
    return {**tables, "sites": sites, **filled}


def stated_tables(sites: Sites, tables: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """The tables that follow the sites, without each key that has the value that it would be given anyway."""
    unstated = dotted.merge(FOLLOWERS, dotted.nest(sites.implied(tables["range"].stop_km)), "")
    return {
        name: {
            key: value
            for key, value in tables[name]
            if value != keys.get(key, type(tables[name]).model_fields[key].default)
        }
        for name, keys in unstated.items()
    }


def replaced_terrain(current: Any, changes: Mapping[str, Any]) -> dict[str, Any] | None:
    """The new table if the changes put a path in place of points, or the reverse. Only the ground stays."""
    table = given({} if current is None else current, "terrain")
    if ("range_km" if "path" in table else "path") not in changes:
        return None
    return dotted.merge({key: table[key] for key in table.keys() & {"ground"}}, dict(changes), "terrain")


def tied(terrain: Terrain, sites: Sites) -> Terrain:
    """The terrain, marked with the sites that it belongs to. It is refused if it is marked with others."""
    if terrain.kind == "none":
        return Terrain(ground=terrain.ground) if terrain.ends_deg else terrain
    if not (sites.tx and sites.rx):
        return terrain
    if not terrain.ends_deg:
        return terrain.model_copy(update={"ends_deg": sites.ends_deg})
    tx, rx = Position(*terrain.ends_deg[:2]), Position(*terrain.ends_deg[2:])
    if terrain.ends_deg != sites.ends_deg and not all(
        old.toward(new)[1] <= _SAME_PLACE_M for old, new in ((tx, sites.tx), (rx, sites.rx))
    ):
        raise InputError(
            f"The terrain is that from {tx} to {rx}, and a site has moved. Take the terrain again from an "
            "elevation model, or remove it. To keep it on the new path, remove terrain.ends_deg."
        )
    return terrain


def notes(sites: Sites, span: Range, terrain: Terrain) -> list[Note]:
    """Where the sites, the ranges and the terrain do not fit one another."""
    found = terrain_notes(terrain, span.stop_km)
    if not sites.rx:
        return found
    # Between sites, even terrain that ends on the sea was meant to reach the receiver.
    end_km = terrain.range_km[-1] if terrain.kind == "profile" else span.stop_km
    if not found and (span.stop_km - end_km) * 1000 > _SAME_PLACE_M:
        found.append(
            warning("terrain-short", f"The terrain ends at {end_km:g} km. All beyond is taken as sea.")
        )
    if abs(span.stop_km - sites.length_km) * 1000 > _SAME_PLACE_M:
        away = f"The receiver's site is {sites.length_km:g} km away"
        found.append(warning("range-not-at-site", f"{away}, but range.stop_km is {span.stop_km:g}."))
    return found


def air_notes(sites: Sites, air: Atmosphere) -> list[Note]:
    """A warning if a weather model was read somewhere else than the sites now ask for."""
    return _moved_notes(sites, _model_positions(sites, air))


def weather_notes(sites: Sites, records: Iterable["xr.Dataset"]) -> list[Note]:
    """The same for a model's records in time."""
    return _moved_notes(sites, ((each, _path_places(sites)) for each in weather_positions(records)))


def weather_positions(records: Iterable["xr.Dataset"]) -> list[Position]:
    """Where those that come from a weather model were read."""
    return [Position(*each.attrs["read_at_deg"]) for each in records if "read_at_deg" in each.attrs]


def _path_places(sites: Sites) -> list[Position]:
    return [place for place in (sites.tx, sites.rx, sites.on_path()) if place]


def _moved_notes(sites: Sites, positions: Iterable[tuple[Position, list[Position]]]) -> list[Note]:
    for read_at, places in positions if sites.tx else ():
        if (away_m := min(read_at.toward(place)[1] for place in places)) > _SAME_AIR_M:
            where = f"The weather model was read at {read_at}, {away_m / 1000:.3g} km from its place on this"
            advice = "If a site has moved, read the model's file again."
            return [warning("air-from-other-sites", f"{where} path. {advice}")]
    return []


def _model_positions(sites: Sites, air: Atmosphere) -> Iterator[tuple[Position, list[Position]]]:
    """Each position at which a model was read, with the places that it could stand for."""
    ends = [end for end in (sites.tx, sites.rx) if end]
    if isinstance(air, Table) and air.read_at_deg:
        yield Position(*air.read_at_deg), _path_places(sites)
    elif isinstance(air, Stations):
        if path := air.read_at_deg:
            yield from zip((Position(*path[:2]), Position(*path[2:])), ([end] for end in ends), strict=False)
        for station in air.stations:
            read_at = getattr(station.atmosphere, "read_at_deg", None)
            if read_at and (place := sites.on_path(station.range_km)):
                yield Position(*read_at), [place]
