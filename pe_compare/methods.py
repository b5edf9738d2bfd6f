"""The register of methods. Each is a package with `solve(scenario)` and `cost.estimate_seconds(scenario)`.

One entry in `METHODS` brings a method to Python, the command line, sweeps, figures and reports.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType

import xarray as xr

from seapath import InputError, Scenario
from seapath.installation import check_not_shadowed
from seapath.parsing import quoted

#: These leave the field of a ray or wave solver alone, so it need not be solved again for them.
LOSS_ONLY_TABLES = ("absorption", "budget", "radio_climate", "motion")
_SCATTER_TABLES = ("absorption", "budget", "radio_climate")


@dataclass(frozen=True)
class Method:
    label: str
    phrase: str  # its name inside a sentence
    package: str
    summary: str
    colour: str  # from Okabe and Ito's hues, which are safe for colour-blind readers
    dash: tuple[int, ...] = ()  # lengths on and off, in pixels
    #: The tables that change its propagation factor, of those in `LOSS_ONLY_TABLES`.
    also_reads: tuple[str, ...] = ()


METHODS = {
    "rays": Method(
        "Rays",
        "rays",
        "raytrace",
        "Every eigenray between the antennas is found from Snell's law, and the rays are summed with their "
        "phases. Amplitudes are bounded near caustics. Ray optics leaves out diffraction and tunnelling.",
        "#D55E00",
    ),
    "pe": Method(
        "PE",
        "the PE",
        "pe_compare.pe",
        "The wide-angle parabolic equation is marched in range by the split-step Fourier method, on a grid "
        "and under an absorber that are chosen from the scenario.",
        "#0072B2",
    ),
    "modes": Method(
        "Modes",
        "modes",
        "pe_compare.modes",
        "The wave equation is solved as a sum of modes in height, with no marching in range. It shares no "
        "numerics with the other methods, estimates its own error, and serves as the referee.",
        "#009E73",
        (2, 4),
    ),
    "shooting": Method(
        "Paper's shooting",
        "the paper's shooting",
        "raytrace.shooting",
        "The search of Dahman, Gagnon and Poitau: Snell's law through thin layers, a fan of rays, bisection "
        "for the direct and the reflected ray, and linear interpolation in range.",
        "#CC79A7",
        (7, 3),
    ),
    "total": Method(
        "PE + scatter",
        "the PE with scatter",
        "pe_compare.total",
        "The PE's field and the troposcatter of ITU-R P.452-18 are added in power. Far beyond the horizon, "
        "where a smooth atmosphere leaves almost no field, the scatter sets the loss of a real link.",
        "#56B4E9",
        (10, 3),
        _SCATTER_TABLES,
    ),
    "p452": Method(
        "ITU-R P.452",
        "P.452",
        "pe_compare.itu",
        "Recommendation ITU-R P.452-18 blends line of sight, diffraction, troposcatter and ducting into the "
        "loss that is not exceeded for a share of the year. It takes the radio climate, not the atmosphere.",
        "#E69F00",
        (8, 3, 2, 3),
        _SCATTER_TABLES,
    ),
}


def checked(methods: Iterable[str] | str) -> tuple[str, ...]:
    """Known method names without repeats, from a sequence or from text such as "rays,pe"."""
    given = methods.split(",") if isinstance(methods, str) else methods
    names = tuple(dict.fromkeys(name.strip().lower() for name in given if name.strip()))
    unknown = [name for name in names if name not in METHODS]
    if unknown or not names:
        got = quoted(unknown[0]) if unknown else "none"
        raise InputError(f"methods must be one or more of {', '.join(METHODS)}; got {got}.")
    return names


def _package(name: str) -> ModuleType:
    check_not_shadowed(name.partition(".")[0])
    return import_module(name)


def solve(method: str, scenario: Scenario) -> xr.Dataset:
    return _package(METHODS[method].package).solve(scenario)


def estimate_seconds(method: str, scenario: Scenario) -> float:
    """Roughly how long `solve` will take."""
    return _package(f"{METHODS[method].package}.cost").estimate_seconds(scenario)
