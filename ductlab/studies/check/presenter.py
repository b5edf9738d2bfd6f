"""A check of one curve, of a table of eigenrays or of many cases, as it is shown."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from ductlab.figures import palette
from ductlab.figures.by_method import alone, span
from ductlab.figures.drawing import RANGE_LABEL, Drawing, Series, Style, round_limits, rule, thinned
from ductlab.figures.path_loss import AXIS_LABELS
from ductlab.report.content import Block, Figures, KeyFigure, TextTable, Verdict, number
from ductlab.studies.check.study import ONLY_NOISE
from ductlab.studies.presenting import key_figures
from pe_compare.methods import METHODS
from seapath import InputError
from seapath.results import notes_of, scenario_of, settings_of

_GIVEN = Style(palette.INK, width=1.1)
_MENDED = Style("#E69F00", dash=(4, 3), width=1.8)
_LIMIT = Style(palette.MUTED, "hrule", width=0.6)
#: A curve of fewer points is drawn as points, since lines between them would show lobes that it has not.
_SPARSE = 60
_GRID_ADVICE = (
    "Halve your solver's steps. For a PE, also raise the top of the grid. If the curve changes, the grid is "
    "the cause. Or there are two mistakes: try a simpler case."
)
_NOISE_ADVICE = (
    "If the noise is expected, as from digitising a plot, raise the tolerance. A solver itself should make "
    "none: check its precision and its absorber."
)
_RAY_COLUMNS = {
    "range_m": ("Range (m)", ",.0f"),
    "their_angle_deg": ("Your launch (°)", ".5f"),
    "our_angle_deg": ("Our launch (°)", ".5f"),
    "bounces": ("Error in bounces", "+z.0f"),
    "spreading_db": ("In spreading (dB)", "+z.2f"),
    "optical_excess_m": ("In optical excess (m)", "+z.5f"),
}


def _line(label: str, style: Style, part: xr.Dataset, name: str, prefix: str = "") -> Series:
    range_km = part[f"{prefix}range"].values / 1000
    style = replace(style, glyph="points") if range_km.size < _SPARSE else style
    return Series(label, style, *thinned(range_km, part[prefix + name].values))


def _before_and_after(result: xr.Dataset, name: str) -> list[Series]:
    if "range" not in result:
        raise InputError("A check of eigenrays has a table, and no figure.")
    mended = [_line("Mistake undone", _MENDED, result, name, "mended_")] if "mended_range" in result else []
    return [_line("Your curve", _GIVEN, result, name), *mended]


def _range_limits(series: list[Series]) -> tuple[float, float]:
    range_km = np.concatenate([np.empty(0), *(np.asarray(each.x) for each in series)])
    return span(range_km) if range_km.size else (0, 1)


def _curves(result: xr.Dataset) -> Drawing:
    if "case" in result.dims:
        raise InputError("The curves are drawn for one case. Check that case alone.")
    against, series = settings_of(result)["against"], _before_and_after(result, "factor")
    prefix = "mended_" * ("mended_range" in result)
    series.insert(
        0, _line(METHODS[against].label, palette.METHOD_STYLES[against], result, "reference_factor", prefix)
    )
    limits = _range_limits(series), round_limits([each.y for each in series], 0.5)
    return Drawing("check_curves", "", RANGE_LABEL, AXIS_LABELS["propagation_factor"], *limits, series)


def _difference(result: xr.Dataset) -> Drawing:
    """Of many cases, those that differ most."""
    settings = settings_of(result)
    if "case" in result.dims:
        worst = [row for row in np.argsort(-result["p90_db"].values) if row in result["row"].values]
        series = [
            _line(
                str(result["case"].values[row]),
                Style(colour),
                result.isel(point=result["row"].values == row),
                "difference",
            )
            for row, colour in zip(worst, palette.OVERLAY_COLOURS, strict=False)
        ]
    else:
        series = _before_and_after(result, "difference")
    band_db = [-settings["tolerance_db"], settings["tolerance_db"]]
    limits = _range_limits(series), round_limits([band_db, *(each.y for each in series)], 1)
    label = f"Loss − {METHODS[settings['against']].label} (dB)"
    series.append(rule(f"±{band_db[1]:g} dB", _LIMIT, band_db))
    return Drawing("check_difference", "", RANGE_LABEL, label, *limits, series)


FIGURES = {"difference": alone(_difference), "curves": alone(_curves)}


def _of_one(result: xr.Dataset) -> list[Block]:
    verdict, finding, remedy = (result.attrs[name] for name in ("verdict", "finding", "remedy"))
    settings, of_rays = settings_of(result), "ray" in result.dims
    subject, reference = "table" if of_rays else "curve", METHODS[settings["against"]].phrase
    if verdict == "agrees":
        within = "" if of_rays else f" within {settings['tolerance_db']:g} dB"
        answer, details = f"The {subject} agrees with {reference}{within}.", []
    elif verdict == "explained":
        answer, details = finding, ["This curve cannot tell these apart."] * ("; or " in finding) + [remedy]
    elif ONLY_NOISE.code in {note.code for note in notes_of(result)}:
        answer = (
            f"No mistake is found, but the curve's noise is more than {settings['tolerance_db']:g} dB allows."
        )
        details = [finding, _NOISE_ADVICE]
    else:
        answer = f"The {subject} differs from {reference}, and no known mistake explains it."
        details = [finding, *[_GRID_ADVICE] * (not of_rays)]
    figures = [KeyFigure("Cause", result.attrs["cause"])] * (verdict == "explained") + key_figures(
        ("Median difference", result["median_db"], ".2f", "dB"),
        ("90th percentile", result["p90_db"], ".2f", "dB"),
        ("With the mistake undone", result.get("mended_p90_db", np.nan), ".2f", "dB"),
    )
    told = Verdict(answer, figures, notes_of(result), details)
    if not of_rays:
        return [told, Figures([_curves(result)]), Figures([_difference(result)])]
    cells = [
        [number(value, spec) for value in result[f"ray_{name}"].values]
        for name, (_, spec) in _RAY_COLUMNS.items()
    ]
    cells.append(["yes" if matched else "no" for matched in result["ray_matched"].values])
    header = [*(heading for heading, _ in _RAY_COLUMNS.values()), "Agrees"]
    return [told, TextTable("Eigenrays", header, list(zip(*cells, strict=True)))]


def _of_many(result: xr.Dataset) -> list[Block]:
    table = columns(result)
    counts = Counter(table["verdict"])
    checked = counts.total() - counts["skipped"]
    failed = [row for row, verdict in enumerate(table["verdict"]) if verdict not in ("agrees", "skipped")]
    reference = METHODS[settings_of(result)["against"]].phrase
    answer = (
        f"{counts['agrees']} of {checked} cases agree with {reference}."
        if checked
        else "No case was checked."
    )
    details = [
        f"Start with {table['case'][row]}, the first that fails. {table['finding'][row]} "
        f"{result['remedy'].values[row]}".rstrip()
        for row in failed[:1]
    ]
    figures = [KeyFigure(verdict.capitalize(), str(count)) for verdict, count in counts.most_common(4)]
    rows = [
        [case, verdict, cause, number(median_db), number(p90_db), finding]
        for case, verdict, cause, median_db, p90_db, finding in zip(*table.values(), strict=True)
    ]
    header = ("Case", "Verdict", "Cause", "Median (dB)", "90th percentile (dB)", "Finding")
    told = Verdict(answer, figures, notes_of(result), details)
    return [
        told,
        TextTable("Cases", header, rows),
        *[Figures([_difference(result)])] * bool(result.sizes["point"]),
    ]


def blocks(result: xr.Dataset) -> list[Block]:
    return _of_many(result) if "case" in result.dims else _of_one(result)


def columns(result: xr.Dataset) -> dict[str, Any]:
    """A row for each case."""
    names = ("case", "verdict", "cause", "median_db", "p90_db", "finding")
    own = {"case": scenario_of(result).title} | result.attrs
    return {
        name: np.ravel(result[name] if name in result.variables else own[name]).tolist() for name in names
    }
