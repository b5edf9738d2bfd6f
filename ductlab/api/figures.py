"""Figures for notebooks and journals."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import holoviews as hv
import xarray as xr
from bokeh.document import Document

from ductlab.api.links import compare
from ductlab.api.readers import read_curves
from ductlab.cases import Overlay, overlays_named
from ductlab.figures.drawing import Rows
from ductlab.figures.previews import preview
from ductlab.figures.render import elements, image_file
from ductlab.presenters import figure_of
from ductlab.reading import table_text
from ductlab.report.document import render
from ductlab.results import FilePath, with_method_dimension
from seapath import InputError, Scenario
from seapath.output import check_output, write_atomically
from seapath.readers import curves
from seapath.readers.reading import Reading

SUFFIXES = (*image_file.SUFFIXES, ".html")
_WIDTHS_CM = (3.0, 100.0)
Drawable = xr.Dataset | Scenario | Reading[Any]


def _result(source: xr.Dataset | Scenario) -> xr.Dataset:
    return with_method_dimension(compare(source) if isinstance(source, Scenario) else source)


def _overlays(given: Any) -> list[Overlay]:
    """From one source of curves, a list of them or of pairs (name, source), or a mapping by name."""
    if isinstance(given, Mapping):
        given = list(given.items())
    overlays = []
    for each in given if isinstance(given, list | tuple) else [given]:
        is_named = isinstance(each, tuple) and len(each) == 2 and isinstance(each[0], str)
        name, source = each if is_named else (None, each)
        if isinstance(source, str | PathLike):
            name, source = name or Path(source).stem, read_curves(source)
        elif text := table_text(source):
            name, source = name or source.attrs.get("name", "Your curve"), curves.read_curves(text)
        if not isinstance(source, Reading):
            raise InputError(
                f"An overlay is a path, a reading, a DataFrame or a DataArray; got a {type(source).__name__}."
            )
        overlays += overlays_named(str(name or source.format), source.value)
    return overlays


def _rows(source: Drawable | Sequence[xr.Dataset], kind: str | None, options: dict[str, Any]) -> Rows:
    if isinstance(source, Reading):
        return preview(source.value, source.format)
    if isinstance(source, xr.Dataset | Scenario) or not isinstance(source, list | tuple) or not source:
        return figure_of(_result(source), kind, **options)  # type: ignore[arg-type]
    first, *others = map(_result, source)
    return figure_of(first, kind, **options | ({"others": others} if others else {}))


def plot(source: Drawable | Sequence[xr.Dataset], kind: str | None = None, **options: Any) -> Any:
    """Draw a result, a scenario, or what a reader read.

    Parameters
    ----------
    source : xarray.Dataset, Scenario, Reading or list
        What to draw. A list of results for single links is drawn on one pair of axes.
    kind : str, optional
        Which of the result's figures; by default the first. A wrong one is answered with the list of them.
    **options
        The figure's own, such as `range_km` and `ceiling_m`: see :doc:`/docs/reference/results`. `overlays`
        adds your curves to a figure against range: paths, readings, DataFrames or DataArrays, in a list or in
        a dictionary by name.

    Returns
    -------
    holoviews object
        It shows in a notebook. `+` sets figures side by side, and `*` lays one over another.

    Examples
    --------
    >>> import ductlab
    >>> both = ductlab.compare(ductlab.Scenario())
    >>> figure = ductlab.plot(both) + ductlab.plot(both, kind="rays", range_km=30)
    """
    if "overlays" in options:
        options["overlays"] = _overlays(options["overlays"])
    rows = _rows(source, kind, options)
    elements.prepare_notebook()
    return elements.to_holoviews(rows)


def _html(figure: Any, title: str) -> bytes:
    with elements.LOCK:
        # In any other mode HoloViews ignores `doc`, and restyles whichever document is current.
        renderer = hv.renderer("bokeh").instance(webgl=False, mode="server")
        return render(title, [], figure=renderer.get_plot(figure, doc=Document()).state)


def save_figure(figure: Any, path: FilePath, width_cm: float | None = None) -> None:
    """Write a figure to a file.

    Parameters
    ----------
    figure : holoviews object
        From `plot`, or any other.
    path : str or Path
        Ends in .svg, .pdf or .png, or in .html for a page that needs no network.
    width_cm : float, optional
        The image's width, from 3 to 100 cm. By default 9 cm, or 18 cm if panels stand side by side.

    Examples
    --------
    >>> import ductlab
    >>> ductlab.save_figure(ductlab.plot(ductlab.Scenario()), "loss.svg", width_cm=12)
    """
    path = Path(path)
    check_output(path, *SUFFIXES)
    if not isinstance(figure, hv.core.Dimensioned):
        raise InputError(f"Expected a figure from ductlab.plot, and got a {type(figure).__name__}.")
    if width_cm is not None and not _WIDTHS_CM[0] <= width_cm <= _WIDTHS_CM[1]:
        raise InputError(
            f"The width must be from {_WIDTHS_CM[0]:g} to {_WIDTHS_CM[1]:g} cm; got {width_cm:g}."
        )
    suffix = path.suffix.lower()
    content = (
        _html(figure, path.stem) if suffix == ".html" else image_file.image_bytes(figure, suffix, width_cm)
    )
    write_atomically(path, content)
