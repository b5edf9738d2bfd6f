"""What a study needs of a record of the weather, whether at the sea's surface or aloft."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import xarray as xr

from ductlab.studies.availability.effects import Effects
from ductlab.studies.availability.hourly_cases import Solving
from ductlab.studies.availability.masts import Search
from ductlab.studies.availability.record_length import ENOUGH_SOLVED
from ductlab.studies.availability.statistics import SOLVED, STATUSES
from seapath import Scenario
from seapath.arrays import Floats
from seapath.atmosphere.base import Atmosphere
from seapath.notes import Note, info
from seapath.results import described


@dataclass(frozen=True)
class Request:
    """What is to be solved at each time of a record."""

    solving: Solving
    used: Effects
    heights_m: Floats
    with_scatter: bool
    search: Search | None


class Record(ABC):
    """The page makes one at each change, so whatever takes time is worked out when first needed."""

    #: What this kind of record cannot see, for the list of what is left out.
    unseen: ClassVar[str]
    #: The effects that it cannot give, each with the reason, and the options that do not apply to it.
    lacking: ClassVar[Mapping[str, str]] = {}
    unused_options: ClassVar[tuple[str, ...]]

    @property
    @abstractmethod
    def atmosphere(self) -> Atmosphere:
        """Ordinary air of this kind, which each time's own replaces."""

    @property
    @abstractmethod
    def hours(self) -> xr.Dataset:
        """Its times, with `rain_rate` and `tide`."""

    @abstractmethod
    def inputs(self) -> dict[str, Any]:
        """What it takes from the scenario's atmosphere, for the fingerprint."""

    @abstractmethod
    def settings(self) -> dict[str, Any]:
        """For the result to keep."""

    @abstractmethod
    def estimate_seconds(self, request: Request) -> float:
        """It refuses a request that is too large, or that this kind of record cannot serve."""

    @abstractmethod
    def solved(self, request: Request) -> tuple[dict[str, xr.Variable], list[Note]]:
        """The result's variables on time, and their notes."""

    def searched(self, result: xr.Dataset, request: Request) -> xr.Dataset:
        """With the search of both masts, for a record whose estimate accepts one."""
        raise NotImplementedError


def own_gases_db(link: Scenario) -> float:
    return link.absorption.db_per_km(link.link.frequency_ghz) * link.range.stop_km


def loss_variables(
    loss_db: Floats,
    own: int,
    status: np.ndarray,
    duct_m: Floats,
    interpolated: np.ndarray,
    with_scatter: bool,
) -> tuple[dict[str, xr.Variable], np.ndarray]:
    """What any record gives the statistics, and the times at which the link's own receiver has no signal.

    `loss_db` is on (time, height), and inf under the PE's floor, where it is overwritten with NaN.
    """
    below_floor, by_height = np.isposinf(loss_db), ("time", "rx_height")
    loss_db[below_floor] = np.nan
    variables = {
        "duct_height": described("time", duct_m, "m", "Duct height"),
        "path_loss": described("time", loss_db[:, own], "dB", "Path loss"),
        "status": described("time", status, "1", f"One of {', '.join(STATUSES)}"),
        "interpolated": described("time", interpolated, "1", "Taken from similar hours"),
        "path_loss_by_height": described(by_height, loss_db, "dB", "Path loss"),
    }
    if with_scatter:
        variables["pe_loss"] = described(by_height, loss_db, "dB", "Loss by the PE alone")
        variables["below_floor"] = described(
            by_height, below_floor, "1", "The PE is under its numerical floor"
        )
    return variables, np.isnan(loss_db[:, own]) & ~(below_floor[:, own] & with_scatter)


def treatment(status: np.ndarray, blank: np.ndarray, noun: str) -> list[Note]:
    counts = ", ".join(f"{np.count_nonzero(status == name):,} {name}" for name in STATUSES)
    notes, solved = [info("hour-counts", f"Of {status.size:,} {noun}s: {counts}.")], status == SOLVED
    if not solved.all():
        text = (
            f"Only {100 * solved.mean():.1f} % of the {noun}s were solved, and the availability is for "
            f"those. Its bounds count all other {noun}s as down and as up."
        )
        notes.append(Note("hours-unsolved", "warning" if solved.mean() < ENOUGH_SOLVED else "info", text))
    if down := np.count_nonzero(solved & blank):
        text = f"In {down:,} {noun}s the PE gives no field at the receiver, and the link counts as down."
        notes.append(info("no-field-is-down", text))
    return notes
