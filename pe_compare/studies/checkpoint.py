"""Forwards to `ductlab.studies.checkpoint`."""

from ductlab.studies.checkpoint import discard

__all__ = ["discard"]
