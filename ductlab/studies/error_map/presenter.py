"""The map of rays minus the PE, as it is shown."""

import numpy as np
import xarray as xr

from ductlab.figures.by_method import alone, each_method
from ductlab.report.content import Block, Figures, Verdict
from ductlab.studies.error_map import figures
from ductlab.studies.presenting import key_figures
from pe_compare.agreement import TOLERANCE_DB
from seapath.results import notes_of

FIGURES = {"difference": alone(figures.error_map)}


def _verdict(result: xr.Dataset) -> Verdict:
    rays_db, waves_db = result["path_loss"].values
    known, notes = np.isfinite(waves_db), notes_of(result)
    if not known.any():
        return Verdict(
            "The PE has no answer here, so there is no reference to compare the rays with.", (), notes
        )
    if np.isnan(rays_db).all() and not result["shadow"].any():
        return Verdict("The rays have no answer here, so they cannot be compared with the PE.", (), notes)
    agree, shadow, caustic = (
        100 * where.astype(bool)[known].mean()
        for where in (
            np.abs(result["difference"].values) <= TOLERANCE_DB,
            result["shadow"].values,
            result["near_caustic"].values,
        )
    )
    return Verdict(
        f"Rays are within {TOLERANCE_DB:g} dB of the PE on {agree:.0f} % of the map"
        f"{'' if known.all() else ' where it has an answer'}; elsewhere, use the PE.",
        key_figures(
            (f"Within {TOLERANCE_DB:g} dB", agree, ".0f", "%"),
            ("No ray arrives", shadow, ".0f", "%"),
            ("Near a caustic", caustic, ".0f", "%"),
        ),
        notes,
    )


def blocks(result: xr.Dataset) -> list[Block]:
    return [_verdict(result), Figures([figures.error_map(result)])]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    """A row for each cell."""
    range_m, height_m = np.meshgrid(result["range"].values, result["height"].values)
    table = {"range_m": range_m, "height_m": height_m}
    table |= {f"{method}_path_loss_db": part["path_loss"].values for method, part in each_method(result)}
    table["difference_db"] = result["difference"].values
    table |= {name: result[name].values.astype(int) for name in ("shadow", "near_caustic")}
    return {name: values.ravel() for name, values in table.items()}
