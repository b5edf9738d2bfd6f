"""Forwards to `python -m ductlab.validation`."""

from ductlab.validation.__main__ import main

if __name__ == "__main__":
    main()
