"""The models against the log, as a result's variables and notes."""

import numpy as np
import xarray as xr

from ductlab.studies.campaign import scores
from ductlab.studies.campaign.hourly_models import HourlyModels
from ductlab.studies.campaign.hourly_signal import HourlySignal
from seapath.atmosphere.duct_models import DUCT_MODELS
from seapath.notes import Note, info, warning
from seapath.results import described

_SCORES = {
    "bias": ("dB", "Mean of measured minus modelled loss, less any given offset"),
    "rms_error": ("dB", "RMS error, less the model's offset"),
    "correlation": ("1", "Correlation of measured and modelled loss"),
}
_ENDS = {"": "", "_low": "Start of its 90 % interval", "_high": "End of its 90 % interval"}
#: With a smaller share of the log's hours, the ranking may not hold for the rest.
_ENOUGH_COMPARED = 0.5


def compared(
    signal: HourlySignal, models: HourlyModels, offset_db: float | None, shifted_h: float
) -> tuple[xr.Dataset, list[Note]]:
    """With `time` for the signal's hours. `shifted_h` has already been added to those."""
    errors, names = scores.Errors.of(signal, models.loss_db, offset_db), list(DUCT_MODELS)
    classes = scores.conditions(models.stability_per_m, models.wind_10_m_s)
    found = np.array(
        [[errors.scores(model, within) for within in classes.values()] for model in range(len(names))]
    )
    hours = [errors.hours(within) for within in classes.values()]
    rank = np.full(len(names), np.nan)
    rank[errors.ranking] = 1 + np.arange(len(errors.ranking))

    notes, contenders = [], errors.contenders()
    if shift_h := scores.clock_shift_h(signal, models.loss_db):
        told = f"The clocks look shifted: the signal fits best if its times are moved by {shift_h:+} h."
        advice = f"Check both time zones, or set the clock shift to {shifted_h + shift_h:+g} h."
        notes, contenders = [warning("clocks-shifted", f"{told} {advice}")], errors.ranking
    elif contenders and not np.any(found[:, 0, 2, 1] > 0):
        told = "No model clearly follows the changes of the signal."
        advice = "Check that the weather is of this place and time, or log for longer."
        notes, contenders = [warning("no-model-follows", f"{told} {advice}")], errors.ranking
    if not contenders:
        needed = f"{scores.MIN_HOURS} or more hours with weather, and with a signal above the noise floor"
        notes.append(warning("too-few-hours", f"To compare the models, the log needs {needed}."))
    elif hours[0] < signal.hours.size:
        told = f"The models are compared in {hours[0]:,} of the log's {signal.hours.size:,} hours."
        rest = "The others lack weather, are at the noise floor, or have air that a model cannot describe."
        few = hours[0] < _ENOUGH_COMPARED * signal.hours.size
        notes.append(Note("hours-compared", "warning" if few else "info", f"{told} {rest}"))
    for model in np.flatnonzero(np.isnan(rank)) if contenders else ():
        told = f"{DUCT_MODELS[names[model]].label} has an answer in too few hours, and is not ranked."
        notes.append(info("model-unranked", told))

    variables = {
        "modelled_duct_height": described(
            ("model", "time"), models.duct_height_m, "m", "Duct height from the weather"
        ),
        "modelled_loss": described(
            ("model", "time", "receiver"), errors.modelled_db, "dB", "Path loss from the weather"
        ),
        "model_offset": described(
            "model", errors.offset_db, "dB", "The given offset, or else the model's bias"
        ),
        "stability": described("time", models.stability_per_m, "1/m", "1 / Obukhov length"),
        "wind_speed": described("time", models.wind_10_m_s, "m/s", "Wind at 10 m"),
        "compared_hours": described("condition", hours, "1", "Hours in which the models are compared"),
        "rank": described("model", rank, "1", "Place by RMS error"),
        "contender": described(
            "model", np.isin(np.arange(rank.size), contenders), "1", "No model is clearly better"
        ),
    }
    for score, (name, (unit, meaning)) in enumerate(_SCORES.items()):
        for end, (suffix, its) in enumerate(_ENDS.items()):
            variables[name + suffix] = described(
                ("model", "condition"), found[..., score, end], unit, its or meaning
            )
    coords = {
        "model": described("model", names, "1", "Duct model"),
        "condition": described("condition", list(classes), "1", "Class of weather"),
    }
    best = names[contenders[0]] if len(contenders) == 1 < len(errors.ranking) else ""
    return xr.Dataset(variables, coords, {"best_model": best}), notes + models.notes
