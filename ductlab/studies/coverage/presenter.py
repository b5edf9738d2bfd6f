"""A coverage study, as it is shown."""

import numpy as np
import xarray as xr

from ductlab.figures import maps
from ductlab.figures.by_method import alone
from ductlab.figures.polar_grid import bearing_deg
from ductlab.report.content import Block, Figures, Verdict
from ductlab.studies.coverage.result import radial_scenario, unknown
from ductlab.studies.presenting import key_figures
from seapath import Scenario
from seapath.results import notes_of, scenario_of

FIGURES = {"map": alone(maps.coverage_map), "reach": alone(maps.reach), "ground": alone(maps.ground_map)}


def clicked_scenario(result: xr.Dataset, east_km: float, north_km: float) -> Scenario:
    """The single link of the radial that is nearest to a point on the map."""
    return radial_scenario(result, float(bearing_deg(east_km, north_km)))


def _verdict(result: xr.Dataset) -> Verdict:
    loss, scenario, notes = result["path_loss"], scenario_of(result), notes_of(result)
    if (no_answer := unknown(result, scenario)).all():
        return Verdict("No radial has an answer, so the coverage is unknown.", (), notes)
    budget_db, ranges = scenario.budget.max_path_loss_db, result["range"]
    # A cell's area grows with its range.
    works, blank = (100 * float(where.weighted(ranges).mean()) for where in (loss <= budget_db, no_answer))
    to_the_end = int((result["reach"] == ranges[-1]).sum())
    further = (
        f"On {to_the_end:,} of {result.sizes['azimuth']:,} radials it still works at the last range, and "
        "may reach further."
    )
    return Verdict(
        f"From {scenario.sites.tx}, with a budget for {budget_db:g} dB of loss, the link works over "
        f"{works:.1f} % of the area from {float(ranges[0]) / 1000:g} to {float(ranges[-1]) / 1000:g} km.",
        key_figures(
            ("Area served", works, ".1f", "%"),
            ("Median reach", result["reach"].median() / 1000, ".1f", "km"),
            ("Longest reach", result["reach"].max() / 1000, ".1f", "km"),
            ("Area with no answer", blank if blank >= 0.05 else np.nan, ".1f", "%"),
        ),
        notes,
        [further] * bool(to_the_end),
    )


def blocks(result: xr.Dataset) -> list[Block]:
    return [
        _verdict(result),
        *(Figures([draw(result)]) for draw in (maps.coverage_map, maps.reach, maps.ground_map)),
    ]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    azimuth, range_m = np.meshgrid(result["azimuth"].values, result["range"].values, indexing="ij")
    loss_db = result["path_loss"].values
    return {"azimuth_deg": azimuth.ravel(), "range_m": range_m.ravel(), "path_loss_db": loss_db.ravel()}
