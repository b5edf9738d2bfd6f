"""How each kind of result is shown. `link`, and each study's `presenter`, have:

- `FIGURES`: by kind, a function from the result to rows of drawings. The first kind is the default.
- `blocks(result)`: its words, figures and tables, for the page, a report and the terminal.
- `columns(result)`: its CSV.

They take results with the dimension `method`, as the netCDF files have it.
"""

import operator
from importlib import import_module
from inspect import signature
from itertools import chain
from types import ModuleType
from typing import Any

import xarray as xr

from ductlab.figures.drawing import Rows
from ductlab.figures.path_loss import with_overlays
from ductlab.results import study_of
from ductlab.studies import study_module
from seapath import InputError
from seapath.results import scenario_of
from seapath.schema.messages import quoted


def presenter_of(result: xr.Dataset) -> ModuleType:
    study = study_of(result)
    return import_module(f"{__name__}.link") if study == "link" else study_module(study, "presenter")


def figure_of(result: xr.Dataset, kind: str | None = None, **options: Any) -> Rows:
    figures = presenter_of(result).FIGURES
    name = next(iter(figures)) if kind is None else kind.strip().lower().replace("_", "-")
    if name not in figures:
        raise InputError(f"kind must be one of {', '.join(figures)} for this result; got {quoted(kind)}.")
    own = signature(figures[name]).parameters
    overlays = () if "overlays" in own else options.pop("overlays", ())
    if unknown := options.keys() - own.keys():
        raise InputError(f"The figure {quoted(name)} takes no {min(unknown)}.")
    rows = figures[name](result, **options)
    overlaid = [[with_overlays(each, scenario_of(result), overlays) for each in row] for row in rows]
    if overlays and all(map(operator.is_, chain(*rows), chain(*overlaid))):
        raise InputError(f"The figure {quoted(name)} takes no overlays: it has no loss against range.")
    return overlaid
