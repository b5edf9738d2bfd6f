"""Forwards to `ductlab.studies.climate`."""

from ductlab.studies.climate import with_budget

__all__ = ["with_budget"]
