"""Whether someone's solver is right, and which mistake explains it if not."""
