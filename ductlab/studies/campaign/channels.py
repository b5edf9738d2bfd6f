"""The links that a log holds, and the PE's loss on each of them in any air."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import xarray as xr

from ductlab.studies.fit import duct_curves
from pe_compare import methods, pe
from pe_compare.pe.gaps import FLOOR_DB
from pe_compare.total import scatter
from seapath import Scenario
from seapath.arrays import Floats
from seapath.atmosphere.base import Atmosphere
from seapath.atmosphere.evaporation import Evaporation
from seapath.notes import Note, info
from seapath.results import notes_of, path_loss_db


@dataclass(frozen=True)
class _Setting:
    label: str
    #: With more values than this it is measured, as a height on the tide is, and is rounded to so many.
    most: int
    #: Measured values that are closer together than this belong to one receiver.
    apart: float
    unit: str


#: One solve serves every receiver height and range. Each value of the others needs its own.
SETTINGS = {
    "frequency_ghz": _Setting("Frequency", 12, 0.1, "GHz"),
    "vertical": _Setting("The polarisation is vertical", 2, 0.5, ""),
    "tx_height_m": _Setting("Transmitter height", 6, 1.0, "m"),
    "beamwidth_deg": _Setting("Beamwidth", 6, 0.5, "°"),
    "rx_height_m": _Setting("Receiver height", 60, 1.0, "m"),
    "range_km": _Setting("Range", 400, 2.0, "km"),
}
_PER_SOLVE = list(SETTINGS)[:4]
_MAX_RECEIVERS_PER_SETTING = 12
#: For the hundreds of profiles from weather. Over the sea it is three times as quick, and within 0.02 dB.
_REFINEMENT = 0.7


def settings_of_samples(scenario: Scenario, log: xr.Dataset) -> tuple[pd.DataFrame, np.ndarray, list[Note]]:
    """Each sample's `SETTINGS`, from the log or else the scenario, and the number of its receiver."""
    link = scenario.link
    usual = vars(link) | {
        "vertical": link.polarization == "vertical",
        "beamwidth_deg": scenario.antenna.beamwidth_deg,
        "range_km": scenario.range.stop_km,
    }
    columns, groups, notes = {}, {}, []
    for name, setting in SETTINGS.items():
        values = log[name].values if name in log else np.full(log.sizes["sample"], float(usual[name]))
        distinct, groups[name] = np.unique(values, return_inverse=True)
        if distinct.size > _MAX_RECEIVERS_PER_SETTING:
            groups[name] = np.append(0, np.cumsum(np.diff(distinct) > setting.apart))[groups[name]]
        columns[name] = (
            values if distinct.size <= setting.most else _rounded(values, groups[name], setting.most)
        )
        if change := np.abs(columns[name] - values).max():
            told = f"The log has {distinct.size:,} values of {name}, which are rounded by up to"
            notes.append(info("setting-rounded", f"{told} {change:.2g} {setting.unit}."))
    return pd.DataFrame(columns), pd.DataFrame(groups).groupby(list(groups)).ngroup().to_numpy(), notes


def _rounded(values: Floats, group: np.ndarray, most: int) -> Floats:
    """To the means of about `most` equal bins, none of which is spent on the space between two groups."""
    by_group = pd.Series(values).groupby(group)
    width = (by_group.max() - by_group.min()).sum() / most or 1.0
    bins = (values - by_group.transform("min").to_numpy()) // (width * (1 + 1e-9))
    return pd.Series(values).groupby([group, bins]).transform("mean").to_numpy()


@dataclass(frozen=True)
class _Solve:
    link: Scenario
    heights_m: Floats
    #: The channels that it serves, and for each the index of its height and its range.
    channels: np.ndarray
    height: np.ndarray
    range_m: Floats

    def loss_db(self, factor_db: Floats) -> Floats:
        """Of its channels, from the factor on (height, range)."""
        if self.link.range.count == 1:
            return path_loss_db(self.link, self.range_m, factor_db[self.height, 0])
        loss_db = np.empty(self.channels.size)
        for index, own_db in enumerate(factor_db):
            at = self.height == index
            loss_db[at] = duct_curves.loss_between_ranges_db(self.link, own_db, self.range_m[at])
        return loss_db


@dataclass(frozen=True)
class Channels:
    """A channel is one combination of `SETTINGS`."""

    solves: list[_Solve]
    #: The loss by troposcatter alone, which is NaN inside the horizon, and whether it is added to the PE's.
    scatter_db: Floats
    adds_scatter: bool

    @classmethod
    def of(cls, scenario: Scenario, settings: pd.DataFrame, adds_scatter: bool) -> Self:
        """From a row of `SETTINGS` for each channel."""
        solves, scatter_db = [], np.empty(len(settings))
        for _, own in settings.reset_index(drop=True).groupby(_PER_SOLVE):
            heights_m, height = np.unique(own["rx_height_m"], return_inverse=True)
            range_m = 1000 * own["range_km"].to_numpy()
            link = _link(scenario, own.iloc[0], float(heights_m[-1]), np.unique(range_m))
            solves.append(_Solve(link, heights_m, own.index.to_numpy(), height, range_m))
            nearest = np.searchsorted(link.range.ranges_m, range_m).clip(max=link.range.count - 1)
            scatter_db[own.index] = scatter.scatter_loss_db(link, heights_m)[height, nearest]
        return cls(solves, scatter_db, adds_scatter)

    def seconds(self, air: Atmosphere) -> float:
        """Roughly what `loss_db` takes."""
        return sum(methods.estimate_seconds("pe", _in_air(each.link, air)) for each in self.solves)

    def loss_db(self, air: Atmosphere) -> tuple[Floats, list[Note]]:
        """Of each channel, and NaN where the PE has no answer. A weaker field is put at its floor."""
        loss_db, notes = np.empty(self.scatter_db.size), []
        for solve in self.solves:
            refinement = 1 if isinstance(air, Evaporation) or solve.link.terrain.present else _REFINEMENT
            result = pe.solve(_in_air(solve.link, air), rx_heights_m=solve.heights_m, refinement=refinement)
            floored, factor_db = (
                result.variables[name].values for name in ("below_floor", "propagation_factor")
            )
            loss_db[solve.channels] = solve.loss_db(np.where(floored, FLOOR_DB, factor_db))
            notes += [
                note for note in notes_of(result) if note.code != "below-floor" and note not in air.notes()
            ]
        if self.adds_scatter:
            loss_db = -10 * np.log10(10 ** (loss_db / -10) + np.nan_to_num(10 ** (self.scatter_db / -10)))
        return loss_db, methods.labelled("pe", notes)


def _link(scenario: Scenario, settings: pd.Series, highest_m: float, ranges_m: Floats) -> Scenario:
    changes = {f"link.{name}": float(settings[name]) for name in ("frequency_ghz", "tx_height_m")} | {
        "link.polarization": "vertical" if settings["vertical"] else "horizontal",
        "link.rx_height_m": highest_m,
        "antenna.beamwidth_deg": float(settings["beamwidth_deg"]),
        "atmosphere": None,
    }
    link = scenario.updated(changes)
    if ranges_m.size == 1:
        return link.at_range(float(ranges_m[0]) / 1000)
    return duct_curves.spanning(link, ranges_m).updated({"budget": scenario.budget})


def _in_air(link: Scenario, air: Atmosphere) -> Scenario:
    """Unchecked, since the air may be of a kind that no scenario file holds."""
    return link.model_copy(update={"atmosphere": air})
