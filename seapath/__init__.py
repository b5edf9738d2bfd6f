"""The problem to solve: a radio link, its atmosphere, its sea and its terrain."""

import lazy_loader

# The names are in `__init__.pyi`. Loading them late lets `ductlab --help` start without NumPy and pydantic.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
