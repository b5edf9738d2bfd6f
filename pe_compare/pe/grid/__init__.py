"""Every choice of step, angle and ceiling. Start at `plan`."""
