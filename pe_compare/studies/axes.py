"""Forwards to `ductlab.studies.axes`."""

from ductlab.studies.axes import numeric_keys, parse_values

__all__ = ["numeric_keys", "parse_values"]
