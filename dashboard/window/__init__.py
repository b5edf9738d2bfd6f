"""The parts of the page that belong to no view, and that the workspace and its jobs use."""
