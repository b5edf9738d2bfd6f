"""The wide-angle parabolic equation, marched by the split-step Fourier method. Start at `march.sea`."""

from pe_compare.pe.solver import solve

__all__ = ["solve"]
