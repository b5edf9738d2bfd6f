"""Ray tracing and the parabolic equation for radio links over the sea."""
