"""The problem to solve: a radio link, its atmosphere, its sea and its terrain."""

from seapath.errors import InputError
from seapath.scenario import Scenario
from seapath.version import __version__

__all__ = ["InputError", "Scenario", "__version__"]
