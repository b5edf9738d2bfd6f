"""The controls that edit the scenario."""
