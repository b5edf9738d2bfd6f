"""A campaign, as it is shown."""

import numpy as np
import xarray as xr

from ductlab.figures.by_method import alone
from ductlab.report.content import Block, Figures, TextTable, Verdict, number
from ductlab.studies.campaign import figures
from ductlab.studies.campaign.figures import model_label
from ductlab.studies.campaign.hourly_duct import DECIDED, LOG_LINEAR, NO_DATA
from ductlab.studies.presenting import key_figures
from seapath.results import notes_of, settings_of

FIGURES = {
    "duct": alone(figures.duct),
    "time": figures.loss,
    "scatter": alone(figures.scatter),
    "distributions": alone(figures.distributions),
}


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _of_the_models(result: xr.Dataset) -> str:
    ranked = result[["rank", "contender"]].dropna("model").sortby("rank")
    if best := result.attrs["best_model"]:
        return f"{model_label(best)} fits this campaign best"
    names = [
        model_label(str(name)) for name in ranked["model"].values[ranked["contender"].values.astype(bool)]
    ]
    if 1 < len(names) < ranked.sizes["model"]:
        return f"The data cannot tell which of {_listed(names)} fits best"
    return "The data cannot tell which duct model fits best"


def _verdict(result: xr.Dataset) -> Verdict:
    settings, status = settings_of(result), result["status"].values
    hours, decided = np.count_nonzero(status != NO_DATA), np.count_nonzero(status == DECIDED)
    ducts = (
        f"signal decides the duct height in {decided:,} of {hours:,} hours"
        if decided
        else "signal cannot decide the duct height in any hour"
    )
    shown = key_figures(
        (
            "Median duct height, in decided hours",
            result["fitted_duct_height"].median() if decided else np.nan,
            ".1f",
            "m",
        ),
        (f"{'Fitted' if settings['offset_fitted'] else 'Given'} offset", result["offset"], "+.1f", "dB"),
    )
    details = []
    if settings["offset_fitted"]:
        offset = f"{float(result['offset_low']):+.1f} to {float(result['offset_high']):+.1f} dB"
        details.append(f"The offset, measured − modelled loss, has a 90 % interval of {offset}.")
    details.append(
        "The fitted heights are those of a log-linear profile. A profile from weather with the same loss "
        "has another height: up to a quarter lower over a warmer sea, and higher over a cooler one."
        if settings["profile"] == LOG_LINEAR
        else "The fitted heights are those of a profile with each hour's stability, from the weather."
    )
    if "model" not in result.dims:
        details.append("Add weather to compare the duct models.")
        shown += key_figures(("Standard deviation about the fit", result["scatter"], ".1f", "dB"))
        return Verdict(f"The {ducts}.", shown, notes_of(result), details)
    first = result.isel(model=np.nan_to_num(result["rank"].values, nan=np.inf).argmin(), condition=0)
    shown[:0] = key_figures(
        (f"Least RMS error: {model_label(str(first['model'].values))}", first["rms_error"], ".1f", "dB")
    )
    wind_m, air_m = settings["wind_height_m"], settings["air_height_m"]
    details.append(f"The wind is taken as measured at {wind_m:g} m, and the air at {air_m:g} m.")
    return Verdict(f"{_of_the_models(result)}, and the {ducts}.", shown, notes_of(result), details)


def _scores(result: xr.Dataset, conditions: slice, caption: str) -> TextTable:
    def with_interval(own: xr.Dataset, name: str, spec: str) -> str:
        value, low, high = (number(float(own[name + end]), spec) for end in ("", "_low", "_high"))
        return f"{value} ({low} to {high})" if np.isfinite(own[f"{name}_low"]) else value

    rows = [
        [
            str(own["condition"].values).capitalize(),
            f"{int(own['compared_hours']):,}",
            model_label(str(own["model"].values)),
            with_interval(own, "bias", "+.1f"),
            with_interval(own, "rms_error", ".2f"),
            with_interval(own, "correlation", ".2f"),
        ]
        for condition in range(result.sizes["condition"])[conditions]
        for model in np.argsort(result["rank"].values)
        if np.isfinite((own := result.isel(condition=condition, model=model))["rms_error"])
    ]
    return TextTable(
        caption, ["Weather", "Hours", "Model", "Bias (dB)", "RMS error (dB)", "Correlation"], rows
    )


def blocks(result: xr.Dataset) -> list[Block]:
    duct, losses = Figures([figures.duct(result)]), list(map(Figures, figures.loss(result)))
    if "model" not in result.dims or result["rank"].isnull().all():
        return [_verdict(result), duct, *losses]
    caption = "Measured − modelled hourly loss, with 90 % intervals."
    if settings_of(result)["offset_fitted"]:
        caption += " The bias includes the unknown offset. The RMS error leaves out the overall bias."
    return [
        _verdict(result),
        _scores(result, np.s_[:1], caption),
        duct,
        *losses,
        Figures([figures.scatter(result), figures.distributions(result)]),
        _scores(result, np.s_[1:], "The same, by stability and by wind at 10 m."),
    ]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    """A row for each hour."""
    candidates = [
        " ".join(f"{duct_m:.1f}" for duct_m in each[np.isfinite(each)])
        for each in result["candidate_duct_height"].values
    ]
    found = {
        "time_utc": np.datetime_as_string(result["time"].values, "m"),
        "status": result["status"].values,
        **{
            f"fitted_duct_height{end}_m": result[f"fitted_duct_height{end}"].values
            for end in ("", "_low", "_high")
        },
        "candidates_m": np.array(candidates),
    }
    models = (
        [str(name).replace("-", "_") for name in result["model"].values] if "model" in result.dims else []
    )
    found |= {
        f"{name}_duct_height_m": result["modelled_duct_height"].values[index]
        for index, name in enumerate(models)
    }
    for receiver, name in enumerate(figures.receiver_names(result)):
        where = name.lower().replace(" ", "_").replace("°", "_deg")
        found[f"measured_loss_{where}_db"] = result["measured_loss"].values[:, receiver]
        found[f"noise_floor_{where}"] = result["at_noise_floor"].values[:, receiver].astype(int)
        for index, model in enumerate(models):
            found[f"{model}_loss_{where}_db"] = result["modelled_loss"].values[index, :, receiver]
    return found
