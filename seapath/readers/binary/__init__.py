"""Libraries that decode binary files, and the separate process in which they run."""
