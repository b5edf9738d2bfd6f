"""Figures of a sweep at one range: heat maps over two keys, or curves over one."""

import numpy as np
import xarray as xr

from ductlab.figures import palette
from ductlab.figures.by_method import each_method, trusted
from ductlab.figures.drawing import Colours, Drawing, Raster, Series, category_limits, round_limits
from ductlab.figures.path_loss import AXIS_LABELS
from pe_compare.agreement import TOLERANCE_DB, share_within
from pe_compare.methods import METHODS
from seapath import InputError

_HEIGHT_PX = 360
#: The share of the cells whose difference is on the scale. The others are in nulls.
_SCALED_PERCENT = 95


def _label(axis: xr.DataArray) -> str:
    unit = axis.attrs["units"]
    return axis.attrs["long_name"] + ("" if unit == "1" else f" ({unit})")


def value_in_words(coordinate: xr.DataArray) -> str:
    name, unit = coordinate.attrs["long_name"], coordinate.attrs["units"]
    return f"{name[0].lower()}{name[1:]} {float(coordinate):g}" + f" {unit}" * (unit != "1")


def _over_keys(
    name: str,
    title: str,
    unit: str,
    values: xr.DataArray,
    colours: Colours = "rising",
    limits: tuple[float, float] | None = None,
) -> Drawing:
    """Cell (i, j) is centred on x = i, y = j, so that unevenly spaced values get cells of one size."""
    axes = [values[dimension] for dimension in values.dims]
    limits = limits or round_limits([values.values.ravel()])
    if len(axes) == 1:
        curve = Series("", palette.SINGLE_CURVE, axes[0].values, values.values)
        return Drawing(name, title, _label(axes[0]), unit, round_limits([axes[0].values]), limits, [curve])
    x, y = (np.arange(axis.size, dtype=float) for axis in axes)
    x_names, y_names = ([f"{value:g}" for value in axis.values] for axis in axes)
    return Drawing(
        name,
        f"{title} ({unit})",
        _label(axes[0]),
        _label(axes[1]),
        category_limits(x.size),
        category_limits(y.size),
        [],
        _HEIGHT_PX,
        raster=Raster("", x, y, values.values.T, limits, colours),
        x_names=x_names,
        y_names=y_names,
    )


def at_range(result: xr.Dataset, range_km: float | None) -> tuple[xr.Dataset, str]:
    """The sweep at one range, by default the last, and that range in words."""
    if "range" in result.dims:
        result = result.sel(range=range_km * 1000, method="nearest") if range_km else result.isel(range=-1)
    return result, f"at {float(result['range']) / 1000:g} km"


def loss(result: xr.Dataset, range_km: float | None = None) -> Drawing:
    """Over two keys it is the loss by the most trusted method, and over one key by each."""
    result, at = at_range(result, range_km)
    method, best = trusted(result, "path_loss")
    if (loss_db := best["path_loss"]).ndim != 1:
        return _over_keys("sweep_loss", f"{METHODS[method].label} path loss {at}", "dB", loss_db, "falling")
    axis = loss_db[loss_db.dims[0]]
    curves = [
        Series(METHODS[name].label, palette.METHOD_STYLES[name], axis.values, part["path_loss"].values)
        for name, part in each_method(result)
    ]
    limits = round_limits([axis.values]), round_limits(curve.y for curve in curves)
    return Drawing("sweep_loss", f"Path loss {at}", _label(axis), AXIS_LABELS["path_loss"], *limits, curves)


def _check_compared(result: xr.Dataset) -> None:
    if result.sizes["method"] < 2:
        raise InputError("This figure compares two methods, and the sweep has one.")


def difference(result: xr.Dataset, range_km: float | None = None) -> Drawing:
    """The first method's loss minus the second's."""
    _check_compared(result)
    result, at = at_range(result, range_km)
    (first, one), (second, other), *_ = each_method(result)
    apart = one["path_loss"] - other["path_loss"]
    sizes = np.abs(apart.values[np.isfinite(apart.values)])
    span = max(float(np.percentile(sizes, _SCALED_PERCENT)) if sizes.size else 0.0, TOLERANCE_DB)
    title = f"{METHODS[first].label} − {METHODS[second].label} {at}"
    return _over_keys("sweep_difference", title, "dB", apart, "diverging", (-span, span))


def agreement_share(result: xr.Dataset) -> Drawing:
    """Steadier than the agreement range, which jumps when one stretch crosses its threshold."""
    _check_compared(result)
    loss = result["path_loss"]
    apart = loss.isel(method=0, drop=True) - loss.isel(method=1, drop=True)
    share = xr.apply_ufunc(share_within, apart, input_core_dims=[["range"]], vectorize=True, keep_attrs=True)
    # A colour bar ends at 100 %, but a curve needs room above that to be seen.
    limits = (0, 100) if share.ndim == 2 else None
    return _over_keys("sweep_share", f"Ranges within {TOLERANCE_DB:g} dB", "%", 100 * share, limits=limits)


def agreement_range(result: xr.Dataset) -> Drawing:
    _check_compared(result)
    return _over_keys("sweep_agreement", "Agreement range", "km", result["agreement_range"] / 1000)
