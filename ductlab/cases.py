"""What gets drawn: a solved scenario, and a curve from a user's file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Self

import xarray as xr

from pe_compare.comparison import combine
from seapath import Scenario
from seapath.readers.curves import Curve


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


@dataclass(frozen=True, eq=False)
class Overlay:
    name: str
    curve: Curve


def overlays_from(file_name: str, curves: Sequence[Curve]) -> list[Overlay]:
    stem = PurePath(file_name).stem
    return [Overlay(f"{stem} · {curve.name}" if len(curves) > 1 else stem, curve) for curve in curves]


def duct_key(scenario: Scenario) -> str | None:
    """The key that sets this atmosphere's evaporation duct, if it has one."""
    names = ("duct_height_m", "evaporation_duct_height_m")
    return next((name for name in names if name in type(scenario.atmosphere).model_fields), None)


def describe(scenario: Scenario) -> str:
    """A name for a scenario that has no title."""
    link, atmosphere = scenario.link, scenario.atmosphere
    has_duct = duct_key(scenario) == "duct_height_m"
    air = f"{dict(atmosphere)['duct_height_m']:g} m duct" if has_duct else atmosphere.kind.replace("_", " ")
    return f"{link.frequency_ghz:g} GHz, {air}, {link.tx_height_m:g}/{link.rx_height_m:g} m"
