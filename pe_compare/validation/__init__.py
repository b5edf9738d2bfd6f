"""Forwards to `ductlab.validation`, for commands written against release 0.1."""
