"""The `ductlab` command."""
