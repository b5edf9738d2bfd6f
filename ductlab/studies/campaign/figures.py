"""Figures of a campaign."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from ductlab.figures import palette
from ductlab.figures.drawing import MAX_POINTS, Drawing, Rows, Series, Style, joined, round_limits
from ductlab.figures.path_loss import AXIS_LABELS
from ductlab.figures.weather import milliseconds, over_time
from seapath.arrays import Floats
from seapath.atmosphere.duct_models import DUCT_MODELS

_LOSS = AXIS_LABELS["path_loss"]
_MEASURED = Style(palette.INK, "points", width=1.0, alpha=0.7)
_BOUND = Style(palette.MUTED, "points", width=1.3, marker="triangle")
_CANDIDATE = Style(palette.MUTED, "points", width=1.0, alpha=0.7, marker="square")
_INTERVAL, _SPAN = Style(palette.INK, width=1.0, alpha=0.45), Style(palette.MUTED, width=1.0, alpha=0.25)
#: A candidate that is less likely would only crowd the plot.
_LEAST_DRAWN = 0.02
#: The CSV and the netCDF file have them all.
_MAX_PANELS = 6
_WORDS = {
    "frequency_ghz": "{:.4g} GHz",
    "tx_height_m": "from {:.3g} m",
    "range_km": "{:.3g} km",
    "beamwidth_deg": "{:.3g}°",
    "rx_height_m": "at {:.3g} m",
}


def receiver_names(result: xr.Dataset) -> list[str]:
    """By their height, and by whatever else differs between them."""
    differing = {name for name in (*_WORDS, "vertical") if np.ptp(result[name].values.astype(float)) > 1e-6}
    return [
        " ".join(
            [
                words.format(float(result[name][index]))
                for name, words in _WORDS.items()
                if name in {*differing, "rx_height_m"}
            ]
            + ["HV"[round(float(result["vertical"][index]))]] * ("vertical" in differing)
        )
        for index in range(result.sizes["receiver"])
    ]


def model_label(name: str) -> str:
    """A result may be of a model that this version lacks."""
    return DUCT_MODELS[name].label if name in DUCT_MODELS else name


def _models(result: xr.Dataset) -> Iterator[tuple[str, Style, xr.Dataset]]:
    for index in range(result.sizes.get("model", 0)):
        own = result.isel(model=index)
        yield model_label(str(own["model"].values)), palette.duct_model_style(index), own


def _predicted_db(model: xr.Dataset) -> Floats:
    """With the model's offset, so that it stands on the measurement's scale."""
    return model["modelled_loss"].values + np.nan_to_num(model["model_offset"].values)


def _bars(time_ms: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    return joined(
        ([at, at], ends) for at, *ends in zip(time_ms, low, high, strict=True) if np.isfinite(ends[0])
    )


def duct(result: xr.Dataset) -> Drawing:
    time_ms = milliseconds(result["time"].values)
    likely = result["candidate_probability"].values >= _LEAST_DRAWN
    when_ms = np.broadcast_to(time_ms[:, None], likely.shape)[likely]
    ends = ("low", "high")
    series = [
        *(
            Series(label, style, time_ms, own["modelled_duct_height"].values)
            for label, style, own in _models(result)
        ),
        Series("", _SPAN, *_bars(when_ms, *(result[f"candidate_{end}"].values[likely] for end in ends))),
        Series(
            "Candidates in undecided hours",
            _CANDIDATE,
            when_ms,
            result["candidate_duct_height"].values[likely],
        ),
        Series("", _INTERVAL, *_bars(time_ms, *(result[f"fitted_duct_height_{end}"].values for end in ends))),
        Series(
            "From the signal, with its 90 % interval", _MEASURED, time_ms, result["fitted_duct_height"].values
        ),
    ]
    drawing = over_time(result, "campaign_duct", "Duct height", "Duct height (m)", series)
    return replace(drawing, height=300, y_limits=(0, drawing.y_limits[1]))


def loss(result: xr.Dataset) -> Rows:
    """A panel for each receiver."""
    time_ms, rows = milliseconds(result["time"].values), []
    for index, name in enumerate(receiver_names(result)[:_MAX_PANELS]):
        own = result.isel(receiver=index)
        measured_db, bound = own["measured_loss"].values, own["at_noise_floor"].values.astype(bool)
        series = [
            Series(label, style, time_ms, _predicted_db(model)) for label, style, model in _models(own)
        ] or [
            Series(
                "With the fitted duct",
                palette.METHOD_STYLES["pe"],
                time_ms,
                (own["fitted_loss"] + own["offset"]).values,
            )
        ]
        series += [
            Series("Measured", _MEASURED, time_ms[~bound], measured_db[~bound]),
            Series("Noise floor: at least this loss", _BOUND, time_ms[bound], measured_db[bound]),
        ]
        rows.append([over_time(result, f"campaign_loss_{index}", f"Hourly path loss, {name}", _LOSS, series)])
    return rows


def scatter(result: xr.Dataset) -> Drawing:
    measured_db = result["measured_loss"].values
    kept = np.isfinite(measured_db) & ~result["at_noise_floor"].values.astype(bool)
    some = np.s_[:: kept.sum() // (MAX_POINTS // 3) + 1]
    series = [
        Series(
            label,
            Style(style.colour, "points", width=0.8, alpha=0.5),
            measured_db[kept][some],
            _predicted_db(own)[kept][some],
        )
        for label, style, own in _models(result)
    ]
    limits = round_limits([measured_db, *(each.y for each in series)])
    series.append(Series("", palette.FREE_SPACE, limits, limits))
    labels = "Measured loss (dB)", "Modelled loss, with its offset (dB)"
    return Drawing(
        "campaign_scatter", "Modelled against measured", *labels, limits, limits, series, curves_of_x=False
    )


def distributions(result: xr.Dataset) -> Drawing:
    """Of all the receivers together, in the hours that every ranked model answers for."""
    models = [each for each in _models(result) if np.isfinite(each[2]["rank"])]
    losses = [("Measured", palette.SINGLE_CURVE, result["measured_loss"].values)]
    losses += [(label, style, _predicted_db(own)) for label, style, own in models]
    common, percent = np.all([np.isfinite(each) for *_, each in losses], axis=0), np.linspace(0, 100, 201)
    series = [
        Series(label, style, percent, np.percentile(each[common], 100 - percent))
        for label, style, each in losses
        if common.any()
    ]
    limits = (0, 100), round_limits(each.y for each in series)
    return Drawing(
        "campaign_distributions", "Distributions", "Hours with this loss or more (%)", _LOSS, *limits, series
    )
