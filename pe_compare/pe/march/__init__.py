"""The split-step march over sea and land, and what reads its field. Start at `sea`."""
