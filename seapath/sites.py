"""Forwards to `seapath.geo.sites`."""

from seapath.geo.sites import Position, Sites, parse_position

__all__ = ["Position", "Sites", "parse_position"]
