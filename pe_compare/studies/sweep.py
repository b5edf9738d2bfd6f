"""Forwards to `ductlab.studies.sweep`."""

from ductlab.studies.sweep import cell_scenario, estimate_seconds, numeric_keys, parse_values, sweep

__all__ = ["cell_scenario", "estimate_seconds", "numeric_keys", "parse_values", "sweep"]
