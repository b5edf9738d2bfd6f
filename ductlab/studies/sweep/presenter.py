"""A sweep, as it is shown."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from ductlab.figures.by_method import trusted
from ductlab.figures.drawing import Drawing, Rows
from ductlab.report.content import Block, Figures, Verdict
from ductlab.studies.presenting import key_figures
from ductlab.studies.sweep import figures
from pe_compare.methods import METHODS
from seapath import InputError
from seapath.results import notes_of, scenario_of
from seapath.schema import dotted


def _two_keys(result: xr.Dataset, at: Mapping[str, Any] | None) -> tuple[xr.Dataset, str]:
    """The sweep at one value of each key in `at`, and of any key after the first two; and those in words."""
    keys = {str(name): result[name].attrs["key"] for name in result["failure"].dims}
    dimensions = {key: name for name, key in keys.items()} | {name: name for name in keys}
    try:
        held = {dimensions[key.lower()]: float(value) for key, value in (at or {}).items()}
    except (KeyError, ValueError):
        raise InputError(f"Hold a key at a number. This sweep varies {', '.join(keys.values())}.") from None
    if len(held) == len(keys):
        raise InputError("Leave at least one key of the sweep to draw.")
    own = dotted.flatten(scenario_of(result).to_dict())
    held |= {name: own.get(keys[name], 0) for name in [name for name in keys if name not in held][2:]}
    part = result.isel({name: np.abs(result[name].values - value).argmin() for name, value in held.items()})
    return part, "".join(f", {figures.value_in_words(part[name])}" for name in held)


def _drawn(draw: Callable[..., Drawing]) -> Callable[..., Rows]:
    def rows(result: xr.Dataset, range_km: float | None = None, at: Mapping[str, Any] | None = None) -> Rows:
        part, held = _two_keys(result, at)
        drawing = draw(part, range_km)
        return [[replace(drawing, title=drawing.title + held)]]

    return rows


FIGURES = {
    "loss": _drawn(figures.loss),
    "difference": _drawn(figures.difference),
    "agreement": _drawn(lambda result, _: figures.agreement_share(result)),
    "agreement-range": _drawn(lambda result, _: figures.agreement_range(result)),
}


def _verdict(result: xr.Dataset, range_km: float | None) -> Verdict:
    result, where = figures.at_range(result, range_km)
    method, part = trusted(result, "path_loss")
    loss = part["path_loss"]
    if loss.isnull().all():
        return Verdict(f"No case has an answer {where}.", (), notes_of(result))
    best = loss[np.unravel_index(np.nanargmin(loss.values), loss.shape)]
    values = " and ".join(figures.value_in_words(best[name]) for name in loss.dims)
    return Verdict(
        f"The loss by {METHODS[method].phrase} {where} is least with {values}.",
        key_figures(
            ("Least loss", best, ".1f", "dB"),
            ("Median loss", loss.median(), ".1f", "dB"),
            ("Greatest loss", loss.max(), ".1f", "dB"),
            (f"Cases with no answer, of {loss.size:,}", int(loss.isnull().sum()) or np.nan, ",.0f", ""),
        ),
        notes_of(result),
    )


def blocks(result: xr.Dataset, range_km: float | None = None, by_range: bool = False) -> list[Block]:
    """`by_range` measures agreement by how far it reaches, and not by its share of the ranges."""
    compared = ["difference", "agreement-range" if by_range else "agreement"] * (result.sizes["method"] > 1)
    drawings = [FIGURES[kind](result, range_km)[0][0] for kind in ("loss", *compared)]
    return [_verdict(result, range_km), Figures(drawings)]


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
