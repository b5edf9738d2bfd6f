"""Libraries that only some files need, and that are too large to install for everyone."""

from importlib import import_module
from types import ModuleType

from seapath.errors import InputError


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """The module, or an error with the command that installs it. `purpose` starts the message."""
    try:
        return import_module(module)
    except (ImportError, RuntimeError, OSError) as error:  # the last two, where a binary library is missing
        library = module.partition(".")[0]
        raise InputError(
            f"{purpose} needs the library {library} (Ductlab's extra `{extra}`). "
            f"Install it in the same Python environment as Ductlab: pip install {library}"
        ) from error
