"""The map of rays minus the PE, as it is shown."""

import numpy as np
import xarray as xr

from ductlab.figures.by_method import alone, each_method
from ductlab.report.content import Block, Figures, Text
from ductlab.studies.error_map import figures
from pe_compare.agreement import TOLERANCE_DB
from seapath.results import notes_of

FIGURES = {"difference": alone(figures.error_map)}


def _verdict(result: xr.Dataset) -> str:
    known = np.isfinite(dict(each_method(result))["pe"]["path_loss"].values)
    if not known.any():
        return "The PE has no answer here, so there is nothing to hold the rays against."
    agree, shadow, caustic = (
        100 * where.astype(bool)[known].mean()
        for where in (
            np.abs(result["difference"].values) <= TOLERANCE_DB,
            result["shadow"].values,
            result["near_caustic"].values,
        )
    )
    text = f"Rays are within {TOLERANCE_DB:g} dB of the PE on {agree:.0f} % of the map"
    text += "." if known.all() else " where it has an answer."
    text += f" No ray reaches {shadow:.0f} % of it." * (round(shadow) > 0)
    text += f" {caustic:.0f} % is near a caustic." * (round(caustic) > 0)
    return f"{text} Where the two differ, believe the PE."


def blocks(result: xr.Dataset) -> list[Block]:
    return [
        Text([_verdict(result)], "verdict"),
        Figures([figures.error_map(result)]),
        Text(notes_of(result), "note"),
    ]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    """A row for each cell."""
    range_m, height_m = np.meshgrid(result["range"].values, result["height"].values)
    table = {"range_m": range_m, "height_m": height_m}
    table |= {f"{method}_path_loss_db": part["path_loss"].values for method, part in each_method(result)}
    table["difference_db"] = result["difference"].values
    table |= {name: result[name].values.astype(int) for name in ("shadow", "near_caustic")}
    return {name: values.ravel() for name, values in table.items()}
