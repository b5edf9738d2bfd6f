"""The wave solvers, the comparison of methods, and studies over many scenarios."""

from pe_compare import itu, modes, pe, total
from pe_compare.comparison import compare

__all__ = ["compare", "itu", "modes", "pe", "total"]
