"""The PE's loss in each hour of a weather record, and what that will cost."""

import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from ductlab.studies.execution import running
from ductlab.studies.execution.outcome import Outcome
from ductlab.studies.hourly import similar_hours
from ductlab.studies.hourly.air import changes_of
from pe_compare import methods, pe
from seapath import Scenario
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.limits import LONGEST_SOLVE_S, time_limit_s
from seapath.notes import Note, warning
from seapath.results import notes_of

#: COARE, and the making of one hour's scenario.
_WEATHER_S = 0.003
#: The hours that are solved lean to strong ducts, which cost this many times as much as ordinary weather.
_COST_OVER_ORDINARY = 2.0


@dataclass(frozen=True)
class HourlyLoss:
    #: On (hour, height). It is infinite under the PE's floor, and NaN at any other blank.
    loss_db: Floats
    failed: np.ndarray
    interpolated: np.ndarray
    #: An interpolated hour has those of the most similar solved one.
    notes: list[tuple[Note, ...]]
    #: What to tell of the interpolation, if there was any.
    summary: list[Note]


def seconds_per_hour(link: Scenario, heights_m: Floats) -> float:
    """Roughly what one solve takes. A link that the PE would refuse in ordinary weather is refused here."""
    hour_s = _WEATHER_S + methods.estimate_seconds("pe", link.updated({"link.rx_height_m": heights_m[-1]}))
    if hour_s > time_limit_s(link):
        raise TooLargeError(
            f"Each hour would take about {hour_s:,.0f} s, and the limit is {LONGEST_SOLVE_S:g} s; "
            "narrow the beam, or lower the frequency, the heights or range.stop_km."
        )
    return _COST_OVER_ORDINARY * hour_s


def solve_heights(link: Scenario, heights_m: Floats) -> Outcome:
    """One row of the PE's loss at the link's one range."""
    result = pe.solve(link, rx_heights_m=heights_m)
    if unstable := [note for note in notes_of(result) if note.code == "pe-unstable"]:
        return Outcome.failed(unstable[0])
    loss_db = np.where(result.variables["below_floor"].values, np.inf, result.variables["path_loss"].values)
    return Outcome(loss_db.T.astype(np.float32), notes=tuple(methods.labelled("pe", notes_of(result))))


def _solve_hour(link: Scenario, heights_m: Floats, record: Sequence[float]) -> Outcome:
    return solve_heights(link.updated(changes_of(record)), heights_m)


def solve_hours(
    link: Scenario,
    heights_m: Floats,
    records: Floats | Sequence[Floats],
    shapes: Floats | None,
    scheduler: str | None,
    checkpoint: Path | None,
    solve: Callable[[Scenario, Floats, Sequence[float]], Outcome] = _solve_hour,
    tolerance: similar_hours.Tolerance = similar_hours.AT_EVERY_HEIGHT,
    hour_s: float | None = None,
) -> HourlyLoss:
    """The loss for each row of `records`. With the `shapes` of their air, similar hours are interpolated.

    A row is the hour's weather, unless `solve` reads it otherwise, and then rows may differ in length.
    `hour_s` is the time of one solve, where the link's own atmosphere does not tell it.
    """
    loss_db: np.ndarray = np.full((len(records), heights_m.size), np.nan, np.float32)
    failed = np.zeros(len(records), dtype=bool)
    notes: list[tuple[Note, ...]] = [()] * len(records)

    def keep(hour: int, outcome: Outcome) -> None:
        (failure,) = outcome.failures
        loss_db[hour], failed[hour] = outcome.values[0], bool(failure)
        notes[hour] = (warning("case-failed", f"Failed: {failure}"),) if failure else outcome.notes

    digest = hashlib.sha256(b"".join(row.tobytes() for row in records)).hexdigest()
    identity = json.dumps(["hours", link.to_toml(), heights_m.tolist(), len(records), digest])
    seconds = [hour_s or seconds_per_hour(link, heights_m)] * len(records)
    jobs = records.tolist() if isinstance(records, np.ndarray) else records
    work = running.Work(partial(solve, link, heights_m), jobs, seconds, identity)
    if shapes is None:
        running.run(work, keep, scheduler, checkpoint)
        return HourlyLoss(loss_db, failed, np.zeros_like(failed), notes, [])

    similar = similar_hours.SimilarHours(shapes, loss_db, failed, tolerance)
    running.run(work, keep, scheduler, checkpoint, similar.rounds())
    interpolated = similar.nearest >= 0
    loss_db[interpolated] = similar.interpolated_db[interpolated]
    notes = [notes[hour if nearest < 0 else nearest] for hour, nearest in enumerate(similar.nearest.tolist())]
    return HourlyLoss(loss_db, failed, interpolated, notes, similar.summary())
