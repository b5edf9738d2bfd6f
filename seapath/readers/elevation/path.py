"""The terrain between two sites, with what the user must know of it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.geo.geodesy import Position
from seapath.geo.sites import Sites
from seapath.readers.elevation import hgt
from seapath.readers.elevation.cutting import TOLERANCE_M, GroundProfile, cut_ground
from seapath.readers.elevation.model import ElevationModel
from seapath.readers.reading import Log, Reading, listed
from seapath.terrain import Ground, Terrain

#: Where data end on ground this high, the land goes on.
_INLAND_M = 10.0
_RANGE_DECIMALS = 6
BARE_LAND = (
    "Land is taken as bare and smooth. Lobes that it reflects shift with errors of under a metre in its "
    "height, so trust their mean level and not each peak and null."
)


class GapChoices:
    """The user's word on what has no data. Raises `NeedsChoice` for a site that is off the tiles."""

    def __init__(
        self, model: ElevationModel, sites: Mapping[str, Position], choices: Mapping[str, object] | None
    ) -> None:
        opening = {choice.key for choice in model.choices}
        self.log = log = Log({key: value for key, value in (choices or {}).items() if key not in opening})
        log.warnings += model.warnings
        off = [_off_the_tiles(model, end, at) for end, at in sites.items() if not model.covers(at)]
        doubt = f"{' '.join(off)} The tiles are {model.described()}. Add a tile, or say that this is sea."
        options = ("sea",) if off else ("warn", "sea")
        if off and log.answers.get("uncovered") == "warn":
            del log.answers["uncovered"]
        self.sea = log.offer("uncovered", "Off the tiles", options, None if off else "warn", doubt) == "sea"
        self.bridge = log.choose("voids", "Voids", ("bridge", "sea"), "bridge") == "bridge"

    def tell(self, profiles: Sequence[GroundProfile], where_unknown: str, where_bridged: str) -> None:
        """Log the gaps in some profiles, which the two phrases place."""
        log = self.log
        if gaps := [gap for each in profiles for gap in each.unknown]:
            missing = sorted({name for each in profiles for name in each.missing_tiles})
            told = f"There are no heights {where_unknown}. That is taken as sea."
            if missing:
                told += f" The files do not cover all of {listed(missing)}; SRTM has no tiles for open ocean."
            if (edge_m := max(gap.edge_m for gap in gaps)) > _INLAND_M:
                log.warn(f"{told} The data end on ground {edge_m:.0f} m high, so land is probably missing.")
            elif self.sea or not (missing or self.bridge):
                log.understood.append(told)
            else:
                log.warn(f"{told} If it is sea, choose uncovered=sea.")
        if gaps := [gap for each in profiles for gap in each.bridged]:
            log.warn(
                f"Voids are bridged by straight lines {where_bridged}. The longest is "
                f"{max(gap.stop_m - gap.start_m for gap in gaps):,.0f} m, and a ridge in one is lost."
            )


def _off_the_tiles(model: ElevationModel, end: str, site: Position) -> str:
    questions = [question for question, meant in site.slips().items() if model.covers(meant)]
    return " ".join([f"The {end} at {site} is off the tiles, in {hgt.name_at(*site)}.", *questions[:1]])


def as_terrain(range_m: Floats, height_m: Floats, sites: Sites, ground: Ground) -> Terrain:
    return Terrain(
        kind="profile",
        range_km=(range_m / 1000).round(_RANGE_DECIMALS).tolist(),
        height_m=height_m.tolist(),
        ground=ground,
        ends_deg=sites.ends_deg,
    )


def terrain_between(
    model: ElevationModel,
    sites: Sites,
    choices: Mapping[str, object] | None = None,
    stop_km: float = 0.0,
    ground: Ground = "conductor",
) -> Reading[Terrain]:
    """The profile from the transmitter to the receiver, and on to `stop_km` if that is further."""
    if not (sites.tx and sites.rx):
        raise InputError("Terrain from an elevation model needs the positions of both sites.")
    word = GapChoices(model, {"transmitter": sites.tx, "receiver": sites.rx}, choices)
    log = word.log
    length_m = round(1000 * max(sites.length_km, stop_km), 3)
    profile = cut_ground(model, sites.tx, sites.bearing_deg, length_m, word.bridge)
    terrain = as_terrain(profile.range_m, profile.height_m, sites, ground)

    tx_m, rx_m = terrain.ground_height_m([0, round(1000 * sites.length_km, 3)])
    top = profile.height_m.argmax()
    log.understood += [sites.described(), f"Heights are from {model.described()}. Depths are sea."]
    log.understood.append(
        f"The ground is {tx_m:.0f} m high at the transmitter and {rx_m:.0f} m at the receiver, and peaks at "
        f"{profile.height_m[top]:.0f} m, {profile.range_m[top] / 1000:.2f} km out. "
        f"{profile.range_m.size:,} points hold it to {TOLERANCE_M:g} m."
        if terrain.present
        else "The whole path is over the sea."
    )
    log.understood += [BARE_LAND] if terrain.present else []
    word.tell([profile], f"from {listed(profile.unknown)}", f"from {listed(profile.bridged)}")
    reading = log.reading(terrain, model.format)
    return replace(reading, choices=(*model.choices, *reading.choices))
