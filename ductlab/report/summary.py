"""The words that go with a case."""

from collections.abc import Iterator

import numpy as np

from ductlab.cases import Case
from ductlab.figures import geometry
from ductlab.figures.duct_models import duct_models
from ductlab.report import tables
from ductlab.report.content import Block, Figures, KeyFigure, Verdict, merged
from ductlab.report.reach import greatest_range
from pe_compare.methods import METHODS
from pe_compare.verdict import Findings, km
from seapath.atmosphere.base import Atmosphere
from seapath.atmosphere.weather import Weather
from seapath.notes import Note, warning
from seapath.results import notes_of

_MAX_FIGURES = 4
#: A solver's estimate of its own error is shown once it reaches the figure's last digit.
_SHOWN_ERROR_DB = 0.1
#: Absorption that is switched off gets a warning from this loss on.
_GASES_MATTER_DB = 2.0


def verdict(case: Case, named: bool = False) -> Verdict:
    scenario, found = case.scenario, Findings(case.scenario, case.results, case.comparison)
    (best, loss_db), last_m = found.best(), found.range_m[-1]
    estimate = case.results[best].get("error_estimate") if best in case.results else None
    error_db = 0.0 if estimate is None else float(estimate[-1])
    unit = f"± {error_db:.1f} dB" if error_db >= _SHOWN_ERROR_DB else "dB"
    figures = [KeyFigure(f"Path loss at {km(last_m)}", f"{loss_db:.1f}", unit)] if best else []
    budget = []
    if scenario.budget.enabled:
        allowed_db = scenario.budget.max_path_loss_db
        reach, told = greatest_range(found.range_m, found.believed_db(), allowed_db)
        figures += [KeyFigure("Link margin", f"{allowed_db - loss_db:+z.1f}", "dB")] * bool(best) + reach
        budget.append(told)
    others = sorted(
        (name for name in found.loss_db if name in found.last_db.keys() - {best}),
        key=lambda name: METHODS[name].follows_atmosphere,
    )
    figures += [
        KeyFigure(f"By {METHODS[name].phrase}", f"{found.last_db[name]:.1f}", "dB") for name in others
    ]
    rest = "; ".join(f"{each.label}: {each.value} dB" for each in figures[_MAX_FIGURES:])
    figures += [
        KeyFigure("Free-space loss", f"{scenario.link.free_space_loss_db(last_m):.1f}", "dB"),
        KeyFigure("Radio horizon", f"{scenario.horizon_m / 1000:.3g}", "km"),
    ]
    notes = merged([*_notes(case, found), *_left_out(case, found)])
    # The PE's own estimate of its error belongs with its figure, however small it is.
    errors = [note for note in notes if (note.code, note.severity) == ("reduced-accuracy", "info")]
    return Verdict(
        f"{case.name}: " * named + found.answer(),
        figures[:_MAX_FIGURES],
        [note for note in notes if note not in errors[:1]],
        [*[f"{rest}."] * bool(rest), *found.details(), *budget, *errors[:1]],
    )


def _notes(case: Case, found: Findings) -> Iterator[Note]:
    """The reason for a missing answer is never folded away."""
    silent = tuple(
        f"{METHODS[name].label}: "
        for name, loss_db in found.loss_db.items()
        if np.isnan(loss_db).all() or not found.best()[0]
    )
    for note in notes_of(case.comparison):
        yield warning(note.code, note) if note.startswith(silent) else note


def _left_out(case: Case, found: Findings) -> Iterator[Note]:
    scenario, best, last_m = case.scenario, found.best()[0], found.range_m[-1]
    if not best or not METHODS[best].follows_atmosphere:
        return
    if METHODS[best].kind == "ray" and last_m > scenario.horizon_m:
        unchecked = "Beyond the horizon rays can be many dB off, and no wave solver has an answer here."
        yield warning("rays-unchecked", f"{unchecked} Compare with the PE or P.452.")
    if not scenario.absorption.enabled:
        air = scenario.absorption.model_copy(update={"enabled": True})
        if (gases_db := air.db_per_km(scenario.link.frequency_ghz) * last_m / 1000) >= _GASES_MATTER_DB:
            left_out = f"Oxygen and water vapour would add up to about {gases_db:.0f} dB, and are left out."
            yield warning("gases-off", f"{left_out} To include them, turn on absorption.enabled.")


def duct_blocks(atmosphere: Atmosphere) -> list[Block]:
    """Its ducts, and for weather those of every model."""
    models = [Figures([duct_models(atmosphere)])] if isinstance(atmosphere, Weather) else []
    return [*models, tables.ducts(atmosphere)]


def mode_blocks(case: Case) -> list[Block]:
    modes = next((result for result in case.results.values() if result.sizes.get("mode")), None)
    return [] if modes is None else [Figures([geometry.mode_shapes(modes)]), tables.modes(modes)]
