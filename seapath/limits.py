"""Limits that hold for every method."""

#: A solver refuses work that it estimates to take longer than this.
LONGEST_SOLVE_S = 120.0
