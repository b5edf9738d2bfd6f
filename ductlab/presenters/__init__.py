"""How each kind of result is shown. A module here is named by its results' `study` attribute, and has:

- `FIGURES`: by kind, a function from the result to rows of drawings. The first kind is the default.
- `blocks(result)`: its words, figures and tables, for the page, a report and the terminal.
- `columns(result)`: its CSV.

They take results with the dimension `method`, as the netCDF files have it.
"""

from collections.abc import Callable
from functools import wraps
from importlib import import_module
from inspect import signature
from pkgutil import iter_modules
from types import ModuleType
from typing import Any

import xarray as xr

from ductlab.figures.drawing import Drawing, Rows
from seapath import InputError
from seapath.schema.messages import quoted


def study_of(result: xr.Dataset) -> str:
    """A result that names no study is the curves of one link."""
    if not isinstance(result, xr.Dataset) or "scenario" not in result.attrs:
        raise InputError(
            f"Expected a whole Dataset from Ductlab, with its attributes; got a bare {type(result).__name__}."
        )
    return str(result.attrs.get("study", "link"))


def presenter_of(result: xr.Dataset) -> ModuleType:
    study = study_of(result)
    if study not in {module.name for module in iter_modules(__path__)}:
        raise InputError(f"This version of Ductlab knows no study called {quoted(study)}.")
    return import_module(f"{__name__}.{study}")


def alone(draw: Callable[..., Drawing]) -> Callable[..., Rows]:
    """A figure of one panel, as an entry of `FIGURES`."""

    @wraps(draw)
    def rows(*arguments: Any, **options: Any) -> Rows:
        return [[draw(*arguments, **options)]]

    return rows


def figure_of(result: xr.Dataset, kind: str | None = None, **options: Any) -> Rows:
    figures = presenter_of(result).FIGURES
    name = next(iter(figures)) if kind is None else kind.strip().lower().replace("_", "-")
    if name not in figures:
        raise InputError(f"kind must be one of {', '.join(figures)} for this result; got {quoted(kind)}.")
    if unknown := options.keys() - signature(figures[name]).parameters.keys():
        raise InputError(f"The figure {quoted(name)} takes no {min(unknown)}.")
    return figures[name](result, **options)
