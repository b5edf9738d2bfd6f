"""Readers of users' files. Each recognises a file by its content, and asks where it is ambiguous."""
