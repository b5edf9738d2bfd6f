"""Positions on the Earth, and the sites of a link."""
