"""Recommendation ITU-R P.452-18, in clear air. Start at `prediction`.

Inside this package distances are in km, heights in m and angles in mrad, as in the Recommendation.
"""

from pe_compare.itu.solver import solve

__all__ = ["solve"]
