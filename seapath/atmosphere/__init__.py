"""Atmospheres, each of which gives a `Profile` of M against height at any range."""
