"""Forwards to `ductlab.studies`, for code written against release 0.1."""
