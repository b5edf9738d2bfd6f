"""Readers of users' files. Each recognises a file by its content, and asks where it is ambiguous.

To add:

- a heading or a unit, write a pattern in `tables/quantities/`;
- a service's headings, write a `Vocabulary` in `tables/vocabularies.py`;
- a format, write a `Format` (as in `profiles/listings.py`) and list it in its package's `FORMATS`. One that
  builds a `Sheet` gets every check that a table gets;
- a kind of file, write a package with `FORMATS` and list it in `recognise.KINDS`.

Files are untrusted: no reader follows a link to another file, and binary decoders run in a child process.
"""
