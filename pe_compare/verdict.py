"""What a comparison shows, in plain words. Each statement is read from the comparison's own numbers."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import xarray as xr

from pe_compare.agreement import TOLERANCE_DB, stretches_within
from pe_compare.methods import METHODS
from pe_compare.total.beyond_horizon import BeyondHorizon
from pe_compare.total.scatter import MATTERS_DB, MATTERS_WITHIN_DB
from seapath import Scenario
from seapath.arrays import Floats
from seapath.atmosphere.ducts import find_ducts

_MAX_STRETCHES = 4
#: A field this far under its strongest mode is deeper than an ordinary null between two of them.
_CANCELLED_DB = 25.0
#: A field this far above its strongest mode is not carried by it.
_NOT_MODAL_DB = 10.0
_WITH_SCATTER = next(
    name for name, each in METHODS.items() if each.kind == "statistical" and each.derived_from
)


def km(range_m: float) -> str:
    return f"{range_m / 1000:.6g} km"


def _rough_km(range_m: float) -> str:
    return f"{range_m / 1000:.3g}"


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


class Findings:
    """The sentences, the shading and the table of a comparison all ask this, so they cannot disagree."""

    def __init__(self, scenario: Scenario, results: Mapping[str, xr.Dataset], comparison: xr.Dataset) -> None:
        self._scenario, self._results, self._comparison = scenario, results, comparison
        self.range_m, names = comparison["range"].values, list(results)
        self.loss_db: dict[str, Floats] = {
            name: results[name].variables["path_loss"].values for name in names
        }
        #: The methods with any answer, the most trusted first. A statistic of a year comes last.
        self._ranked = sorted(
            (name for name in names if np.isfinite(self.loss_db[name]).any()),
            key=lambda name: (METHODS[name].is_reference, METHODS[name].kind == "wave", METHODS[name].trust),
            reverse=True,
        )
        #: The wave solver that the others are measured against, if there is one.
        self.base = next((name for name in self._ranked if METHODS[name].kind == "wave"), "")
        #: The methods that solve the same problem as it, with rays first.
        self.judged = sorted(
            (
                name
                for name in names
                if self.base and name != self.base and METHODS[name].kind != "statistical"
            ),
            key=lambda name: METHODS[name].kind != "ray",
        )
        #: Of each method that has one, the loss at the last range.
        self.last_db = {
            name: last for name in self._ranked if math.isfinite(last := float(self.loss_db[name][-1]))
        }

    def difference_db(self, method: str) -> Floats:
        return self.loss_db[method] - self.loss_db[self.base]

    def agreement_m(self, method: str) -> list[tuple[float, float]]:
        """The stretches in which a method holds."""
        return stretches_within(self.range_m, self.difference_db(method))

    def best(self) -> tuple[str, float]:
        """The method and the loss to believe at the last range. `total` counts even if it is not drawn."""
        name = max(self.last_db, key=lambda name: METHODS[name].follows_atmosphere, default="")
        loss_db = self.last_db.get(name, math.nan)
        if self._matters("scatter_range") or self._matters("ducting_range"):
            is_whole = self.range_m[-1] == self._scenario.range.ranges_m[-1]
            total_db = float(self._comparison["last_total_loss"]) if is_whole else math.nan
            total_db = self.last_db.get(_WITH_SCATTER, total_db)
            if math.isfinite(total_db) and not (name == self.base and total_db > loss_db - MATTERS_DB):
                return _WITH_SCATTER, total_db
        return name, loss_db

    def _matters(self, onset: str) -> bool:
        return float(self._comparison.get(onset, math.inf)) <= self.range_m[-1]

    def believed_db(self) -> Floats:
        """The loss to believe at each range, which ends in that of `best`."""
        method, last_db = self.best()
        if method not in self.loss_db and method:
            return BeyondHorizon.of(self._scenario).total_db(self._results[self.base])
        if method in (self.base, "") and _WITH_SCATTER in self._ranked:
            return np.append(self.loss_db[_WITH_SCATTER][:-1], last_db)
        return self.loss_db[method or next(iter([*self._ranked, *self.loss_db]))]

    def answer(self) -> str:
        (method, loss_db), where = self.best(), km(self.range_m[-1])
        if not method:
            return f"No method has an answer at {where}."
        if method == _WITH_SCATTER and self._matters("ducting_range"):
            percent = self._scenario.radio_climate.time_percent
            by = f"or less for {percent:g} % of the time, with troposcatter and passing ducts"
        else:
            by = f"by {METHODS[method].phrase}" if method in self.loss_db else "with troposcatter"
        return f"At {where} the path loss is {loss_db:.1f} dB {by}."

    def details(self) -> Iterator[str]:
        lines = [
            f"{self._agreement(method)} {self._cause(method, self._results[method])}".rstrip()
            for method in self.judged
            if method in self._ranked
        ]
        yield from lines[:1]
        mode = self._strongest_mode(self._results[self.base]) if self.base else ""
        if others := " ".join([*lines[1:], mode]).strip():
            yield others
        percent = self._scenario.radio_climate.time_percent
        if self._matters("ducting_range"):
            first_m = float(self._comparison["ducting_range"])
            yield (
                f"For {percent:g} % of the time, P.452's passing ducts give less loss than this atmosphere, "
                f"first at {_rough_km(first_m)} km. They are not counted in sight."
            )
        elif self._matters("scatter_range"):
            first_m = float(self._comparison["scatter_range"])
            level = "its yearly median" if percent == 50 else f"its level for {percent:g} % of the time"
            yield (
                f"Troposcatter, taken at {level}, first comes within {MATTERS_WITHIN_DB:g} dB of the "
                f"computed field at {_rough_km(first_m)} km."
            )
        for name, loss_db in self.last_db.items():
            if not METHODS[name].follows_atmosphere:
                yield (
                    f"By {METHODS[name].label} the loss is at most {loss_db:.1f} dB for {percent:g} % of an "
                    "average year. Plan with it if you do not know the atmosphere, or for interference."
                )

    def _agreement(self, method: str) -> str:
        name, base = _capital(METHODS[method].phrase), METHODS[self.base].phrase
        difference_db, stretches = self.difference_db(method), self.agreement_m(method)
        if np.isnan(difference_db).all():
            return f"{name} and {base} have no range in common."
        if self.range_m.size == 1:
            return f"{name} and {base} differ by {abs(difference_db[0]):.1f} dB."
        if not stretches:
            apart = f"{name} and {base} do not stay within {TOLERANCE_DB:g} dB of each other"
            return f"{apart}, so do not rely on {METHODS[method].phrase}."
        shaded = np.any([(self.range_m >= start) & (self.range_m <= end) for start, end in stretches], axis=0)
        spans = [f"{_rough_km(start)}–{_rough_km(end)}" for start, end in stretches]
        if shaded.all():
            where = "over the whole path"
        elif len(spans) > _MAX_STRETCHES:
            where = f"at {spans[0]} km, in {len(spans) - 2} more stretches, and last at {spans[-1]} km"
        else:
            where = f"at {', '.join(spans[:-1])}{' and ' * (len(spans) > 1)}{spans[-1]} km"
        spikes = ", apart from narrow spikes" * bool((np.abs(difference_db[shaded]) > TOLERANCE_DB).any())
        # A blank is no disagreement, unless it is the rays' shadow.
        wrong = np.abs(difference_db) > TOLERANCE_DB
        wrong |= (
            np.isnan(difference_db) & np.isfinite(self.loss_db[self.base]) & (METHODS[method].kind == "ray")
        )
        advice = f" Elsewhere do not rely on {METHODS[method].phrase}." * bool((wrong & ~shaded).any())
        return f"{name} and {base} agree within {TOLERANCE_DB:g} dB {where}{spikes}.{advice}"

    def _cause(self, method: str, result: xr.Dataset) -> str:
        if "ray_count" not in result:
            return ""
        if result["ray_count"].values[-1] == 0:
            return f"No ray reaches {km(self.range_m[-1])}."
        apart = np.abs(self.difference_db(method)) > TOLERANCE_DB
        touched = (result["caustics"].values > 0).any(axis=0) if "caustics" in result else False
        if 2 * (apart & touched).sum() > apart.sum():
            return "Where they differ, most ranges have rays that pass through a caustic."
        return ""

    def _strongest_mode(self, modes: xr.Dataset) -> str:
        """Only beyond the horizon does one mode carry the field."""
        if not modes.sizes.get("mode") or self.range_m[-1] != self._scenario.range.ranges_m[-1]:
            return ""
        strongest = modes.isel(mode=int(modes["excitation"].values.argmax()))
        above_db = float(modes["propagation_factor"][-1] - strongest["excitation"])
        if self.range_m[-1] <= self._scenario.horizon_m or not above_db < _NOT_MODAL_DB:
            return ""
        where, rate = f"At {km(self.range_m[-1])}", float(strongest["attenuation"])
        if above_db < -_CANCELLED_DB:
            return f"{where} the modes nearly cancel one another, as in a skip zone."
        kind = "trapped in the duct" if strongest["trapped"] else "leaky"
        loses = f"{rate:.2g} dB/km" if rate >= 1e-3 else "under 0.001 dB/km"
        sentence = f"{where} the strongest mode is {kind}, and loses {loses}."
        cutoffs = [duct.lowest_frequency_ghz for duct in find_ducts(self._scenario.atmosphere.profile())]
        if not modes["trapped"].any() and min(cutoffs, default=0) > self._scenario.link.frequency_ghz:
            sentence += f" The duct traps waves only above about {min(cutoffs):.3g} GHz."
        return sentence
