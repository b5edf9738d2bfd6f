"""A fit, as it is shown."""

import textwrap

import numpy as np
import xarray as xr

from ductlab.figures.by_method import alone
from ductlab.report.content import Block, Figures, Text
from ductlab.studies.fit import figures
from seapath.results import notes_of, settings_of

FIGURES = {"misfit": alone(figures.misfit), "curves": alone(figures.curves)}


def verdict(result: xr.Dataset) -> list[str]:
    value = {name: float(variable) for name, variable in result.data_vars.items() if not variable.dims}
    if value["decided"]:
        first = (
            f"A duct of {value['duct_height']:.2f} m explains the measurement best: "
            f"{value['duct_height_low']:.2f} to {value['duct_height_high']:.2f} m with 90 % confidence, "
            "if the scenario's heights and frequency are exact."
        )
    else:
        doubts = " ".join(result.attrs["doubts"].splitlines())
        first = (
            f"This measurement cannot tell the duct's height. {doubts} "
            f"The least misfit is at {value['duct_height']:.1f} m, which is not to be relied on."
        )
    how = "fitted" if settings_of(result)["offset_fitted"] else "given"
    return [
        first,
        f"The {how} offset, measured minus modelled loss, is {value['offset']:+.1f} dB. "
        f"The {int(result['used'].sum()):,} points that were used scatter by {value['scatter']:.1f} dB, "
        f"and count as {value['independent_points']:,.0f} independent ones.",
    ]


def scenario_file(result: xr.Dataset) -> str:
    """The fitted scenario under its verdict, so that a doubt stays with the file."""
    comment = [f"# {line}" for sentence in verdict(result) for line in textwrap.wrap(sentence, 100)]
    return "\n".join([*comment, result.attrs["scenario"]])


def blocks(result: xr.Dataset) -> list[Block]:
    return [
        Text(verdict(result), "verdict"),
        Figures([figures.misfit(result), figures.curves(result)]),
        Text(notes_of(result), "note"),
    ]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    return {"duct_height_m": result["trial_duct"].values, "misfit_db": result["misfit"].values}
