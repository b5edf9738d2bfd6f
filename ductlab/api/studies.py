"""Each study's function, made from its options."""

from collections.abc import Callable

import xarray as xr

from ductlab.results import with_solver_dimension
from ductlab.studies import STUDIES, study_class


def __getattr__(name: str) -> Callable[..., xr.Dataset]:
    if name not in STUDIES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    function = study_class(name).function(lambda study: with_solver_dimension(study.solve()))
    function.__module__ = __name__  # so that it can be pickled, as for a pool of the user's own
    return globals().setdefault(name, function)
