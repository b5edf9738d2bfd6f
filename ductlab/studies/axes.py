"""Forwards to `ductlab.studies.sweep`."""

from ductlab.studies.sweep import numeric_keys, parse_values

__all__ = ["numeric_keys", "parse_values"]
