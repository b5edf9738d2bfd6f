"""A quick start for the processes that are Ductlab's own: a command, or a study's worker."""

import gc
from importlib import import_module


def preload(module: str) -> None:
    """Import with the garbage collector off: searching new modules would take a third of the time."""
    gc.disable()
    import_module(module)
    gc.freeze()
    gc.enable()
