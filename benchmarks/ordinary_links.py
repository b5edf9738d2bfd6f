"""Seeded links of the kind that users plan, over every kind of air, wind and real terrain."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import azores
from benchmarks.measured_links import read_links
from benchmarks.soundings import read_soundings
from seapath import Scenario

AIRS = ("evaporation", "standard", "surface_duct", "elevated_duct", "weather", "sounding", "stations")


class _Draw:
    def __init__(self, inputs: Path) -> None:
        self.random = np.random.default_rng()
        self._soundings = [each.atmosphere.model_dump() for _, each in read_soundings(inputs / "soundings")]
        self._terrains = [link.scenario.terrain for link in read_links(inputs / "links")]
        self._islands = azores.elevation(inputs)

    def spread(self, low: float, high: float) -> float:
        """Even in the logarithm."""
        return float(f"{np.exp(self.random.uniform(np.log(low), np.log(high))):.3g}")

    def one_of(self, *options: Any) -> Any:
        return options[self.random.integers(len(options))]

    def air(self, kind: str, stop_km: float) -> dict[str, Any]:
        spread = self.spread
        if kind == "sounding":
            return self.one_of(*self._soundings)
        if kind == "stations":
            each = self.one_of("evaporation", "surface_duct", "elevated_duct", "sounding")
            stations = [{"range_km": km} | self.air(each, stop_km) for km in (0, stop_km / 2, stop_km)]
            return {"kind": kind, "stations": stations}
        layer = {"thickness_m": spread(20, 150), "deficit_m_units": spread(5, 50)}
        keys = {
            "evaporation": {"duct_height_m": spread(2, 40)},
            "surface_duct": layer | {"base_height_m": spread(20, 200)},
            "elevated_duct": layer | {"base_height_m": spread(300, 1500)},
            "weather": {"air_temperature_c": spread(21, 25), "wind_speed_m_s": spread(2, 15)},
        }
        return {"kind": kind} | keys.get(kind, {})

    def terrain(self, stop_km: float) -> dict[str, Any]:
        """A radial across the Azores, or the ground of a measured link that is long enough."""
        ground = self.one_of("conductor", "wet", "medium", "dry")
        if self.one_of(True, False):
            terrain = self.one_of(*(each for each in self._terrains if each.range_km[-1] >= stop_km))
        else:
            base = azores.scenario_at(*self.one_of(*azores.SITES.values()))
            terrain = azores.radial(base, self._islands, self.random.uniform(0, 360), stop_km).terrain
        return {"kind": "profile", "ground": ground} | terrain.model_dump(include={"range_km", "height_m"})


def ordinary_links(inputs: Path, count: int = 200) -> Iterator[tuple[str, Scenario]]:
    """0.5 to 20 GHz, 5 to 200 km, masts of 3 to 150 m and beams of 1° to 30°. Two in five have terrain."""
    draw = _Draw(inputs)
    for seed in range(count):
        draw.random = np.random.default_rng(seed)
        kind, stop_km = AIRS[seed % len(AIRS)], round(draw.random.uniform(5, 200))
        tables = {
            "link": {
                "frequency_ghz": draw.spread(0.5, 20),
                "tx_height_m": draw.spread(3, 150),
                "rx_height_m": draw.spread(3, 150),
                "polarization": draw.one_of("horizontal", "vertical"),
                "heights_above": "ground",
            },
            "range": {"start_km": min(5, stop_km / 5), "stop_km": stop_km},
            "antenna": {"beamwidth_deg": draw.spread(1, 30)},
            "sea": {
                "kind": draw.one_of("conductor", "water"),
                "wind_speed_m_s": draw.one_of(0, draw.spread(2, 15)),
            },
            "atmosphere": draw.air(kind, stop_km),
        }
        if over_land := seed % 5 < 2:
            tables["terrain"] = draw.terrain(stop_km)
        yield f"{seed}: {kind}{' over terrain' * over_land}", Scenario.from_dict(tables)
