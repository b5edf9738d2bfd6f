"""A cut in height, as it is shown."""

import numpy as np
import xarray as xr

from ductlab.figures.by_method import alone, each_method, trusted
from ductlab.report.content import Block, Figures, Text
from ductlab.studies.cut import figures
from ductlab.studies.diversity import figures as diversity
from ductlab.studies.diversity.gain import second_antenna
from ductlab.studies.diversity.presenter import sentence
from pe_compare.methods import METHODS
from seapath.results import notes_of, scenario_of, settings_of

FIGURES = {
    "loss": alone(lambda result: figures.against_height(result, "path_loss")),
    "factor": alone(lambda result: figures.against_height(result, "propagation_factor")),
    "diversity": alone(lambda result: diversity.gain(second_antenna(result))),
}
#: Lobes are nearly equal, and a lower mast is cheaper.
_NEARLY_BEST_DB = 1.0


def _best_height(result: xr.Dataset) -> str:
    method, part = trusted(result, "path_loss")
    heights_m, loss_db = result["rx_height"].values, part["path_loss"].values
    where = f"At {settings_of(result)['range_km']:g} km"
    if np.isnan(loss_db).all():
        return f"{where} no method has an answer at these heights."
    best, low = np.nanargmin(loss_db), np.argmax(loss_db <= np.nanmin(loss_db) + _NEARLY_BEST_DB)
    text = f"{where} the least loss by {METHODS[method].phrase} is {loss_db[best]:.1f} dB"
    text += f", at {heights_m[best]:g} m"
    text += ", the top of the cut." if 0 < best == heights_m.size - 1 else "."
    if low < best:
        text += f" The lowest height within {_NEARLY_BEST_DB:g} dB of that is {heights_m[low]:g} m."
    own_m = scenario_of(result).link.rx_height_m
    own_db = np.interp(own_m, heights_m, loss_db, left=np.nan, right=np.nan)
    return text + (f" The receiver, at {own_m:g} m, has {own_db:.1f} dB." if np.isfinite(own_db) else "")


def blocks(result: xr.Dataset, quantity: str = "path_loss") -> list[Block]:
    if result["path_loss"].isnull().all():
        return [Text([_best_height(result)], "verdict"), Text(notes_of(result), "note")]
    pair = second_antenna(result)
    return [
        Text([_best_height(result), sentence(pair)], "verdict"),
        Figures([figures.against_height(result, quantity), diversity.gain(pair)]),
        Text(list(dict.fromkeys([*notes_of(result), *notes_of(pair)])), "note"),
    ]


def columns(result: xr.Dataset) -> dict[str, np.ndarray]:
    heights_m = result["rx_height"].values
    table = {"height_m": heights_m, "free_space_loss_db": np.full(heights_m.size, result["free_space_loss"])}
    return table | {
        f"{method}_{quantity}_db": part[quantity].values
        for method, part in each_method(result)
        for quantity in ("path_loss", "propagation_factor")
    }
