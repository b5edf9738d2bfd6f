"""The PE's field with troposcatter and passing ducts: the loss to expect of a real link."""

from pe_compare.total.scatter import scatter_loss_db, scatter_onset_m
from pe_compare.total.solver import from_pe, solve

__all__ = ["from_pe", "scatter_loss_db", "scatter_onset_m", "solve"]
