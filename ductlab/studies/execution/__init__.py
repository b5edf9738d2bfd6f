"""Where and how the jobs of a long study run: workers, Dask and checkpoints."""
