"""The terrain between two sites, with what the user must know of it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.geo.geodesy import Position
from seapath.geo.sites import Sites
from seapath.notes import info
from seapath.readers.elevation import hgt
from seapath.readers.elevation.cutting import TOLERANCE_M, GroundProfile, cut_ground
from seapath.readers.elevation.model import ElevationModel
from seapath.readers.reading import Log, Reading, listed
from seapath.terrain import Ground, Terrain

#: Where data end on ground this high, the land goes on.
_INLAND_M = 10.0
_RANGE_DECIMALS = 6
BARE_LAND = info(
    "bare-land",
    "Land is taken as bare and smooth. An error of under 1 m in its height moves the interference lobes, "
    "so use their mean level and not each peak and null.",
)


class GapChoices:
    """The user's choices for places without data. Raises `NeedsChoice` for a site outside the tiles."""

    def __init__(
        self, model: ElevationModel, sites: Mapping[str, Position], choices: Mapping[str, object] | None
    ) -> None:
        opening = {choice.key for choice in model.choices}
        self.log = log = Log({key: value for key, value in (choices or {}).items() if key not in opening})
        log.warnings += model.warnings
        off = [_off_the_tiles(model, end, at) for end, at in sites.items() if not model.covers(at)]
        doubt = f"{' '.join(off)} The tiles are {model.described()}. Add a tile, or confirm that this is sea."
        options = ("sea",) if off else ("warn", "sea")
        if off and log.answers.get("uncovered") == "warn":
            del log.answers["uncovered"]
        uncovered = log.offer("uncovered", "Outside the tiles", options, None if off else "warn", doubt)
        self.sea = uncovered == "sea"
        self.bridge = log.choose("voids", "Voids", ("bridge", "sea"), "bridge") == "bridge"
        for end, at in sites.items() if self.bridge else ():
            if model.covers(at) and np.isnan(model.sample(*np.array(at)[:, None])[0][0]):
                advice = "Check the ground height there. If it is sea, choose voids=sea."
                log.warn("site-in-void", f"The {end} at {at} is in a void, which has no height. {advice}")

    def report(self, profiles: Sequence[GroundProfile], where_unknown: str, where_bridged: str) -> None:
        """Log the gaps in some profiles, which the two phrases place."""
        log = self.log
        if gaps := [gap for each in profiles for gap in each.unknown]:
            missing = sorted({name for each in profiles for name in each.missing_tiles})
            told = f"There are no heights {where_unknown}. That is taken as sea."
            if missing:
                told += f" The files do not cover all of {listed(missing)}; SRTM has no tiles for open ocean."
            if (edge_m := max(gap.edge_m for gap in gaps)) > _INLAND_M:
                log.warn("land-missing", f"{told} The data end {edge_m:.0f} m high, so land may be missing.")
            elif self.sea or not (missing or self.bridge):
                log.understood.append(info("no-heights", told))
            else:
                log.warn("no-heights", f"{told} If it is sea, choose uncovered=sea.")
        if lengths_m := [gap.stop_m - gap.start_m for each in profiles for gap in each.bridged]:
            longest = f"The longest is {max(lengths_m):,.0f} m. A hill inside a void is missed."
            log.warn("voids-bridged", f"Voids are filled by linear interpolation {where_bridged}. {longest}")


def _off_the_tiles(model: ElevationModel, end: str, site: Position) -> str:
    questions = [question for question, meant in site.likely_mistakes().items() if model.covers(meant)]
    return " ".join([f"The {end} at {site} is outside the tiles, in {hgt.name_at(*site)}.", *questions[:1]])


def as_terrain(range_m: Floats, height_m: Floats, sites: Sites, ground: Ground) -> Terrain:
    points = {"range_km": (range_m / 1000).round(_RANGE_DECIMALS).tolist(), "height_m": height_m.tolist()}
    return Terrain(kind="profile", **points, ground=ground, ends_deg=sites.ends_deg)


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
    gaps = GapChoices(model, {"transmitter": sites.tx, "receiver": sites.rx}, choices)
    log = gaps.log
    length_m = round(1000 * max(sites.length_km, stop_km), 3)
    profile = cut_ground(model, sites.tx, sites.bearing_deg, length_m, gaps.bridge)
    terrain = as_terrain(profile.range_m, profile.height_m, sites, ground)

    tx_m, rx_m = terrain.ground_height_m([0, round(1000 * sites.length_km, 3)])
    top = profile.height_m.argmax()
    log.understood += [sites.described(), f"Heights are from {model.described()}. Below 0 m is sea."]
    log.understood.append(
        f"The ground is {tx_m:.0f} m high at the transmitter and {rx_m:.0f} m at the receiver, and peaks at "
        f"{profile.height_m[top]:.0f} m at {profile.range_m[top] / 1000:.2f} km. "
        f"{profile.range_m.size:,} points describe it to within {TOLERANCE_M:g} m."
        if terrain.present
        else "The whole path is over the sea."
    )
    log.understood += [BARE_LAND] if terrain.present else []
    gaps.report([profile], f"from {listed(profile.unknown)}", f"from {listed(profile.bridged)}")
    reading = log.reading(terrain, model.format)
    return replace(reading, choices=(*model.choices, *reading.choices))
