"""A fit, as it is shown."""

import textwrap

import numpy as np
import xarray as xr

from ductlab.figures.by_method import alone
from ductlab.report.content import Block, Figures, KeyFigure, Verdict
from ductlab.studies.fit import figures
from ductlab.studies.presenting import key_figures
from seapath.notes import info, warning
from seapath.results import notes_of, settings_of

FIGURES = {"misfit": alone(figures.misfit), "curves": alone(figures.curves)}


def _verdict(result: xr.Dataset) -> Verdict:
    value = {name: float(variable) for name, variable in result.data_vars.items() if not variable.dims}
    how = "Fitted" if settings_of(result)["offset_fitted"] else "Given"
    shown = key_figures(
        (f"{how} offset, measured − modelled", value["offset"], "+.1f", "dB"),
        ("Standard deviation about the fit", value["scatter"], ".1f", "dB"),
    )
    used = (
        f"The {int(result['used'].sum()):,} points that were used count as "
        f"{value['independent_points']:,.0f} independent ones."
    )
    notes = [*notes_of(result), info("points-used", used)]
    if not value["decided"]:
        doubts = [warning("duct-undecided", doubt) for doubt in result.attrs["doubts"].splitlines()]
        least = f"The least misfit is at {value['duct_height']:.1f} m, which is not reliable."
        return Verdict(
            "This measurement cannot determine the duct height.",
            shown,
            [*doubts, info("least-misfit", least), *notes],
        )
    interval = f"{value['duct_height_low']:.2f} to {value['duct_height_high']:.2f}"
    return Verdict(
        f"A duct of {value['duct_height']:.2f} m explains the measurement best, if the antenna heights and "
        "the frequency are exact.",
        [
            KeyFigure("Duct height", f"{value['duct_height']:.2f}", "m"),
            KeyFigure("90 % interval", interval, "m"),
            *shown,
        ],
        notes,
    )


def scenario_file(result: xr.Dataset) -> str:
    """The fitted scenario under its verdict, so that a doubt stays with the file."""
    verdict = _verdict(result)
    told = [
        verdict.answer,
        *(f"{each.label}: {each.value} {each.unit}" for each in verdict.figures),
        *verdict.notes,
    ]
    comment = [f"# {line}" for sentence in told for line in textwrap.wrap(sentence, 100)]
    return "\n".join([*comment, result.attrs["scenario"]])


def blocks(result: xr.Dataset) -> list[Block]:
    return [_verdict(result), Figures([figures.misfit(result), figures.curves(result)])]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    return {"duct_height_m": result["trial_duct"].values, "misfit_db": result["misfit"].values}
