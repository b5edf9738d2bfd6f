"""A user's table of eigenrays against Ductlab's."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

import raytrace
from seapath import InputError, Scenario, progress

ANGLE = "launch_angle_deg"
#: The columns that are compared, as `ductlab rays` writes them, and the ray tracer's variable for each.
COLUMNS = {
    ANGLE: "launch_angle",
    "bounces": "bounces",
    "spreading_db": "spreading",
    "optical_excess_m": "optical_excess",
}
_MAX_RANGES, _MAX_RAYS = 200, 5000
#: The spacing of the paper's fan of rays.
_ANGLE_TOLERANCE_DEG = 1e-3
#: An error of this many wavelengths in the path changes a sum of two rays by up to about 0.5 dB.
_PATH_TOLERANCE = 0.02


def checked_table(table: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
    """With `range_m`, which is the scenario's last range unless the table gives it."""
    table = table.filter(["range_m", "range_km", *COLUMNS]).apply(pd.to_numeric, errors="coerce")
    if "range_m" not in table:
        table["range_m"] = 1000 * table.get("range_km", scenario.range.stop_km)
    table = table[np.isfinite(table[ANGLE]) & np.isfinite(table["range_m"])]
    if not 0 < len(table) <= _MAX_RAYS or table["range_m"].nunique() > _MAX_RANGES:
        raise InputError(
            f"A table of eigenrays needs 1 to {_MAX_RAYS:,} rays with a range and a launch angle, at up to "
            f"{_MAX_RANGES} ranges. This one has {len(table):,}, at {table['range_m'].nunique():,} ranges."
        )
    return table


def _pairs(scenario: Scenario, table: pd.DataFrame, tolerance_db: float) -> Iterator[dict[str, float]]:
    limits = {
        ANGLE: _ANGLE_TOLERANCE_DEG,
        "bounces": 0,
        "spreading_db": tolerance_db,
        "optical_excess_m": _PATH_TOLERANCE * scenario.link.wavelength_m,
    }
    for range_m, theirs in table.groupby("range_m"):
        progress.report(0.0)
        ranges = Scenario().at_range(float(range_m) / 1000).range
        solved = raytrace.solve(scenario.model_copy(update={"range": ranges}))
        ours = pd.DataFrame(
            {column: solved[name].values[:, 0] if name in solved else [] for column, name in COLUMNS.items()}
        ).dropna(subset=ANGLE)
        apart_deg = np.subtract.outer(theirs[ANGLE].to_numpy(), ours[ANGLE].to_numpy())
        rows, columns = linear_sum_assignment(apart_deg**2)
        blank = dict.fromkeys([*COLUMNS, "their_angle_deg", "our_angle_deg"], np.nan)
        blank |= {"range_m": range_m, "matched": False}
        for row, column in zip(rows, columns, strict=True):
            errors = (theirs.iloc[row] - ours.iloc[column])[list(COLUMNS)]
            angles = {"their_angle_deg": theirs[ANGLE].iloc[row], "our_angle_deg": ours[ANGLE].iloc[column]}
            matched = not any(abs(errors[name]) > limit for name, limit in limits.items())
            yield blank | dict(errors) | angles | {"matched": matched}
        yield from (blank | {"their_angle_deg": angle} for angle in np.delete(theirs[ANGLE].to_numpy(), rows))
        yield from (blank | {"our_angle_deg": angle} for angle in np.delete(ours[ANGLE].to_numpy(), columns))


def paired(scenario: Scenario, table: pd.DataFrame, tolerance_db: float) -> pd.DataFrame:
    """A row for each ray of either, paired by launch angle. `COLUMNS` hold theirs minus ours."""
    return pd.DataFrame(_pairs(scenario, table, tolerance_db))
