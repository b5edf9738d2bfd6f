"""Tables of inputs and results, for the page, the report and the terminal."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from ductlab.cases import Case, Overlay
from ductlab.figures.geometry import WEAKEST_LAYER_M_UNITS, local_profiles
from ductlab.report.content import TextTable, number
from pe_compare.agreement import statistics_by_zone
from pe_compare.methods import METHODS
from pe_compare.verdict import Findings
from seapath import Scenario
from seapath.arrays import Floats
from seapath.atmosphere.base import Atmosphere
from seapath.atmosphere.ducts import find_ducts
from seapath.labels import label_of
from seapath.results import settings_of
from seapath.schema import dotted

_STATISTICS_HEADER = (
    "Difference in loss",
    "Zone",
    "Points",
    "Median (dB)",
    "Median absolute (dB)",
    "90th percentile (dB)",
)
_LONGEST_LIST = 8
_NUMBER = re.compile(r"[-+]?\d[\d,]*(\.\d+)?")
#: Column name, variable of the ray tracer's result, heading and format.
EIGENRAY_COLUMNS = (
    ("launch_angle_deg", "launch_angle", "Launch angle (°)", ".5f"),
    ("arrival_angle_deg", "arrival_angle", "Arrival angle (°)", ".5f"),
    ("grazing_angle_deg", "grazing_angle", "Grazing angle (°)", ".4f"),
    ("bounces", "bounces", "Bounces", ".0f"),
    ("caustics", "caustics", "Caustics", ".0f"),
    ("spreading_db", "spreading", "Spreading (dB)", ".2f"),
    ("optical_excess_m", "optical_excess", "Optical excess (m)", ".6f"),
    ("optical_path_m", "optical_path", "", ""),
    ("delay_ns", "delay", "Delay (ns)", ".3f"),
    ("phase_rad", "phase", "Phase (rad)", ".2f"),
)


def _zone_rows(name: str, range_m: Floats, difference_db: Floats, horizon_m: float) -> list[list[str]]:
    return [
        [
            name,
            zone,
            f"{each.count:,}",
            number(each.median_db, "+z.2f"),
            number(each.median_abs_db),
            number(each.p90_abs_db),
        ]
        for zone, each in statistics_by_zone(range_m, difference_db, horizon_m).items()
        if each.count
    ]


def statistics(case: Case, pins: Sequence[Case] = (), overlays: Sequence[Overlay] = ()) -> TextTable:
    """Each method against the verdict's wave solver (or the last), and the user's curves against each."""
    rows = []
    for each in (case, *pins):
        found = Findings(each.scenario, each.results, each.comparison)
        base = found.base or [*found.loss_db][-1]
        for method, loss_db in found.loss_db.items():
            if method != base:
                name = f"{each.name}: " * bool(pins) + f"{METHODS[method].label} − {METHODS[base].label}"
                rows += _zone_rows(
                    name, found.range_m, loss_db - found.loss_db[base], each.scenario.horizon_m
                )
    for overlay in overlays:
        for method in case.results:
            name, excess_db = f"{overlay.name} − {METHODS[method].label}", overlay.excess_db(case, method)
            zones = _zone_rows(name, overlay.curve.range_m, excess_db, case.scenario.horizon_m)
            rows += zones or [[name, "no range in common", "0", "–", "–", "–"]]
    return TextTable("Statistics", _STATISTICS_HEADER, rows)


def columns_of(table: TextTable) -> dict[str, list[str | float]]:
    """For a CSV, with numbers as numbers."""

    def plain(cell: str) -> str | float:
        return np.nan if cell == "–" else float(cell.replace(",", "")) if _NUMBER.fullmatch(cell) else cell

    return {heading: [plain(row[at]) for row in table.rows] for at, heading in enumerate(table.header)}


def shown(value: Any) -> str:
    if isinstance(value, dict):
        return "(" + ", ".join(f"{key} = {shown(each)}" for key, each in value.items()) + ")"
    if isinstance(value, list):
        return ", ".join(map(shown, value)) if len(value) <= _LONGEST_LIST else f"{len(value):,} values"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def inputs(scenarios: Sequence[tuple[str, Scenario]]) -> TextTable:
    """A column for each named scenario. Optional tables appear where any of them uses them."""
    flats = [dotted.flatten(scenario.used_tables()) for _, scenario in scenarios]
    keys = [key for key in dict.fromkeys(key for flat in flats for key in flat) if "." in key]
    keys.sort(key=lambda key: list(Scenario.model_fields).index(key.partition(".")[0]))
    rows = [[label_of(key), key, *(shown(flat.get(key, "–")) for flat in flats)] for key in keys]
    return TextTable("", ("Setting", "Key in a file", *(name for name, _ in scenarios)), rows)


def settings(cases: Sequence[Case]) -> TextTable:
    rows = [
        [
            case.name,
            METHODS[method].label,
            "; ".join(f"{key} = {shown(value)}" for key, value in used.items()),
        ]
        for case in cases
        for method, result in case.results.items()
        if (used := settings_of(result))
    ]
    return TextTable("Numerical settings", ("Case", "Method", "Settings"), rows)


def ducts(atmosphere: Atmosphere) -> TextTable:
    rows = [
        [
            f"{place} {duct.kind}".strip(),
            f"{duct.layer_base_m:.1f} to {duct.top_m:.1f}",
            f"{duct.bottom_m:.1f} to {duct.top_m:.1f}",
            number(duct.strength_m_units, ".1f"),
            number(duct.lowest_frequency_ghz, ".3g"),
        ]
        for place, profile in local_profiles(atmosphere).items()
        for duct in find_ducts(profile, WEAKEST_LAYER_M_UNITS)
    ]
    header = ("Kind", "Trapping layer (m)", "Duct (m)", "M deficit (M-units)", "Cut-off frequency (GHz)")
    return TextTable("Ducts", header, rows)


def eigenray_columns(arrivals: xr.Dataset) -> dict[str, np.ndarray]:
    """The rays that reach a result's first range, by launch angle."""
    if "launch_angle" not in arrivals:
        return {column: np.empty(0) for column, *_ in EIGENRAY_COLUMNS}
    launch = arrivals["launch_angle"].values[:, 0]
    order = np.argsort(launch)[: np.isfinite(launch).sum()]
    return {column: arrivals[variable].values[order, 0] for column, variable, *_ in EIGENRAY_COLUMNS}


def eigenrays(arrivals: xr.Dataset, max_rows: int = 40) -> TextTable:
    columns = eigenray_columns(arrivals)
    listed = [
        (heading, [number(v, spec) for v in columns[name][:max_rows]])
        for name, _, heading, spec in EIGENRAY_COLUMNS
        if heading
    ]
    count = columns["bounces"].size
    shown_part = f" ({max_rows} of {count:,})" if count > max_rows else ""
    caption = f"Eigenrays at {float(arrivals['range'][0]) / 1000:g} km{shown_part}"
    return TextTable(
        caption, [heading for heading, _ in listed], list(zip(*(cells for _, cells in listed), strict=True))
    )


def modes(result: xr.Dataset) -> TextTable:
    rows = [
        [str(mode), number(attenuation, ".3g"), "trapped" if trapped else "leaky", number(excitation, ".1f")]
        for mode, attenuation, trapped, excitation in zip(
            *(result[name].values for name in ("mode", "attenuation", "trapped", "excitation")), strict=True
        )
    ]
    return TextTable(
        "Leading modes",
        ("Mode", "Attenuation (dB/km)", "Kind", "Propagation factor at the last range (dB)"),
        rows,
    )
