"""The scenario, the shipped examples, and what a reader returns or raises."""

from seapath import InputError, Scenario, __version__
from seapath.bundled import EXAMPLES
from seapath.readers.reading import FileWarning, NeedsChoice, Reading

__all__ = [
    "EXAMPLES",
    "FileWarning",
    "InputError",
    "NeedsChoice",
    "Reading",
    "Scenario",
    "__version__",
]
