"""The functions that `import ductlab` offers."""
