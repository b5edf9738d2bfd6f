"""Forwards to `seapath.schema.fields`."""

from seapath.schema.fields import keys_of, option, quantity

__all__ = ["keys_of", "option", "quantity"]
