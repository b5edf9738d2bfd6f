"""Heat maps of a sweep over two keys."""

from typing import Any

import holoviews as hv
import numpy as np
import xarray as xr
from bokeh.palettes import PuOr11, Viridis256, interp_palette

from ductlab.figures.holoviews_plots import exclusive, rendered
from pe_compare.agreement import TOLERANCE_DB

_MOST_TICKS = 8
_DIVERGING = list(interp_palette(PuOr11, 256))


def _label(axis: xr.DataArray) -> str:
    unit = axis.attrs["units"]
    return axis.attrs["long_name"] + ("" if unit == "1" else f" ({unit})")


def _heat_map(values: xr.DataArray, name: str, title: str, unit: str, **colours: Any) -> Any:
    """Cell (i, j) is centred on x = i, y = j, so that unevenly spaced values get cells of one size."""
    axes = [values[dimension] for dimension in values.dims]
    i, j = (index.ravel() for index in np.indices(values.shape))
    cells = hv.Rectangles(
        (i - 0.5, j - 0.5, i + 0.5, j + 0.5, values.values.ravel(), axes[0].values[i], axes[1].values[j]),
        vdims=["value", "first", "second"],
    )
    ticks = [
        [(k, f"{v:g}") for k, v in enumerate(axis.values)][:: axis.size // _MOST_TICKS + 1] for axis in axes
    ]
    cells.opts(
        color="value",
        line_alpha=0,
        colorbar=True,
        clabel="",
        clipping_colors={"NaN": "#d9d9d9"},
        padding=0,
        xlabel=_label(axes[0]),
        ylabel=_label(axes[1]),
        xticks=ticks[0],
        yticks=ticks[1],
        hover_tooltips=[(_label(axes[0]), "@first"), (_label(axes[1]), "@second"), (unit, "@value{0.0}")],
        backend="bokeh",
        **colours,
    )
    return rendered(cells, name, f"{title} ({unit})", height=360)


def heat_maps(result: xr.Dataset, range_km: float) -> list[Any]:
    """Loss at a range, rays minus PE there, and the agreement range."""
    loss = result["path_loss"].sel(range=range_km * 1000, method="nearest")
    by_method = {str(method): loss[index] for index, method in enumerate(result["method"].values)}
    at = f"at {float(loss['range']) / 1000:g} km"
    difference = by_method["rays"] - by_method["pe"]
    sizes = np.abs(difference.values[np.isfinite(difference.values)])
    span = max(float(np.percentile(sizes, 95)) if sizes.size else 0.0, TOLERANCE_DB)
    with exclusive():
        return [
            _heat_map(by_method["pe"], "sweep_loss", f"PE path loss {at}", "dB", cmap=list(Viridis256[::-1])),
            _heat_map(
                difference, "sweep_difference", f"Rays − PE {at}", "dB", cmap=_DIVERGING, clim=(-span, span)
            ),
            _heat_map(
                result["agreement_range"] / 1000,
                "sweep_agreement",
                "Agreement range",
                "km",
                cmap=list(Viridis256),
            ),
        ]
