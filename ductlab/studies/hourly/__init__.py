"""What the studies of a weather record share: its hours, their air, and the PE's loss in each."""
