"""A quick start for the processes that are Ductlab's own: a command, or a study's worker."""

import gc
import sys
from importlib import import_module


def preload(module: str) -> None:
    """Import with the garbage collector off: searching new modules would take a third of the time."""
    gc.disable()
    import_module(module)
    gc.freeze()
    gc.enable()


def do_without_dask() -> None:
    """Wherever Dask can be found, xarray imports it for the first Dataset, which takes up to 0.3 s."""
    sys.modules.setdefault("dask", None)  # type: ignore[arg-type]
