"""Forwards to `ductlab.studies.climate`."""

from ductlab.studies.climate import climate, estimate_seconds, with_budget

__all__ = ["climate", "estimate_seconds", "with_budget"]
