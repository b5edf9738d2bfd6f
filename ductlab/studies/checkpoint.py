"""Forwards to `ductlab.studies.execution.checkpoint`."""

from ductlab.studies.execution.checkpoint import discard

__all__ = ["discard"]
