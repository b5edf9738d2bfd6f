"""The full-wave reference: wavenumber integration and normal modes, for paths that do not change with range."""

from pe_compare.modes.solver import solve

__all__ = ["solve"]
