"""From lines of text to cells: the separator, the header, the lines above it, and numbers."""
