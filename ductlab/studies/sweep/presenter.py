"""A sweep, as it is shown."""

import numpy as np
import xarray as xr

from ductlab.figures.by_method import alone
from ductlab.report.content import Block, Figures, Text
from ductlab.studies.sweep import figures
from seapath import InputError
from seapath.results import notes_of

FIGURES = {
    "loss": alone(figures.loss),
    "difference": alone(figures.difference),
    "agreement": alone(figures.agreement_share),
    "agreement-range": alone(figures.agreement_range),
}


def blocks(result: xr.Dataset, range_km: float | None = None, by_range: bool = False) -> list[Block]:
    """`by_range` measures agreement by how far it reaches, and not by its share of the ranges."""
    notes = notes_of(result)
    try:
        drawings = [figures.loss(result, range_km)]
    except InputError as error:
        return [Text([str(error), *notes], "note")]
    if result.sizes["method"] > 1:
        agreement = figures.agreement_range if by_range else figures.agreement_share
        drawings += [figures.difference(result, range_km), agreement(result)]
    return [Figures(drawings), Text(notes, "note")]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    """A row for each case and range."""
    loss = result["path_loss"]
    names = [dimension for dimension in loss.dims if dimension != "method"]
    grids = np.meshgrid(*(result[name].values for name in names), indexing="ij")
    table = {
        "range_m" if name == "range" else str(name): grid.ravel()
        for name, grid in zip(names, grids, strict=True)
    }
    return table | {
        f"{method}_path_loss_db": loss.isel(method=index).values.ravel()
        for index, method in enumerate(result["method"].values)
    }
