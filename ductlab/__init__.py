"""Ray tracing and the parabolic equation for radio links over the sea.

The public names are listed in `__init__.pyi`. Each is imported when first used, so that a script or a command
waits only for the libraries that it needs.
"""

import lazy_loader

from seapath.installation import PACKAGES, check_not_shadowed

for _package in PACKAGES:
    check_not_shadowed(_package)

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
