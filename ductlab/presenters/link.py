"""The curves of one link, by one method or several, as they are shown.

The loss and the difference are the result's own numbers. The other figures are solved from its scenario.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from ductlab import solving
from ductlab.cases import Case, Overlay, kept_overlays
from ductlab.figures import geometry, path_loss, ray_paths
from ductlab.figures.by_method import alone
from ductlab.figures.drawing import Drawing, Rows
from ductlab.figures.duct_models import duct_models
from ductlab.figures.ray_parameters import ray_parameters
from ductlab.report import summary
from ductlab.report.content import Block
from ductlab.report.duct_family import DEFAULT_DUCT_HEIGHTS_M, duct_family
from pe_compare.methods import METHODS
from seapath import InputError
from seapath.results import note_attributes, notes_of, scenario_of


def _against_range(quantity: str) -> Callable[..., Rows]:
    def draw(
        result: xr.Dataset, others: Sequence[xr.Dataset] = (), overlays: Sequence[Overlay] = ()
    ) -> Drawing:
        overlays = [*kept_overlays(result), *overlays]
        if "rx_height" in result.dims:
            family = path_loss.by_receiver_height(result, quantity)
            return path_loss.with_overlays(family, scenario_of(result), overlays)
        pins = [Case.from_result(other) for other in others]
        return path_loss.overlay(Case.from_result(result), quantity, pins, overlays)

    return alone(draw)


def _difference(result: xr.Dataset, overlays: Sequence[Overlay] = ()) -> Drawing:
    overlays = [*kept_overlays(result), *overlays]
    if "rx_height" in result.dims or not ("difference" in result or overlays):
        raise InputError("The difference needs two methods, or a method and an overlay, at one height.")
    return replace(path_loss.difference(Case.from_result(result), overlays=overlays), height=300)


def _rays(result: xr.Dataset, range_km: float | None = None, ceiling_m: float | None = None) -> Drawing:
    scenario = scenario_of(result)
    return geometry.ray_fan(scenario, ray_paths.trace(scenario, range_km, ceiling_m))


def _ray_parameters(result: xr.Dataset) -> Rows:
    return [[panel] for panel in ray_parameters(solving.solve("rays", scenario_of(result)))]


def _ducts(result: xr.Dataset, duct_heights_m: Sequence[float] | None = None) -> Drawing:
    heights = DEFAULT_DUCT_HEIGHTS_M if duct_heights_m is None else ",".join(map(str, duct_heights_m))
    method = next(iter(Case.from_result(result).results))
    return duct_family(scenario_of(result), heights, method, "path_loss")[0]


def _coverage(result: xr.Dataset, ceiling_m: float | None = None, quantity: str = "path_loss") -> Drawing:
    scenario = scenario_of(result)
    paths = ray_paths.trace(scenario, ceiling_m=ceiling_m)
    return geometry.coverage(
        scenario, solving.field(scenario, paths.ceiling_m), paths, quantity, with_rays=False
    )


def _profile(result: xr.Dataset, ceiling_m: float | None = None) -> Drawing:
    scenario = scenario_of(result)
    return geometry.profile(scenario.atmosphere, ceiling_m or ray_paths.ceiling_for(scenario))


def _modes(result: xr.Dataset) -> Drawing:
    modes = solving.solve("modes", scenario_of(result))
    if not modes.sizes.get("mode"):
        raise InputError(" ".join(["There are no modes to draw.", *notes_of(modes)]))
    return geometry.mode_shapes(modes)


FIGURES = {
    "loss": _against_range("path_loss"),
    "factor": _against_range("propagation_factor"),
    "difference": alone(_difference),
    "rays": alone(_rays),
    "ray-parameters": _ray_parameters,
    "ducts": alone(_ducts),
    "coverage": alone(_coverage),
    "profile": alone(_profile),
    "duct-models": alone(lambda result: duct_models(scenario_of(result).atmosphere)),
    "modes": alone(_modes),
}


def detailed_case(result: xr.Dataset) -> Case:
    """A comparison keeps only curves, so each ray and mode is found again and set beside them."""
    if "rx_height" in result.dims:
        raise InputError("This result has several receiver heights. Choose one with .sel(rx_height=…).")
    case = Case.from_result(result)
    results, shared = {}, case.scenario.notes()
    for name, curves in case.results.items():
        method = METHODS[name]
        prefix = f"{method.label}: " if "method" in result.coords else ""
        own = [note for note in notes_of(result) if note.startswith(prefix) and note not in shared]
        results[name] = curves.assign_attrs(
            note_attributes(note.reworded(note[len(prefix) :]) for note in own)
        )
        has_details = (method.kind == "ray" or method.is_reference) and not method.slow
        if prefix and has_details and curves["path_loss"].count():
            results[name] = solving.solve(name, case.scenario).reindex(range=result["range"]).assign(curves)
    if "method" not in result.dims and result.sizes["range"] == case.scenario.range.count:
        case = Case.of(case.scenario, results)  # One method's result has not looked for troposcatter.
    return replace(case, results=results).with_scatter()


def blocks(result: xr.Dataset) -> list[Block]:
    return [summary.verdict(detailed_case(result))]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    ranges = result["range"].values
    table = {"range_m": ranges, "free_space_loss_db": scenario_of(result).link.free_space_loss_db(ranges)}
    if "rx_height" in result.dims:
        raise InputError(
            "This result has several receiver heights. Save it as .nc, or choose one with .sel()."
        )
    table |= {
        f"{method}_{quantity}_db": curves[quantity].values
        for method, curves in Case.from_result(result).results.items()
        for quantity in ("path_loss", "propagation_factor")
    }
    return table | {f"{each.name}_path_loss_db": _on_ranges(each, ranges) for each in kept_overlays(result)}


def _on_ranges(overlay: Overlay, ranges_m: np.ndarray) -> np.ndarray:
    """A line is interpolated. Points go to their nearest range, where several give their mean."""
    curve = overlay.curve
    if not curve.scattered:
        return np.interp(ranges_m, curve.range_m, curve.values_db, left=np.nan, right=np.nan)
    rows = np.interp(curve.range_m, ranges_m, np.arange(ranges_m.size), left=np.nan, right=np.nan).round()
    return pd.Series(curve.values_db).groupby(rows).mean().reindex(range(ranges_m.size)).to_numpy()
