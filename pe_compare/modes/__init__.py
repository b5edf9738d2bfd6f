"""The full-wave reference: wavenumber integration and normal modes, where nothing changes with range."""

from pe_compare.modes.solver import solve

__all__ = ["solve"]
