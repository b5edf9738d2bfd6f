"""What a receiver gains by always taking the better of two branches: selection diversity."""

from collections.abc import Iterable, Sequence

import numpy as np
import xarray as xr

from ductlab.studies import one_range
from pe_compare.methods import METHODS
from seapath import InputError
from seapath.arrays import Floats
from seapath.notes import Note, info, warning
from seapath.results import described, notes_of, scenario_of, settings_of

#: The loss is compared where this share of the samples is worse. A cut has too few heights for 1 %.
DEFAULT_PERCENT = {"cut": 5.0, "fading": 1.0, "climate": 1.0, "availability": 1.0}
#: Of the spacings this near to the best, the smallest is the one to build.
NEARLY_BEST_DB = 0.25
#: A smaller gain is not worth a second receiver.
WORTHWHILE_DB = 1.0
#: A cut's samples are the heights within this share of the receiver's: the lobes slide with tide and weather.
CUT_WINDOW = 0.5
_MIN_IN_WINDOW, _MAX_CUT_SPACINGS = 10, 200


def exceeded_db(loss_db: Floats, percent: float | Floats) -> Floats:
    """The loss that this share of the last axis exceeds. A blank is no signal, and a level within it NaN."""
    if not loss_db.shape[-1]:
        return np.full(loss_db.shape[:-1], np.nan)
    level_db = np.percentile(np.nan_to_num(loss_db, nan=np.inf), 100 - percent, axis=-1, method="nearest")
    return np.where(np.isfinite(level_db), level_db, np.nan).astype(float)


def study_name(result: xr.Dataset) -> str:
    name = result.attrs.get("study")
    if name not in DEFAULT_PERCENT:
        raise InputError("Diversity is found in the result of a cut, a fading run or an availability study.")
    return str(name)


def methods_of(result: xr.Dataset) -> list[str]:
    if "method" in result.coords:
        return list(map(str, np.atleast_1d(result["method"].values)))
    return [settings_of(result).get("method", "pe")]  # a climate study of release 0.1 names none


def own_loss_db(result: xr.Dataset) -> Floats:
    """The samples of the link's own antenna and frequency, on (method, sample)."""
    loss_db = np.atleast_2d(result["path_loss"].values)
    match study_name(result):
        case "cut":
            return loss_db[:, _cut_window(result)]
        case "climate" | "availability":
            return loss_db[:, result["status"].values == "solved"]
    return loss_db


def _cut_window(cut: xr.Dataset) -> np.ndarray:
    """The heights of the first antenna: the lower half of a cut that has few near the receiver's."""
    heights_m, own_m = cut["rx_height"].values, scenario_of(cut).link.rx_height_m
    near = np.abs(heights_m - own_m) <= CUT_WINDOW * own_m
    return near if near.sum() >= _MIN_IN_WINDOW else heights_m <= np.median(heights_m)


def misses_lobes(cut: xr.Dataset) -> bool:
    """Whether a cut's heights are too far apart to interpolate between."""
    link = scenario_of(cut).at_range(settings_of(cut)["range_km"])
    return one_range.misses_lobes(link, cut["rx_height"].values)


def _second_antennas(result: xr.Dataset) -> tuple[Floats, Floats]:
    """The spacings that a result holds, and the second antenna's loss on (method, spacing, sample)."""
    match study_name(result):
        case "fading":
            loss_db = result["second_path_loss"].values
            return result["spacing"].values, loss_db.reshape(-1, *loss_db.shape[-2:])
        case "climate" | "availability":
            spacings_m = result["rx_height"].values - scenario_of(result).link.rx_height_m
            solved = result["status"].values == "solved"
            return spacings_m, result["path_loss_by_height"].values[solved].T[None]
    if misses_lobes(result):
        raise InputError(
            "The heights of this cut miss some lobes, so it cannot judge a second antenna. Use a smaller "
            "step."
        )
    heights_m = result["rx_height"].values
    lower_m = heights_m[_cut_window(result)]
    spacings_m = (heights_m[heights_m >= lower_m[-1]] - lower_m[-1]).round(6)
    spacings_m = spacings_m[:: spacings_m.size // _MAX_CUT_SPACINGS + 1]
    upper_m = lower_m + spacings_m[:, None]
    curves = np.atleast_2d(result["path_loss"].values)
    return spacings_m, np.stack([np.interp(upper_m, heights_m, loss_db) for loss_db in curves])


def second_antenna(result: xr.Dataset, percent: float | None = None) -> xr.Dataset:
    """The diversity of a cut, a fading run or an availability study, from the heights that it holds."""
    return selection(result, "antenna", *_second_antennas(result), percent)


def selection(
    result: xr.Dataset,
    second: str,
    spacings: Floats,
    second_db: Floats,
    percent: float | None,
    notes: Sequence[Note] = (),
) -> xr.Dataset:
    """`second_db` is on (method, spacing, sample). A blank counts as no signal."""
    percent, unit = percent or DEFAULT_PERCENT[study_name(result)], "m" if second == "antenna" else "MHz"
    own_db = own_loss_db(result)
    single_db, dims = exceeded_db(own_db, percent), ("method", "spacing")
    paired_db = exceeded_db(np.fmin(own_db[:, None], second_db), percent)
    ranked_db = np.nan_to_num(paired_db, nan=np.inf)
    nearly_best = ranked_db <= ranked_db.min(axis=1, keepdims=True) + NEARLY_BEST_DB
    best = np.where(nearly_best, np.abs(spacings), np.inf).argmin(axis=1)
    best_spacing = np.where(np.isnan(paired_db).all(axis=1), np.nan, spacings[best])
    variables = {
        "spacing": described("spacing", spacings, unit, f"From the link's own {second} to the second"),
        "single_loss": described("method", single_db, "dB", "Loss exceeded by the link's own branch"),
        "second_loss": described(dims, exceeded_db(second_db, percent), "dB", "By the second branch alone"),
        "paired_loss": described(dims, paired_db, "dB", "Loss exceeded by the better of the two"),
        "best_spacing": described("method", best_spacing, unit, "Smallest spacing that helps most"),
    }
    settings = {"of": study_name(result), "second": second, "percent": percent}
    settings["range_km"] = settings_of(result)["range_km"]
    if settings["of"] == "cut":
        settings["heights_m"] = result["rx_height"].values[_cut_window(result)][[0, -1]].tolist()
    all_notes = [*notes_of(result), *notes, *_doubts(result, single_db, own_db.shape[1], percent)]
    found = one_range.study_result(scenario_of(result), methods_of(result), variables, settings, all_notes)
    return with_gains(found.assign_attrs(study="diversity"))


def with_gains(pair: xr.Dataset) -> xr.Dataset:
    """Worked out from its losses. Release 0.2 stored as `gain` what is here the `improvement`."""
    # A branch that is merely higher, or better tuned, gives no diversity: it could serve alone.
    own_db, paired = pair["single_loss"].values[..., None], pair["paired_loss"]
    gain_db = np.fmin(own_db, pair["second_loss"].values) - paired.values
    is_best = pair["spacing"].values == pair["best_spacing"].values[..., None]
    best_db = np.fmax.reduce(np.where(is_best, gain_db, np.nan), axis=-1)
    dims = tuple(map(str, paired.dims))
    return pair.assign(
        gain=described(dims, gain_db, "dB", "Diversity gain, over the better branch alone"),
        improvement=described(dims, own_db - paired.values, "dB", "Gain over the link's own branch"),
        best_gain=described(dims[:-1], best_db, "dB", "Diversity gain at the best spacing"),
    )


def helps(pair: xr.Dataset) -> bool:
    """Whether one method's best pair is worth having in place of the link's own branch."""
    paired_db = pair["paired_loss"].where(pair["spacing"] == pair["best_spacing"]).min()
    return bool(paired_db <= pair["single_loss"].fillna(np.inf) - WORTHWHILE_DB)


def _doubts(result: xr.Dataset, single_db: Floats, count: int, percent: float) -> Iterable[Note]:
    link = scenario_of(result).at_range(settings_of(result)["range_km"])
    total_db = single_db[[METHODS[name].kind == "statistical" for name in methods_of(result)]]
    if total_db.size and one_range.scatter_matters(link, total_db):
        yield info(
            "diversity-of-mean",
            "The diversity gain is for the mean troposcatter level. Against fast fading it is greater.",
        )
    if count * percent < 100:
        yield warning(
            "too-few-samples",
            f"The diversity gain is uncertain: the worst {percent:g} % needs {100 / percent:,.0f} samples, "
            f"and there are only {count:,}.",
        )
