"""What gets drawn: a solved scenario, and a curve from a user's file."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Self

import xarray as xr

from pe_compare.comparison import combine
from seapath import Scenario
from seapath.readers.curves import Curve
from seapath.results import scenario_of, settings_of

_CURVES = ("path_loss", "propagation_factor")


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
