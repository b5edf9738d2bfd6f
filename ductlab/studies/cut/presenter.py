"""A cut in height, as it is shown."""

from dataclasses import replace

import numpy as np
import xarray as xr

from ductlab.figures.by_method import alone, each_method, trusted
from ductlab.report.content import Block, Figures, Verdict
from ductlab.studies.cut import figures
from ductlab.studies.diversity import figures as diversity
from ductlab.studies.diversity.gain import misses_lobes, second_antenna
from ductlab.studies.diversity.presenter import sentence
from ductlab.studies.presenting import key_figures
from pe_compare.methods import METHODS
from seapath.notes import Note
from seapath.results import notes_of, scenario_of, settings_of

FIGURES = {
    "loss": alone(lambda result: figures.against_height(result, "path_loss")),
    "factor": alone(lambda result: figures.against_height(result, "propagation_factor")),
    "diversity": alone(lambda result: diversity.gain(second_antenna(result))),
}
#: Lobes are nearly equal, and a lower mast is cheaper.
_NEARLY_BEST_DB = 1.0


def _receiver_loss_db(part: xr.Dataset, own_m: float) -> float:
    """Solved at the receiver. Release 0.2 did that only if its height was among the cut's."""
    if "receiver_loss" in part:
        return float(part["receiver_loss"])
    return float(part["path_loss"].reindex(rx_height=[own_m]).item())


def _verdict(result: xr.Dataset, notes: list[Note]) -> Verdict:
    method, part = trusted(result, "path_loss")
    heights_m, loss_db = result["rx_height"].values, part["path_loss"].values
    where = f"At {settings_of(result)['range_km']:g} km"
    if np.isnan(loss_db).all():
        return Verdict(f"{where} no method has an answer at these heights.", (), notes)
    best, low = np.nanargmin(loss_db), np.argmax(loss_db <= np.nanmin(loss_db) + _NEARLY_BEST_DB)
    own_m, top = (
        scenario_of(result).link.rx_height_m,
        ", the top of the cut" * int(0 < best == heights_m.size - 1),
    )
    return Verdict(
        f"{where} the loss by {METHODS[method].phrase} is least at {heights_m[best]:g} m{top}.",
        key_figures(
            (f"Loss at the receiver, {own_m:g} m", _receiver_loss_db(part, own_m), ".1f", "dB"),
            (f"Least loss, at {heights_m[best]:g} m", loss_db[best], ".1f", "dB"),
            (
                f"Lowest height within {_NEARLY_BEST_DB:g} dB of that",
                heights_m[low] if low < best else np.nan,
                "g",
                "m",
            ),
        ),
        notes,
    )


def blocks(result: xr.Dataset, quantity: str = "path_loss") -> list[Block]:
    if result["path_loss"].isnull().all():
        return [_verdict(result, notes_of(result))]
    cut = figures.against_height(result, quantity)
    if misses_lobes(result):
        return [_verdict(result, notes_of(result)), Figures([cut])]
    pair = second_antenna(result)
    verdict = replace(_verdict(result, notes_of(pair)), details=[sentence(pair)])
    return [verdict, Figures([cut, diversity.gain(pair)])]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    heights_m = result["rx_height"].values
    table = {"height_m": heights_m, "free_space_loss_db": np.full(heights_m.size, result["free_space_loss"])}
    return table | {
        f"{method}_{quantity}_db": part[quantity].values
        for method, part in each_method(result)
        for quantity in ("path_loss", "propagation_factor")
    }
