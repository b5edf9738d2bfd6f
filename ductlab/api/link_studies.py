"""Forwards to `ductlab.api.studies`."""

from ductlab.api.studies import channel, cut, diversity, error_map, fading, fit

__all__ = ["channel", "cut", "diversity", "error_map", "fading", "fit"]
