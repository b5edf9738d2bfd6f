"""Eigenrays at many heights at once, interpolated along the wavefronts of one fan of rays."""
