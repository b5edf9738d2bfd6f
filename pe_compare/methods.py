"""The register of methods. Each is a package with `solve(scenario)` and `cost.estimate_seconds(scenario)`.

One entry in `METHODS` brings a method to Python, the command line, the page, studies, figures and reports.
Callers ask a `Method` what it can do, and never test its name.
"""

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import Literal, TypeVar

import numpy as np
import xarray as xr

from seapath import InputError, Scenario, progress
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.glossary import defined
from seapath.installation import check_not_shadowed
from seapath.limits import LONGEST_SOLVE_S
from seapath.notes import Note, warning
from seapath.results import curve, notes_of, settings_of
from seapath.schema.messages import quoted

T = TypeVar("T")
DEFAULT_METHODS = ("rays", "pe")
#: These tables change the propagation factor only of a method that lists them in `also_reads`.
_OPTIONAL_TABLES = ("absorption", "budget", "radio_climate", "motion", "pe", "shooting")
_SCATTER_TABLES = ("absorption", "budget", "radio_climate")


@dataclass(frozen=True)
class Method:
    label: str
    phrase: str  # its name inside a sentence
    package: str
    summary: str
    colour: str  # from Okabe and Ito's hues, which are safe for colour-blind readers
    dash: tuple[int, ...] = ()  # lengths on and off, in pixels
    #: A statistical method includes troposcatter, and so is not judged against a full-wave solution.
    kind: Literal["ray", "wave", "statistical"] = "wave"
    #: A study states its answer by the method of highest trust that has one.
    trust: int = 0
    also_reads: tuple[str, ...] = ()
    follows_atmosphere: bool = True
    over_terrain: bool = True
    #: `solve` and `estimate_seconds` take `rx_heights_m`.
    many_heights: bool = False
    #: The package has `frequencies.solve_frequencies`.
    many_frequencies: bool = False
    #: It gives the field's phase, which a channel and fading need.
    gives_phase: bool = False
    #: It takes seconds for any link, so the page runs it only on request and leaves it out of studies.
    slow: bool = False
    #: It estimates its own error, and the others are judged against it.
    is_reference: bool = False
    #: Another method, from whose result the package's `from_<that name>` makes this one's.
    derived_from: str = ""
    #: The page's switch for it, where that is not by its name and label: URL parameter, label and help.
    switch: tuple[str, str, str] | None = None

    def reads(self, table: str) -> bool:
        """Whether a table of the scenario can change this method's propagation factor."""
        if table == "atmosphere":
            return self.follows_atmosphere
        return table not in _OPTIONAL_TABLES or table in self.also_reads

    def module(self, name: str = "") -> ModuleType:
        """The package, or a module in it."""
        check_not_shadowed(self.package.partition(".")[0])
        return import_module(f"{self.package}.{name}" if name else self.package)


METHODS = {
    "rays": Method(
        "Rays",
        "rays",
        "raytrace",
        "Every eigenray between the antennas is found from Snell's law, and the rays are summed with their "
        "phases. Amplitudes are bounded near caustics. Ray optics leaves out diffraction and tunnelling.",
        "#D55E00",
        kind="ray",
        many_heights=True,
        many_frequencies=True,
        gives_phase=True,
    ),
    "pe": Method(
        "PE",
        "the PE",
        "pe_compare.pe",
        "The wide-angle parabolic equation is marched in range by the split-step Fourier method, on a grid "
        "and under an absorber that are chosen from the scenario.",
        "#0072B2",
        trust=2,
        also_reads=("pe",),
        many_heights=True,
        gives_phase=True,
    ),
    "modes": Method(
        "Modes",
        "modes",
        "pe_compare.modes",
        "The wave equation is solved as a sum of modes in height, with no marching in range. It shares no "
        "numerics with the other methods, estimates its own error, and serves as the reference.",
        "#009E73",
        (2, 4),
        trust=1,
        over_terrain=False,
        is_reference=True,
        many_heights=True,
        switch=(
            "referee",
            "Full-wave reference (modes)",
            "Add an independent solution, to see which method is right.",
        ),
    ),
    "shooting": Method(
        "Paper's shooting",
        "the paper's shooting",
        "raytrace.shooting",
        "The search of Dahman, Gagnon and Poitau: Snell's law through thin layers, a fan of rays, bisection "
        "for the direct and the reflected ray, and linear interpolation in range.",
        "#CC79A7",
        (7, 3),
        kind="ray",
        also_reads=("shooting",),
        slow=True,
    ),
    "total": Method(
        "PE + scatter",
        "the PE with scatter",
        "pe_compare.total",
        "The PE's field and the troposcatter of ITU-R P.452-18 are added in power. Far beyond the horizon, "
        "where a smooth atmosphere leaves almost no field, the scatter sets the loss of a real link. For "
        "under 50 % of the time, P.452's ducting counts beyond the horizon wherever it gives less loss.",
        "#56B4E9",
        (10, 3),
        kind="statistical",
        trust=3,
        also_reads=(*_SCATTER_TABLES, "pe"),
        many_heights=True,
        derived_from="pe",
        switch=(
            "total",
            "Troposcatter",
            defined("Troposcatter", "Add it to the PE. It is always drawn where it matters."),
        ),
    ),
    "p452": Method(
        "ITU-R P.452",
        "P.452",
        "pe_compare.itu",
        "Recommendation ITU-R P.452-18 blends line of sight, diffraction, troposcatter and ducting into the "
        "loss that is not exceeded for a share of the year. It takes the radio climate, not the atmosphere.",
        "#E69F00",
        (8, 3, 2, 3),
        kind="statistical",
        also_reads=_SCATTER_TABLES,
        follows_atmosphere=False,
        switch=("p452", "ITU-R P.452", "Add the prediction that link planners use."),
    ),
}


def checked(methods: Iterable[str] | str) -> tuple[str, ...]:
    """Known method names without repeats, from a sequence or from text such as "rays,pe"."""
    given = methods.split(",") if isinstance(methods, str) else methods
    names = tuple(dict.fromkeys(name for each in given if (name := str(each).strip().lower())))
    unknown = [name for name in names if name not in METHODS]
    if unknown or not names:
        got = quoted(unknown[0]) if unknown else "none"
        raise InputError(f"methods must be one or more of {', '.join(METHODS)}; got {got}.")
    return names


def source_of(method: str) -> str:
    """The method whose solution this one needs, which is usually itself."""
    return METHODS[method].derived_from or method


def derived(method: str, scenario: Scenario, solution: xr.Dataset) -> xr.Dataset:
    """A method's result from that of its source."""
    source = METHODS[method].derived_from
    return getattr(METHODS[method].module(), f"from_{source}")(scenario, solution) if source else solution


def solve(method: str, scenario: Scenario, rx_heights_m: Floats | None = None) -> xr.Dataset:
    """On range, or on (rx_height, range) if heights are given."""
    entry = METHODS[method]
    if entry.derived_from:
        return derived(method, scenario, solve(entry.derived_from, scenario, rx_heights_m))
    if rx_heights_m is None:
        return entry.module().solve(scenario)
    if entry.many_heights:
        return entry.module().solve(scenario, rx_heights_m=rx_heights_m)
    if (seconds := estimate_seconds(method, scenario, rx_heights_m)) > LONGEST_SOLVE_S:
        raise TooLargeError(
            f"Solving {rx_heights_m.size:,} heights one by one would take about {seconds:,.0f} s, "
            f"and the limit is {LONGEST_SOLVE_S:g} s. Ask for fewer heights."
        )
    results = []
    for index, height_m in enumerate(rx_heights_m):
        with progress.stage(index, rx_heights_m.size):
            results.append(solve(method, _at_height(scenario, height_m)))
    factor_db = np.stack([result.variables["propagation_factor"].values for result in results])
    notes = [note for result in results for note in notes_of(result)]
    return curve(scenario, method, factor_db, settings_of(results[-1]), notes, rx_heights_m=rx_heights_m)


def estimate_seconds(method: str, scenario: Scenario, rx_heights_m: Floats | None = None) -> float:
    """Roughly how long `solve` will take."""
    entry = METHODS[source_of(method)]
    estimate = entry.module("cost").estimate_seconds
    if rx_heights_m is None:
        return estimate(scenario)
    if entry.many_heights:
        return estimate(scenario, rx_heights_m)
    return rx_heights_m.size * estimate(_at_height(scenario, rx_heights_m.max()))


def _at_height(scenario: Scenario, height_m: float) -> Scenario:
    return scenario.updated({"link.rx_height_m": float(height_m)})


def each_method(
    names: Iterable[str], work: Callable[[str], T], blank: Callable[[str, Note], T]
) -> dict[str, T]:
    """`work` for each method. One that is refused or fails gets `blank`, with the reason, unless all do."""
    names = checked(names)
    results, errors = {}, []
    for index, name in enumerate(names):
        try:
            with progress.stage(index, len(names)):
                results[name] = work(name)
        except progress.Cancelled:
            raise
        except InputError as error:
            errors.append(error)
            results[name] = blank(name, warning("method-refused", str(error)))
        except Exception as error:
            if len(errors) == len(names) - 1:
                raise
            logging.getLogger(__name__).exception("%s failed", METHODS[name].label)
            errors.append(InputError(f"{METHODS[name].label} failed inside Ductlab: {error!r}."))
            results[name] = blank(name, warning("method-failed", str(errors[-1])))
    if len(errors) == len(names):
        errors[0].args = ("\n".join(dict.fromkeys(map(str, errors))),)
        raise errors[0]
    return results


def labelled(method: str, notes: Iterable[Note]) -> list[Note]:
    return [note.about(METHODS[method].label) for note in notes]
