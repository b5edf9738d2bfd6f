"""The Dataset of a coverage study, its notes, and the way back from it to one radial."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from ductlab.studies.coverage.radials import centre_of, radial_link
from pe_compare.itu.conditions import Conditions
from pe_compare.methods import METHODS
from pe_compare.total.scatter import floor_loss_db
from seapath import InputError, Scenario, progress
from seapath.arrays import Floats
from seapath.link import DEFAULT_BUDGET, Budget
from seapath.notes import Note, info, warning
from seapath.readers.elevation import ElevationModel
from seapath.readers.elevation.cutting import GroundProfile
from seapath.readers.elevation.path import BARE_LAND, GapChoices
from seapath.results import (
    described,
    note_attributes,
    notes_of,
    propagation_factor_db,
    scenario_of,
    settings_of,
)

#: Cells along each side of the map of the ground. Odd, so that one is centred on the transmitter.
_MAP_CELLS = 401
_INDEPENDENT = info(
    "independent-radials",
    "Each radial is solved alone, with both antennas facing along it. Nothing diffracts around an island or "
    "reflects from a slope to one side, so shadows are sharper than in nature, and can be deeper.",
)


def ground_map(scenario: Scenario, model: ElevationModel) -> xr.DataArray:
    axis_m = 1000 * scenario.range.stop_km * np.linspace(-1, 1, _MAP_CELLS)
    with progress.listening(None):
        heights_m = model.heights_around(centre_of(scenario), axis_m, axis_m).astype(np.float32)
    sides = {
        side: described(side, axis_m, "m", f"Distance {side} of the transmitter")
        for side in ("north", "east")
    }
    return xr.DataArray(described(tuple(sides), heights_m, "m", "Ground height"), sides)


def dataset(
    scenario: Scenario,
    azimuths: Floats,
    loss_db: np.ndarray,
    failures: np.ndarray,
    grounds: Sequence[GroundProfile],
) -> xr.Dataset:
    """`loss_db` is inf under the PE's floor. The profiles are stored as CF's contiguous ragged array."""
    below_floor = np.isposinf(loss_db)
    loss_db = np.where(below_floor, np.nan, loss_db)
    ranges_m, dims = scenario.range.ranges_m, ("azimuth", "range")
    factor_db = propagation_factor_db(scenario, ranges_m, loss_db).astype(np.float32)
    profile_m = np.hstack([(each.range_m, each.height_m) for each in grounds])
    counts = described(
        "radial", np.array([each.range_m.size for each in grounds]), "1", "Points of the profile"
    )
    counts.attrs["sample_dimension"] = "point"
    variables = {
        "path_loss": described(dims, loss_db, "dB", "Path loss"),
        "propagation_factor": described(dims, factor_db, "dB", "Propagation factor"),
        "below_floor": described(dims, below_floor, "1", "Blank since the field is too weak to compute"),
        "failure": described("azimuth", failures, "1", "Why the radial failed, if it did"),
        "profile_points": counts,
        "profile_range": described("point", profile_m[0], "m", "Range of a point of the profile"),
        "profile_height": described("point", profile_m[1], "m", "Height of a point of the profile"),
    }
    coords = {
        "azimuth": described("azimuth", azimuths, "degree", "Azimuth, clockwise from true north"),
        "range": described("range", ranges_m, "m", "Range"),
        "radial": described("radial", azimuths, "degree", "Azimuth of the profile"),
    }
    return _with_reach(xr.Dataset(variables, coords), scenario)


def unknown(result: xr.Dataset, scenario: Scenario) -> xr.DataArray:
    """The blanks where the link may or may not work. It does not under a floor that is past the budget."""
    floor_db = np.interp(result["range"], scenario.range.ranges_m, floor_loss_db(scenario))
    past_budget = xr.DataArray(floor_db > scenario.budget.max_path_loss_db, dims="range")
    # Release 0.2 did not store `below_floor`.
    return result["path_loss"].isnull() & ~(past_budget & result.get("below_floor", False))


def _with_reach(result: xr.Dataset, scenario: Scenario) -> xr.Dataset:
    works = result["path_loss"] <= scenario.budget.max_path_loss_db
    reach_m = (works * result["range"]).max("range").where(~unknown(result, scenario).all("range"))
    return result.assign(reach=described("azimuth", reach_m, "m", "Last range at which the budget holds"))


def with_budget(result: xr.Dataset, budget: Budget) -> xr.Dataset | None:
    """The study under another budget. None if it must be solved again, since gains change troposcatter."""
    solved = scenario_of(result)
    scenario = solved.updated({"budget": budget.model_dump()})
    if METHODS[settings_of(result)["method"]].reads("budget") and Conditions.of(scenario) != Conditions.of(
        solved
    ):
        return None
    notes = [note for note in notes_of(result) if note.code != DEFAULT_BUDGET.code] + budget.notes()
    return _with_reach(result, scenario).assign_attrs(scenario=scenario.to_toml(), **note_attributes(notes))


def radial_scenario(result: xr.Dataset, azimuth_deg: float) -> Scenario:
    """Take one radial of a coverage study as a single link, which needs no elevation model.

    Parameters
    ----------
    result : xarray.Dataset
        The result of `coverage`.
    azimuth_deg : float
        Degrees clockwise from true north. The nearest radial is taken.

    Returns
    -------
    Scenario
        The link along that radial, with its terrain.

    Examples
    --------
    >>> import ductlab
    >>> link = ductlab.Scenario.from_file(ductlab.EXAMPLES / "islands.toml")
    >>> around = ductlab.coverage(link, ductlab.EXAMPLES / "islands.nc", azimuths_deg=[0, 90])
    >>> round(ductlab.radial_scenario(around, 80).sites.bearing_deg)
    90
    """
    if "profile_points" not in result or not np.isfinite(azimuth_deg):
        raise InputError("A radial needs the result of a coverage study, and a bearing in degrees.")
    azimuths, counts = result["radial"].values, result["profile_points"].values
    index = int(np.abs((azimuths - azimuth_deg + 180) % 360 - 180).argmin())
    points = slice(counts[:index].sum(), counts[: index + 1].sum())
    ground = (result[name].values[points] for name in ("profile_range", "profile_height"))
    return radial_link(scenario_of(result), float(azimuths[index]), *ground)


def study_notes(
    scenario: Scenario, azimuths: Floats, grounds: Sequence[GroundProfile], gaps: GapChoices
) -> list[Note]:
    def where(by_radial: Sequence[Sequence]) -> str:
        found = [(gap.start_m, azimuths[i]) for i, radial in enumerate(by_radial) for gap in radial]
        nearest_m, azimuth = min(found, default=(0, 0))
        count = sum(map(bool, by_radial))
        nearest = f"{nearest_m / 1000:.1f} km out at {azimuth:g}°"
        return f"on parts of {count:,} of {azimuths.size:,} radials, the nearest {nearest}"

    gaps.report(grounds, where([each.unknown for each in grounds]), where([each.bridged for each in grounds]))
    read = [text if isinstance(text, Note) else info("elevation-read", text) for text in gaps.log.understood]
    notes = [*gaps.log.warnings, *read, _INDEPENDENT]
    link, highest_m = scenario.link, max(each.height_m.max() for each in grounds)
    if highest_m > 0:
        notes.append(info("bare-land", BARE_LAND))
    if link.heights_above == "sea" and highest_m >= link.rx_height_m:
        text = (
            f"The receiver stays {link.rx_height_m:g} m above the sea, so higher land is blank. "
            'For a mast that follows the ground, set link.heights_above = "ground".'
        )
        notes.append(warning("receiver-under-land", text))
    if scenario.atmosphere.varies_with_range:
        notes.append(
            warning("air-same-all-round", "The air changes with range in the same way on every bearing.")
        )
    if scenario.terrain.present and not scenario.sites.rx:
        notes.append(
            info("terrain-unused", "Each radial takes the elevation model's terrain, not the scenario's.")
        )
    return [*notes, *scenario.atmosphere.notes(), *scenario.conductor_notes(bool(highest_m > 0))]
