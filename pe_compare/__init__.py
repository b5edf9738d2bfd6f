"""The wave solvers, the comparison of methods, and studies over many scenarios."""

from pe_compare import modes, pe
from pe_compare.comparison import compare

__all__ = ["compare", "modes", "pe"]
