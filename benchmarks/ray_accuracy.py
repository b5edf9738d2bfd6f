"""Print the measured tables of docs/methods/rays.md, modes.md and shooting.md."""

from typing import Any

import numpy as np

import raytrace
from pe_compare import modes, references
from raytrace import shooting
from seapath import Scenario

PAPER = Scenario()
HEIGHTS_M = (3, 12, 35, 90)
MANY_HEIGHTS: dict[str, dict[str, Any]] = {
    "The paper's link": {},
    "Its duct growing to 20 m": {"atmosphere.kind": "stations"},
    "An island 15 m high": {"terrain": {"kind": "profile", "range_km": [20, 21, 22], "height_m": [0, 15, 0]}},
    "A surface duct, to 120 km": {"atmosphere.kind": "surface_duct", "range.stop_km": 120},
    "From 5 m in a 20 m duct, 10 GHz": {
        "link": {"tx_height_m": 5, "frequency_ghz": 10},
        "atmosphere.duct_height_m": 20,
    },
    "From 10,000 m, 100 to 400 km": {
        "link.tx_height_m": 10_000,
        "antenna.pattern": "isotropic",
        "range": {"start_km": 100, "stop_km": 400, "step_m": 1000},
    },
}


def row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:.2g}" if isinstance(cell, float) else str(cell) for cell in cells), "|")


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def against_references() -> None:
    heading("Reference curve", "Rays: median to 30 km", "Rays: median of all", "Modes: largest")
    for name in references.names():
        scenario, expected_db = references.scenario(name), references.table(name)["propagation_factor_db"]
        ranges_m = scenario.range.ranges_m
        rays_db, modes_db = (each.solve(scenario)["propagation_factor"].values for each in (raytrace, modes))
        error_db = np.abs(rays_db - expected_db)
        largest_db = references.largest_difference_db(ranges_m, expected_db, modes_db)
        row(name, np.nanmedian(error_db[ranges_m <= 30_000]), np.nanmedian(error_db), largest_db)


def many_heights() -> None:
    heading("Case", "Unmarked: 90 %", "Largest, in fields", "Share marked", "Marked: median", "Marked: 90 %")
    for name, changes in MANY_HEIGHTS.items():
        scenario = PAPER.updated({"range.step_m": 100}).updated(changes)
        together = raytrace.solve(scenario, rx_heights_m=HEIGHTS_M)
        alone = [raytrace.solve(scenario.updated({"link.rx_height_m": each})) for each in HEIGHTS_M]
        signed_db = together["path_loss"].values - [each["path_loss"].values for each in alone]
        error_db = np.abs(signed_db)
        marked = together["near_caustic"].values | [each["near_caustic"].values for each in alone]
        near = np.percentile(error_db[marked & np.isfinite(error_db)], [50, 90]) if marked.any() else ("", "")
        field = 10 ** (together["propagation_factor"].values / 20)
        largest = np.nanmax((field * np.abs(1 - 10 ** (signed_db / 20)))[~marked])
        row(name, np.nanpercentile(error_db[~marked], 90), largest, marked.mean(), *near)


def papers_method() -> None:
    heading("Case", "Median, 5 to 30 km", "Median, 30 to 60 km", "Largest, 30 to 60 km", "Values lost")
    for ghz in (1.5, 4.5):
        for duct_m in (2, 10, 20):
            scenario = PAPER.updated({"link.frequency_ghz": ghz, "atmosphere.duct_height_m": duct_m})
            result, far = shooting.solve(scenario), scenario.range.ranges_m > 30_000
            error_db = abs(result["path_loss"] - raytrace.solve(scenario)["path_loss"]).values
            medians = np.median(error_db[~far]), np.median(error_db[far])
            row(f"{ghz} GHz, {duct_m} m", *medians, error_db[far].max(), int(result["lost"].sum()))
    heading("Duct", "Attempts", "Direct lost", "Reflected lost", "First loss")
    for duct_m in (2, 10, 20):
        for attempts in (6, 8):
            changes = {"atmosphere.duct_height_m": duct_m, "shooting.max_attempts": attempts}
            lost = shooting.solve(PAPER.updated(changes | {"range.step_m": 100}))["lost"]
            first = [f"{each / 1000:g} km" for each in lost["range"].values[lost.values.any(axis=0)][:1]]
            row(f"{duct_m} m", attempts, *lost.values.sum(axis=1), "".join(first))


if __name__ == "__main__":
    against_references()
    many_heights()
    papers_method()
