"""The wave solvers, the comparison of methods, and studies over many scenarios."""

import lazy_loader

# The names are in `__init__.pyi`. Loading them late spares one method the libraries of another.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
