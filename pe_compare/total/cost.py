"""Roughly how long `total` takes: the scatter costs next to nothing beside the PE."""

from pe_compare.pe.cost import estimate_seconds

__all__ = ["estimate_seconds"]
