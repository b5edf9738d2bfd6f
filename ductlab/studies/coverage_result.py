"""Forwards to `ductlab.studies.coverage`."""

from ductlab.studies.coverage import radial_scenario, with_budget

__all__ = ["radial_scenario", "with_budget"]
