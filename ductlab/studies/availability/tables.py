"""The tables of a link report."""

import math

import numpy as np
import xarray as xr

from ductlab.report.content import TextTable, number
from ductlab.studies.availability import outages
from ductlab.studies.availability.effects import EFFECTS
from ductlab.studies.availability.record_length import records_needed
from ductlab.studies.availability.statistics import LOW_PERCENTS, is_of_profiles
from seapath.atmosphere.duct_models import DUCT_MODELS
from seapath.results import scenario_of, settings_of

#: The least hours of each class of outage.
_OUTAGE_CLASSES = {"1 hour": 1, "2 to 5 hours": 2, "6 to 23 hours": 6, "A day or more": 24}


def _decimals(percent: float | xr.DataArray) -> int:
    """Enough for two digits of the time down, as far as a record can know it."""
    down = 100 - float(percent)
    return min(max(1, 1 - math.floor(math.log10(down))), 4) if down > 0 else 0


def percent_text(percent: float | xr.DataArray) -> str:
    """A link that ever fails is not said to work for 100 %."""
    return "over 99.999" if 99.999 < percent < 100 else number(float(percent), f".{_decimals(percent)}f")


def hour_text(time: np.datetime64) -> str:
    return f"{np.datetime_as_string(time, 'm').replace('T', ' ')} UTC"


def costs(result: xr.Dataset) -> list[TextTable]:
    if "effect" not in result.coords:
        return []
    first, cost = float(result["availability_without_effects"]), result["effect_cost"].values
    spec = f"z.{max(2, _decimals(result['availability']))}f"
    rows = [["The duct alone", "", number(first, spec)]] + [
        [EFFECTS[name], number(points, spec), number(percent, spec)]
        for name, points, percent in zip(result["effect"].values, cost, first - cost.cumsum(), strict=True)
    ]
    return [TextTable("What each effect costs", ("Added in turn", "Cost (points)", "Availability (%)"), rows)]


def margins(result: xr.Dataset) -> list[TextTable]:
    levels, limit_db = (
        result[["loss_not_exceeded", "fade_margin"]].sel(percent=slice(99, None)),
        float(result["max_path_loss"]),
    )
    rows = [
        [f"{percent:g}", number(loss_db, ".1f"), number(margin_db, ".1f"), number(loss_db - limit_db, "+.1f")]
        if math.isfinite(loss_db)
        else [f"{percent:g}", "The record cannot say", "–", "–"]
        for percent, loss_db, margin_db in zip(
            *(levels[name].values for name in ("percent", *levels)), strict=True
        )
    ]
    header = (
        "Availability (%)",
        "Link budget (dB)",
        "Fade margin (dB)",
        "More than now (dB)",
    )
    return [TextTable("The margin needed", header, rows)]


def both_ends(result: xr.Dataset) -> list[TextTable]:
    """For a record of profiles, the loss in its best and its worst shares of the time."""
    levels_db, solved = result["loss_not_exceeded"], np.count_nonzero(result["status"].values == "solved")

    def cell(percent: float) -> str:
        if solved < (needed := records_needed(percent)):
            return f"Needs {needed:,} profiles"
        level_db = float(levels_db.sel(percent=percent, method="nearest"))
        return number(level_db, ".1f") if math.isfinite(level_db) else "The record cannot say"

    rows = [[f"{share:g}", cell(share), cell(100 - share)] for share in (50, *LOW_PERCENTS[::-1])]
    header = (
        "Share of the time (%)",
        "Loss not exceeded, for interference (dB)",
        "Loss exceeded, for outage (dB)",
    )
    return [TextTable("The loss at both ends", header, rows)]


def outage_lengths(result: xr.Dataset) -> list[TextTable]:
    if not result["outage_count"] > 0:
        return []
    _, hours = outages.spells(result["time"].values, result["down"].values.astype(bool))
    kind = np.digitize(hours, list(_OUTAGE_CLASSES.values())) - 1
    rows = [
        [label, f"{np.count_nonzero(kind == index):,}", f"{hours[kind == index].sum():,}"]
        for index, label in enumerate(_OUTAGE_CLASSES)
    ]
    return [TextTable("Outages", ("Length", "Number", "Hours down"), rows)]


def inputs(result: xr.Dataset) -> list[TextTable]:
    """What a reader who was not there must know."""
    scenario, settings, times = scenario_of(result), settings_of(result), result["time"].values
    link, budget, solved = (
        scenario.link,
        scenario.budget,
        np.count_nonzero(result["status"].values == "solved"),
    )
    dated = times[~np.isnat(times)]
    rows = {
        "Link": f"{settings['range_km']:g} km at {link.frequency_ghz:g} GHz",
        "Polarisation": link.polarization.capitalize(),
        "Antennas": f"{link.tx_height_m:g} m and {link.rx_height_m:g} m above the {link.heights_above}",
        "Budget": (
            f"{budget.tx_power_dbm:g} dBm, gains of {budget.tx_gain_dbi:g} and {budget.rx_gain_dbi:g} dBi, "
            "losses of "
            f"{budget.losses_db:g} dB, sensitivity {budget.sensitivity_dbm:g} dBm"
        ),
        "Record": f"{hour_text(dated[0])} to {hour_text(dated[-1])}" if dated.size else "No dates",
        "Solved": f"{solved:,} of its {times.size:,} times",
    }
    if model := DUCT_MODELS.get(settings.get("duct_model", "")):
        sensors = f"wind at {settings['wind_height_m']:g} m, air at {settings['air_height_m']:g} m"
        rows["Duct model"] = f"{model.label}; {sensors}"
    if is_of_profiles(result):
        duct_m = settings["evaporation_duct_height_m"]
        rows["Evaporation duct"] = f"{duct_m:g} m, beneath every profile" if duct_m else "None"
    errors = settings.get("humidity_error_percent", 0), settings.get("temperature_error_k", 0)
    sensor_errors = ", and sensor errors of ±{:g} % in humidity and ±{:g} K in temperature".format(*errors)
    rows["Bounds"] = "Unsolved times as down and as up" + sensor_errors * any(errors)
    return [TextTable("The link and its record", ("Input", "Value"), [list(row) for row in rows.items()])]
