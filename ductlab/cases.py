"""What gets drawn: a solved scenario, and a curve from a user's file."""

import json
import zlib
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, Self, TypeVar

import numpy as np
import xarray as xr

from pe_compare import pe, total
from pe_compare.comparison import combine
from pe_compare.methods import METHODS
from seapath import Scenario
from seapath.readers.reading import Reading
from seapath.results import described, scenario_of, settings_of
from seapath.schema import dotted

if TYPE_CHECKING:  # The readers are slow to import.
    from seapath.readers.curves import Curve

_CURVES = ("path_loss", "propagation_factor")
#: In a legend, a long name keeps so many letters of its start and of its end.
_NAME_START, _NAME_END = 18, 15


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    scenario: Scenario
    results: Mapping[str, xr.Dataset]
    comparison: xr.Dataset

    @classmethod
    def of(cls, scenario: Scenario, results: Mapping[str, xr.Dataset], name: str = "") -> Self:
        return cls(
            name or scenario.title or describe(scenario), scenario, results, combine(scenario, results)
        )

    def with_scatter(self) -> Self:
        """With the curve of `total` too, wherever troposcatter or ducting matters beside the PE's field."""
        if "last_total_loss" not in self.comparison or "pe" not in self.results or "total" in self.results:
            return self
        whole = self.results["pe"] if "below_floor" in self.results["pe"] else pe.solve(self.scenario)
        added = total.from_pe(self.scenario, whole).reindex(range=self.comparison["range"])
        results = {**self.results, "total": added}
        complete = added.sizes["range"] == self.scenario.range.count
        return replace(
            self, results=results, comparison=combine(self.scenario, results) if complete else self.comparison
        )

    @classmethod
    def from_result(cls, result: xr.Dataset) -> Self:
        """With the curves of one method's result or of a comparison, which may be a part of one."""
        scenario = scenario_of(result)
        if "method" not in result.dims:
            name = str(result["method"].item() if "method" in result.coords else result.attrs["method"])
            results = {name: result}
            comparison = result[list(_CURVES)].drop_vars("method", errors="ignore").expand_dims(method=[name])
            comparison["horizon"] = scenario.horizon_m
        else:
            settings, comparison = settings_of(result), result
            results = {
                str(name): result[list(_CURVES)]
                .sel({"method": name}, drop=True)
                .assign_attrs(settings=json.dumps(settings.get(name, {})))
                for name in result["method"].values
            }
        return cls(scenario.title or describe(scenario), scenario, results, comparison)


@dataclass(frozen=True, eq=False)
class Overlay:
    name: str
    curve: "Curve"

    def excess_db(self, case: Case, method: str) -> np.ndarray:
        """Its loss minus a method's, at its own ranges."""
        ours = case.results[method]
        ours_db = np.interp(self.curve.range_m, ours["range"], ours["path_loss"], left=np.nan, right=np.nan)
        return self.curve.path_loss_db(case.scenario) - ours_db


Named = TypeVar("Named", Case, Overlay)


@dataclass(frozen=True)
class FileCredit:
    """A file that a scenario took values from, and what its reader said of it."""

    name: str
    lines: tuple[str, ...]
    checksum: int  # of one of the lists that it gave

    @classmethod
    def of(cls, name: str, reading: Reading[Any], values: Sequence[float]) -> Self:
        return cls(name, (*reading.understood, *reading.skipped, *reading.warnings), _checksum(values))


def _checksum(values: Sequence[float]) -> int:
    return zlib.crc32(np.asarray(values, dtype="<f8").tobytes())


def credit_lines(scenario: Scenario, credits: Sequence[FileCredit]) -> list[str]:
    """For the files whose values the scenario still holds."""
    held = {
        _checksum(value) for value in dotted.flatten(scenario.to_dict()).values() if isinstance(value, list)
    }
    return [" ".join([f"From {each.name}:", *each.lines]) for each in credits if each.checksum in held]


def overlays_from(file_name: str, curves: Sequence["Curve"]) -> list[Overlay]:
    return overlays_named(PurePath(file_name).stem, curves)


def overlays_named(stem: str, curves: Sequence["Curve"]) -> list[Overlay]:
    if any(stem == method.label for method in METHODS.values()):
        stem += " (file)"
    return distinctly_named(
        Overlay(f"{stem} · {curve.name}" if len(curves) > 1 else stem, curve) for curve in curves
    )


def with_kept_overlays(result: xr.Dataset, overlays: Sequence[Overlay]) -> xr.Dataset:
    """A link's result that holds the user's curves too, end to end on `overlay_point`."""
    curves, scenario = [each.curve for each in overlays], scenario_of(result)
    ranges_m = np.concatenate([curve.range_m for curve in curves])
    losses_db = np.concatenate([curve.path_loss_db(scenario) for curve in curves])
    return result.assign(
        overlay_name=described("overlay", [each.name for each in overlays], "1", "Overlay"),
        overlay_points=described("overlay", [curve.range_m.size for curve in curves], "1", "Its points"),
        overlay_scattered=described("overlay", [curve.scattered for curve in curves], "1", "Drawn as points"),
        overlay_range=described("overlay_point", ranges_m, "m", "Range"),
        overlay_path_loss=described("overlay_point", losses_db, "dB", "Path loss"),
    )


def kept_overlays(result: xr.Dataset) -> list[Overlay]:
    if "overlay_name" not in result:
        return []
    from seapath.readers.curves import Curve

    ends = result["overlay_points"].values.cumsum()[:-1]
    parts = [np.split(result[name].values, ends) for name in ("overlay_range", "overlay_path_loss")]
    names, scattered = result["overlay_name"].values.tolist(), result["overlay_scattered"].values.tolist()
    return [
        Overlay(name, Curve(name, range_m, loss_db, "path_loss", points))
        for name, points, range_m, loss_db in zip(names, scattered, *parts, strict=True)
    ]


def unused_name(stem: str, taken: Collection[str], suffix: str = "") -> str:
    """Numbered if it is taken, as in "log (2).csv"."""
    names = (f"{stem} ({number}){suffix}" if number > 1 else stem + suffix for number in count(1))
    return next(name for name in names if name not in taken)


def distinctly_named(items: Iterable[Named]) -> list[Named]:
    """Pins or overlays, with a number after each name that an earlier one has."""
    named: dict[str, Named] = {}
    for item in items:
        name = unused_name(item.name, named)
        named[name] = item if name == item.name else replace(item, name=name)
    return list(named.values())


def legend_names(items: Iterable[Named]) -> list[str]:
    """All different. A long name loses its middle, unless that is what tells it from another."""
    short = {
        name: f"{name[:_NAME_START]}…{name[-_NAME_END:]}" if name[_NAME_START + _NAME_END + 1 :] else name
        for name in (item.name for item in distinctly_named(items))
    }
    counts = Counter(short.values())
    return [cut if counts[cut] == 1 else name for name, cut in short.items()]


def duct_key(scenario: Scenario) -> str | None:
    """The key that sets this atmosphere's evaporation duct, if it has one."""
    if "duct_height_m" in type(scenario.atmosphere).model_fields:
        return "duct_height_m"
    joined = "evaporation_duct_height_m"
    return None if getattr(scenario.atmosphere, joined, None) is None else joined


def describe(scenario: Scenario) -> str:
    """A name for a scenario that has no title."""
    link, atmosphere = scenario.link, scenario.atmosphere
    has_duct = duct_key(scenario) == "duct_height_m"
    air = f"{dict(atmosphere)['duct_height_m']:g} m duct" if has_duct else atmosphere.kind.replace("_", " ")
    return f"{link.frequency_ghz:g} GHz, {air}, {link.tx_height_m:g}/{link.rx_height_m:g} m"
