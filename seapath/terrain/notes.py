"""Where a scenario's terrain and its path do not fit, which is often a unit that was misread."""

from seapath.notes import Note, warning
from seapath.terrain import Terrain

#: Of the path's length. Ranges are rounded, and a profile's last point may stand just short of the mast.
_SHORTFALL = 0.01


def terrain_notes(terrain: Terrain, stop_km: float) -> list[Note]:
    if not terrain.present:
        return []
    first_km, last_km, last_height_m = terrain.range_km[0], terrain.range_km[-1], terrain.height_m[-1]
    if first_km >= stop_km:
        code, text = (
            "terrain-off-path",
            f"The terrain starts at {first_km:g} km, and the path ends at {stop_km:g} km.",
        )
    elif terrain.kind == "profile" and last_height_m > 0 and last_km < (1 - _SHORTFALL) * stop_km:
        ends = f"The terrain ends at {last_km:g} km, on ground {last_height_m:g} m high."
        code, text = "terrain-short", f"{ends} From there to {stop_km:g} km the path is taken as sea."
    elif last_km < _SHORTFALL * stop_km and first_km > 0:
        code, text = "terrain-tiny", f"All the terrain is within {1000 * last_km:g} m of the transmitter."
    else:
        return []
    return [warning(code, f"{text} Check its ranges and their unit.")]
