"""An availability study, as it is shown."""

import calendar
import math
from collections.abc import Iterator

import numpy as np
import xarray as xr

from ductlab.figures.by_method import alone
from ductlab.report.content import Block, Figures, KeyFigure, Verdict
from ductlab.studies.availability import figures, outages, tables
from ductlab.studies.availability.effects import EFFECTS
from ductlab.studies.availability.record_length import ENOUGH_SOLVED
from ductlab.studies.availability.statistics import is_of_profiles, with_budget
from ductlab.studies.availability.tables import hour_text, percent_text
from ductlab.studies.diversity import figures as diversity
from ductlab.studies.diversity.gain import second_antenna
from ductlab.studies.diversity.presenter import sentence
from ductlab.studies.presenting import key_figures
from seapath.atmosphere.table import JOIN_IN_DUCT_HEIGHTS
from seapath.results import notes_of, scenario_of, settings_of

#: An effect is named as a cause if it has this share of the hours down.
_WORTH_NAMING = 0.1
_HOURLY_COLUMNS = {
    "duct_height": "duct_height_m",
    "path_loss": "path_loss_db",
    "interpolated": "interpolated",
    "outage_share": "outage_share",
    "sea_wind": "sea_wind_m_s",
    "tide": "tide_m",
    "gas_loss": "gas_loss_db",
    "rain_loss": "rain_loss_db",
    "problem": "problem",
}

FIGURES = {
    "exceedance": alone(figures.exceedance),
    "interference": alone(lambda result: figures.exceedance(result, low_end=True)),
    "months": alone(figures.by_month),
    "heights": alone(figures.by_height),
    "masts": alone(figures.by_masts),
    "ducts": alone(figures.duct_histogram),
    "time": lambda result: [[figures.duct_over_time(result)], [figures.loss_over_time(result)]],
    "unsolved": alone(figures.unsolved),
    "diversity": alone(lambda result: diversity.gain(second_antenna(result))),
}


def _outages(result: xr.Dataset) -> Iterator[str]:
    solved, down = result["status"].values == "solved", result["down"].values.astype(bool)
    if (count := float(result["outage_count"])) > 0:
        starts, hours = outages.spells(result["time"].values, down)
        spells = "1 outage" if count == 1 else f"{count:,.0f} outages"
        longest = hour_text(starts[hours.argmax()])
        yield f"It has {spells} of an hour or more. The longest starts at {longest}."
    duct_m, total = result["duct_height"].values, np.count_nonzero(down)
    if is_of_profiles(result):
        yield from _of_profiles(result, solved, int(total))
        return
    if not total:
        rarest = f"{100 / solved.sum():.2g} % of the time"
        yield f"No hour is down, but the record cannot show weather that lasts less than {rarest}."
    if span := outages.ducts_to_blame(duct_m[solved], down[solved]):
        low, high = span
        ducts = (
            f"under {high:g} m"
            if not low
            else f"over {low:g} m"
            if math.isinf(high)
            else f"of {low:g} to {high:g} m"
        )
        inside = np.count_nonzero(down & (low <= duct_m) & (duct_m < high))
        yield f"{inside:,} of {total:,} hours down had a duct {ducts}."
    if "effect" in result.coords:
        for name, hours in zip(result["effect"].values, result["effect_hours_down"].values, strict=True):
            if hours and hours >= _WORTH_NAMING * total:
                yield f"{EFFECTS[name]} caused {hours:,} of the {total:,} hours down."


def _of_profiles(result: xr.Dataset, solved: np.ndarray, down: int) -> Iterator[str]:
    # A joined evaporation duct is in every profile, and is not counted.
    joined_m = JOIN_IN_DUCT_HEIGHTS * settings_of(result)["evaporation_duct_height_m"]
    ducted, count = np.count_nonzero(result["duct_height"].values > joined_m), solved.sum()
    yield f"The loss is too much in {down:,} of {count:,} profiles. A surface-based duct is in {ducted:,}."
    yield f"The availability is no more exact than one profile, which is {100 / count:.3g} % of the record."


def _rarest_levels(result: xr.Dataset) -> list[KeyFigure]:
    """The loss at each end, for the smallest share of the time that the record gives."""
    levels_db = result["loss_not_exceeded"].dropna("percent").to_series()
    low = [(f"Loss not exceeded for {percent:g} %", db) for percent, db in levels_db.loc[:10].items()]
    high = [(f"Loss exceeded for {100 - percent:.3g} %", db) for percent, db in levels_db.loc[90:].items()]
    return [KeyFigure(label, f"{db:.1f}", "dB") for label, db in low[:1] + high[-1:]]


def _best_heights(result: xr.Dataset) -> Iterator[str]:
    if "availability_by_masts" in result:
        tried = {
            "transmitter": result["searched_tx_height"].values,
            "receiver": result["searched_rx_height"].values,
        }
        best_m = [float(result[f"best_pair_{end}_height"]) for end in ("tx", "rx")]
        percent = result["best_pair_availability"]
        heights = "The best pair is a transmitter at {:g} m and a receiver at {:g} m".format(*best_m)
    else:
        tried, best_m = {"receiver": result["rx_height"].values}, [float(result["best_rx_height"])]
        percent = result["availability_by_height"].max()
        heights = f"The best receiver height up to {tried['receiver'][-1]:g} m is {best_m[0]:g} m"
    if not round(float(percent), 1) > 0:
        yield "The link hardly ever works, at any of the heights that were tried."
        return
    at_limits = [
        f"the {end}'s {'highest' if height_m == heights_m[-1] else 'lowest'}"
        for (end, heights_m), height_m in zip(tried.items(), best_m, strict=True)
        if heights_m.size > 1 and height_m in heights_m[[0, -1]]
    ]
    beyond = f" That is {' and '.join(at_limits)} height tried, so one past the limit may do better."
    yield f"{heights}, with {percent_text(percent)} %.{beyond * bool(at_limits)}"


def _verdict(result: xr.Dataset, pair: xr.Dataset | None = None) -> Verdict:
    percent, worst = percent_text(result["availability"]), percent_text(result["worst_month_availability"])
    noun = "profiles" if is_of_profiles(result) else "hours"
    solved = result["status"].values == "solved"
    stands_for_time = solved.mean() >= ENOUGH_SOLVED and result["worst_month"].notnull()
    whole = "time" if stands_for_time else f"solved {noun}"
    answer = (
        f"At {settings_of(result)['range_km']:g} km, with a budget for {float(result['max_path_loss']):.1f} "
        "dB "
        f"of loss, the link works for {percent} % of the {whole}"
    )
    shown = [KeyFigure("Availability", percent, "%")]
    low, high = (percent_text(result[f"availability_{side}_bound"]) for side in ("lower", "upper"))
    shown += [KeyFigure("Bounds", f"{low} to {high}", "%")] * (low != high)
    if result["worst_month"].notnull():
        shown.append(KeyFigure("Worst month", worst, "%"))
        if worst != percent:
            answer += (
                f", and for {worst} % in {calendar.month_name[int(result['worst_month'])]}, its worst month"
            )
    shown += key_figures(("Longest outage", result["longest_outage"], ",.0f", "h"))
    if is_of_profiles(result):
        shown[1:1] = _rarest_levels(result)
        shown += key_figures(("Median loss", result["loss_not_exceeded"].sel(percent=50), ".1f", "dB"))
    else:
        shown += key_figures(
            ("Median loss", result["path_loss"].median(), ".1f", "dB"),
            ("Median duct height", result["duct_height"].median(), ".1f", "m"),
        )
    details = [" ".join(_outages(result))]
    if "rayleigh_availability" in result:
        bound = percent_text(result["rayleigh_availability"])
        details.append(
            f"If the ducted field faded fully in every hour (Rayleigh), the link would work for {bound} %."
        )
    details += [*_best_heights(result), sentence(pair) if pair else ""]
    # Whoever signs the figure must see this one, so it is not folded.
    details += [note for note in notes_of(pair or result) if note.code == "left-out"]
    notes = [note for note in notes_of(pair or result) if note not in details]
    return Verdict(f"{answer}.", shown[:4], notes, list(filter(None, details)))


def _blocks_of_profiles(result: xr.Dataset) -> list[Block]:
    """Without a second antenna, whose gain is for a share of the time that few such records reach."""
    by_date = (figures.by_month, figures.loss_over_time) if result.sizes["month"] else ()
    return [
        _verdict(result),
        *tables.both_ends(result),
        Figures([figures.exceedance(result, low_end=True), figures.exceedance(result)]),
        *tables.costs(result),
        *tables.outage_lengths(result),
        *(Figures([draw(result)]) for draw in (figures.by_height, *by_date)),
        *tables.inputs(result),
    ]


def blocks(result: xr.Dataset) -> list[Block]:
    if result["path_loss"].isnull().all():
        return [Verdict("No hour has a path loss, so the availability is unknown.", (), notes_of(result))]
    if "down" not in result:  # An earlier release saved it.
        result = with_budget(result, scenario_of(result).budget)
    if is_of_profiles(result):
        return _blocks_of_profiles(result)
    pair: xr.Dataset | None = second_antenna(result)
    if pair and any(note.code == "too-few-samples" for note in notes_of(pair)):
        pair = None
    return [
        _verdict(result, pair),
        Figures([figures.by_month(result), figures.exceedance(result)]),
        *tables.costs(result),
        *tables.margins(result),
        *tables.outage_lengths(result),
        *([Figures([figures.by_masts(result)])] if "availability_by_masts" in result else []),
        Figures([figures.by_height(result), *([diversity.gain(pair)] if pair else [])]),
        *(Figures([draw(result)]) for draw in (figures.loss_over_time, figures.duct_over_time)),
        Figures([figures.duct_histogram(result), figures.unsolved(result)]),
        *tables.inputs(result),
    ]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    hourly = {heading: result[name].values * 1 for name, heading in _HOURLY_COLUMNS.items() if name in result}
    return {
        "time_utc": np.datetime_as_string(result["time"].values, "m"),
        "status": result["status"].values,
    } | hourly
