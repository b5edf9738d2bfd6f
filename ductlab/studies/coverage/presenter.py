"""A coverage study, as it is shown."""

import numpy as np
import xarray as xr

from ductlab.figures import maps
from ductlab.figures.by_method import alone
from ductlab.figures.polar_grid import bearing_deg
from ductlab.report.content import Block, Figures, Text
from ductlab.studies.coverage.result import radial_scenario
from seapath import Scenario
from seapath.results import notes_of, scenario_of

FIGURES = {"map": alone(maps.coverage_map), "reach": alone(maps.reach), "ground": alone(maps.ground_map)}


def clicked_scenario(result: xr.Dataset, east_km: float, north_km: float) -> Scenario:
    """The single link of the radial that is nearest to a point on the map."""
    return radial_scenario(result, float(bearing_deg(east_km, north_km)))


def _verdict(result: xr.Dataset) -> Text:
    loss, scenario = result["path_loss"], scenario_of(result)
    if loss.isnull().all():
        return Text(["No radial has an answer, so the coverage is unknown."], "verdict")
    budget_db, ranges = scenario.budget.max_path_loss_db, result["range"]
    # A cell's area grows with its range.
    works, blank = (
        100 * float(where.weighted(ranges).mean()) for where in (loss <= budget_db, loss.isnull())
    )
    reach_km, count = result["reach"] / 1000, result.sizes["azimuth"]
    unknown = f" Another {blank:.1f} % has no answer." if blank >= 0.05 else ""
    lines = [
        f"From {scenario.sites.tx}, with {'a' if scenario.budget.enabled else 'the default'} budget for "
        f"{budget_db:g} dB of loss, the link works over {works:.1f} % of the area from "
        f"{float(ranges[0]) / 1000:g} to {float(ranges[-1]) / 1000:g} km, "
        f"on {count:,} radial{'s' * (count > 1)}.{unknown}",
        f"Its reach is {float(reach_km.min()):.1f} to {float(reach_km.max()):.1f} km, and "
        f"{float(reach_km.median()):.1f} km in the median; there can be gaps before that.",
    ]
    if to_the_end := int((result["reach"] == ranges[-1]).sum()):
        lines.append(f"On {to_the_end:,} of them it still works at the last range, and may reach further.")
    return Text(lines, "verdict")


def blocks(result: xr.Dataset) -> list[Block]:
    loss, *others = (Figures([draw(result)]) for draw in (maps.coverage_map, maps.reach, maps.ground_map))
    own = [note for note in notes_of(result) if note.severity == "warning"]
    standing = [note for note in notes_of(result) if note.severity == "info"]
    return [_verdict(result), Text(own, "note"), loss, Text(standing, "note"), *others]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    azimuth, range_m = np.meshgrid(result["azimuth"].values, result["range"].values, indexing="ij")
    loss_db = result["path_loss"].values
    return {"azimuth_deg": azimuth.ravel(), "range_m": range_m.ravel(), "path_loss_db": loss_db.ravel()}
