"""The geometry of the ground, and the angles at which it sends waves to an antenna."""
