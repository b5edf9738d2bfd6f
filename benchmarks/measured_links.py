"""Read a folder of measured links: `links.csv`, and the terrain profiles that it names.

`links.csv` has a row for each link, with these columns:

- `link`, a name, and `terrain`, the path of a CSV file of `range_km` and `height_m`
- `frequency_ghz`, `distance_km`, and `sea_share`, the share of the profile at sea level
- `tx_height_m` and `rx_height_m`, above the sea
- `loss_P_percent_db`, the measured basic transmission loss for P % of the time, where known
- optionally `tx_gain_dbi` and `rx_gain_dbi` (else 0), and `n0`, `delta_n`, `tx_lat` and `rx_lat`
"""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seapath import Scenario

SEA_LINK_SHARE = 0.5


@dataclass(frozen=True)
class MeasuredLink:
    name: str
    scenario: Scenario
    sea_share: float
    #: The measured loss that is not exceeded, by the share of the time in per cent.
    loss_db: dict[float, float]
    #: The same by the ITU's own program for P.452-18, where the table gives it.
    p452_db: dict[float, float]

    @property
    def over_sea(self) -> bool:
        return self.sea_share >= SEA_LINK_SHARE


def read_links(folder: str | Path) -> Iterator[MeasuredLink]:
    with (Path(folder) / "links.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [{key: text for key, text in row.items() if text} for row in csv.DictReader(file)]
    for row in rows:
        scenario = _scenario(row, Path(folder))
        losses = _by_percent(row, "loss"), _by_percent(row, "p452")
        yield MeasuredLink(row["link"], scenario, float(row["sea_share"]), *losses)


def _by_percent(row: dict[str, str], prefix: str) -> dict[float, float]:
    found = (re.fullmatch(rf"{prefix}_([\d.]+)_percent_db", key) for key in row)
    return {float(match[1]): float(row[match[0]]) for match in found if match}


def _scenario(row: dict[str, str], folder: Path) -> Scenario:
    range_km, height_m = np.loadtxt(folder / row["terrain"], delimiter=",", skiprows=1).T.tolist()
    climate: dict[str, str | float] = {key: row[key] for key in ("n0", "delta_n") if key in row}
    if "tx_lat" in row and "rx_lat" in row:
        climate["latitude_deg"] = (float(row["tx_lat"]) + float(row["rx_lat"])) / 2
    return Scenario.from_dict(
        {
            "link": {key: row[key] for key in ("frequency_ghz", "tx_height_m", "rx_height_m")},
            "antenna": {"pattern": "isotropic"},
            "range": {"start_km": row["distance_km"], "stop_km": row["distance_km"]},
            "atmosphere": {"kind": "standard"},
            "sea": {"kind": "water"},
            "terrain": {"kind": "profile", "range_km": range_km, "height_m": height_m, "ground": "medium"},
            "absorption": {"enabled": True},
            "budget": {key: row.get(key, 0) for key in ("tx_gain_dbi", "rx_gain_dbi")},
            "radio_climate": climate,
        }
    )
