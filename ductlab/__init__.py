"""Ray tracing and the parabolic equation for radio links over the sea.

The public names are those in `__init__.pyi`, and the studies. Each is imported when first used, so that a
script or a command waits only for the libraries that it needs.
"""

from importlib import import_module
from typing import Any

import lazy_loader

from ductlab.studies import STUDIES
from seapath.installation import PACKAGES, check_not_shadowed

for _package in PACKAGES:
    check_not_shadowed(_package)

_listed, _, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [*_names, *STUDIES]


def __getattr__(name: str) -> Any:
    return getattr(import_module("ductlab.api.studies"), name) if name in STUDIES else _listed(name)


def __dir__() -> list[str]:
    return __all__
