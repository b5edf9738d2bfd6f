"""The register of studies. Each is a folder with its options and computation (`study.py`) and its presenter.

One entry in `STUDIES` gives a study its function in `ductlab`, its command and its view on the page.
"""

from importlib import import_module
from types import ModuleType
from typing import Any

from seapath.errors import InputError

#: Each study's folder, and its line in `ductlab --help`, which then imports none of them.
STUDIES = {
    "cut": "Find the loss against receiver height at one range.",
    "fit": "Find the evaporation duct that best explains a measurement.",
    "campaign": "Find the duct from a link's log, and compare the duct models with it.",
    "check": "Check your own solver's curves, and name its mistake.",
    "error_map": "Map the difference between rays and the PE over range and height.",
    "channel": "Find the frequency response and the delay spread at one range.",
    "fading": "Find the loss over time, as the ships and the tide move.",
    "diversity": "Find the second antenna or frequency that helps most.",
    "coverage": "Find the loss in every direction from a transmitter.",
    "sweep": "Solve a scenario over a grid of values.",
    "availability": "Find how much of the time a link works, from a record of the weather.",
    "climate": "The same from each hour's duct alone, with no other effect.",
}


def study_module(name: str, module: str) -> ModuleType:
    if name not in STUDIES:
        raise InputError(f"This version of Ductlab knows no study called {name[:40]!r}.")
    return import_module(f"{__name__}.{name}.{module}")


def study_class(name: str) -> Any:
    """The subclass of `Study` in the folder's `study.py`: `ErrorMap` for `error_map`."""
    return getattr(study_module(name, "study"), name.title().replace("_", ""))
