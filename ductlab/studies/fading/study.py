"""Loss over time at one range, as the ships heave and roll and the tide moves."""

import math
from functools import cached_property
from typing import Annotated

import numpy as np
import xarray as xr

from ductlab.studies import coherent_field, one_range
from ductlab.studies.base import Study
from ductlab.studies.fading.antenna_motion import AntennaMotion, antenna_motion
from ductlab.studies.fading.fades import fade_variables
from ductlab.studies.fading.moving_field import RX_NODES, MovingField, moving_field
from ductlab.studies.one_range import lobe_m
from ductlab.studies.options import (
    MethodsWithPhase,
    OnPage,
    RangeKm,
    ScenarioOption,
)
from pe_compare import methods as register
from pe_compare.methods import METHODS, each_method, labelled
from seapath import InputError, Scenario
from seapath.arrays import Complexes, Floats
from seapath.errors import TooLargeError
from seapath.limits import LONGEST_SOLVE_S, shared_by
from seapath.link import Link
from seapath.notes import Note, info, warning
from seapath.results import amplitude_db, described, path_loss_db
from seapath.schema.fields import Number, keys_of, quantity

MAX_INSTANTS = 100_000
#: Unless a step is given: the longest round one that puts this many instants in the shortest period.
_INSTANTS_PER_PERIOD, _MAX_CHOSEN_INSTANTS, _MIN_CHOSEN_INSTANTS = 40, 20_000, 500
#: A second antenna is tried at this many spacings each way, to a lobe or to half the receiver's height.
_SPACINGS = 10
#: The solutions that a moving height or tilt usually takes.
_EXPECTED_NODES = 9
#: Among many caustics no number of solutions makes the rays' field smooth. So they get this much estimated
#: work, or the usual solutions if that is more.
_RAYS_REFINING_S = 0.75
_READING_S = 3e-5  # for each instant and method


class Fading(Study):
    """Find the loss over time, as the ships and the tide move by the scenario's `motion`.

    Returns
    -------
    xarray.Dataset
        For each `solver`: `path_loss` (dB) on `time` (s); `median_loss` (dB); the `fade_depth` (dB) that is
        exceeded for each `percent` of the time; and `fade_count`, `mean_fade_duration` (s) and `longest_fade`
        (s) on `depth` (dB). `second_path_loss` is that of a second antenna at each `spacing` (m) on the mast.

    Examples
    --------
    >>> import ductlab
    >>> swell = ductlab.Scenario().updated({"motion.heave_m": 1})
    >>> run = ductlab.fading(swell, range_km=30, duration_s=60, methods=["pe"])
    >>> round(run.median_loss.item())
    150
    """

    tab, label = "Channel", "Fading"
    also_reads = ("motion", "radio_climate")

    scenario: ScenarioOption
    range_km: RangeKm
    duration_s: Annotated[Number, OnPage("duration_s")] = quantity(
        600.0, 1, 3e6, "s", "Duration", "The length of the run. One tide takes about 45000 s."
    )
    methods: MethodsWithPhase
    step_s: Number | None = quantity(
        None, 0.001, 3e6, "s", "Time step", "By default short enough to follow the ships."
    )

    @cached_property
    def link(self) -> Scenario:
        return one_range.at_range(self.scenario, self.range_km)

    @cached_property
    def time_s(self) -> Floats:
        step_s = self.step_s or _default_step_s(self.link, self.duration_s)
        steps = int(self.duration_s / step_s + 1e-6)
        if not steps:
            raise InputError(f"The time step must not be longer than the duration, {self.duration_s:g} s.")
        if steps > MAX_INSTANTS:
            raise TooLargeError(
                f"The run has {steps:,} steps, and the limit is {MAX_INSTANTS:,}. Lengthen the step."
            )
        return (step_s * np.arange(steps + 1.0)).round(9)

    @cached_property
    def motion(self) -> AntennaMotion:
        motion = antenna_motion(self.link, self.time_s)
        for key, values in (motion.by_key() | {"link.rx_height_m": motion.rx_height_m}).items():
            for extreme in (values.min(), values.max()):
                _check_reach(self.link, key, extreme)
        return motion

    def estimate_seconds(self) -> float:
        solving_s = _expected_solutions(self) * sum(_solution_seconds(self, name) for name in self.methods)
        return solving_s + _READING_S * self.time_s.size * len(self.methods)

    def compute(self) -> xr.Dataset:
        link, motion, spacings_m = self.link, self.motion, _spacings_m(self)
        rx_m = motion.rx_height_m[:, None] + motion.rx_upright[:, None] * spacings_m
        solved = each_method(
            self.methods,
            lambda name: _field(self, name, rx_m),
            lambda _, reason: (MovingField(np.full(rx_m.shape, np.nan + 0j), 0, 0), [reason]),
        )
        fields = [field for field, _ in solved.values()]
        notes = [note for name, (_, remarks) in solved.items() for note in labelled(name, remarks)]
        every_db = path_loss_db(
            link, link.range.ranges_m, amplitude_db(np.array([each.field.T for each in fields]))
        )
        loss_db, step_s = every_db[:, spacings_m.searchsorted(0)], float(self.time_s[1])
        for name, row_db in zip(solved, loss_db, strict=True):
            notes += one_range.scatter_notes(link, np.median(row_db)) * (METHODS[name].kind == "wave")
        variables = {
            "time": described("time", self.time_s, "s", "Time"),
            "path_loss": described(("method", "time"), loss_db, "dB", "Path loss"),
            "tx_height": described("time", motion.tx_height_m, "m", "Transmitter height"),
            "rx_height": described("time", motion.rx_height_m, "m", "Receiver height"),
            "tilt": described("time", motion.tilt_deg, "°", "Tilt of the transmitter's beam"),
            "rx_tilt": described("time", motion.rx_tilt_deg, "°", "Tilt of the receiver's beam"),
            "spacing": described("spacing", spacings_m, "m", "From the receiver up to a second antenna"),
            "second_path_loss": described(
                ("method", "spacing", "time"),
                every_db.astype(np.float32),
                "dB",
                "Path loss to a second antenna",
            ),
            **fade_variables(loss_db, step_s),
        }
        settings = {"range_km": link.range.stop_km, "duration_s": self.duration_s, "step_s": step_s}
        settings |= {
            f"{name}_solutions": each.solutions for name, each in zip(self.methods, fields, strict=True)
        }
        all_notes = [*notes, *_omissions(self, loss_db)]
        return one_range.study_result(self.scenario, self.methods, variables, settings, all_notes)


def _check_reach(link: Scenario, key: str, value: float) -> None:
    try:
        link.updated({key: float(value)})
    except InputError as error:
        raise InputError(
            f"The motion takes {key} to {value:.2f}, so lessen the heave, the roll or the tide. {error}"
        ) from None


def _default_step_s(link: Scenario, duration_s: float) -> float:
    """1, 2 or 5 times a power of ten."""
    motion = link.motion
    period_s = min(motion.heave_period_s, motion.roll_period_s) if motion.afloat != "neither" else math.inf
    wanted_s = min(period_s / _INSTANTS_PER_PERIOD, duration_s / _MIN_CHOSEN_INSTANTS)
    steps_s = [float(f"{digit}e{power}") for power in range(-3, 5) for digit in (1, 2, 5)]
    allowed_s = [step for step in steps_s if duration_s / step <= _MAX_CHOSEN_INSTANTS]
    return max((step for step in allowed_s if step <= wanted_s), default=allowed_s[0])


def _spacings_m(run: Fading) -> Floats:
    """Round ones, with 0 among them, that keep the second antenna within the limits of a height."""
    limits_m, heights_m = keys_of(Link)["rx_height_m"].limits, run.motion.rx_height_m
    assert limits_m
    step_m = float(f"{min(lobe_m(run.link), run.link.link.rx_height_m / 2) / _SPACINGS:.1g}")
    spacings_m = (step_m * np.arange(-_SPACINGS, _SPACINGS + 1)).round(9)
    return spacings_m[
        (heights_m.min() + spacings_m >= limits_m[0]) & (heights_m.max() + spacings_m <= limits_m[1])
    ]


def _solution_seconds(run: Fading, method: str) -> float:
    heights_m = run.motion.rx_height_m
    with shared_by(_expected_solutions(run)):
        return register.estimate_seconds(
            method, run.link, np.linspace(heights_m.min(), heights_m.max(), RX_NODES)
        )


def _expected_solutions(run: Fading) -> int:
    return _EXPECTED_NODES ** sum(bool(np.ptp(each)) for each in run.motion.by_key().values())


def _field(run: Fading, method: str, rx_m: Floats) -> tuple[MovingField, list[Note]]:
    excess_m, notes = coherent_field.level_excess_m(run.link), []

    def solve(changes: dict[str, float], heights_m: Floats) -> Complexes:
        # The pattern is stated, since a tilt alone would make an isotropic receiver Gaussian.
        moved = run.link.updated({**changes, "rx_antenna.pattern": run.link.rx_antenna.pattern})
        field, remarks = coherent_field.field_by_height(method, moved, heights_m, excess_m)
        notes.extend(remarks)
        return field

    each_s = _solution_seconds(run, method)
    one_range.check_seconds(
        run.link, each_s * _expected_solutions(run), "The fading run", "Stabilise the beam."
    )
    affordable = max(int(LONGEST_SOLVE_S / len(run.methods) / each_s), _expected_solutions(run))
    if METHODS[method].kind == "ray":
        affordable = min(affordable, max(int(_RAYS_REFINING_S / each_s), _expected_solutions(run)))
    with shared_by(_expected_solutions(run)):
        found = moving_field(solve, run.motion.by_key(), rx_m, affordable)
    if found.doubtful:
        text = (
            f"The loss is approximate at {found.doubtful:,} of the {run.time_s.size:,} instants, where the "
            "field "
            "changes too sharply with the antenna heights to be interpolated."
        )
        notes.append(Note("fading-approximate", "info" if METHODS[method].kind == "ray" else "warning", text))
    return found, coherent_field.merged(notes)


def _omissions(run: Fading, loss_db: Floats) -> list[Note]:
    motion, step_s = run.link.motion, run.time_s[1]
    beams = (run.link.antenna, run.motion.tilt_deg), (run.link.rx_antenna, run.motion.rx_tilt_deg)
    sways = motion.afloat != "neither" and (motion.heave_m or motion.roll_deg)
    tidal, tide_s = motion.afloat != "both" and motion.tide_m, 3600 * motion.tide_period_h
    applies = {
        warning(
            "nothing-moves", "Nothing moves. Give a heave or a roll afloat, or a tide with one end on shore."
        ): not (sways or tidal),
        warning(
            "time-step-too-long",
            "The time step is too long to follow the ships. Fade depths hold, but counts and durations do "
            "not.",
        ): sways and 4 * step_s > min(motion.heave_period_s, motion.roll_period_s),
        info("tide-unused", "The tide changes nothing, since both ends float on it."): motion.tide_m
        and not tidal,
        warning(
            "shorter-than-tide",
            f"The run may miss the worst fades. Make it as long as one tide, {tide_s:,.0f} s.",
        ): tidal and run.time_s[-1] < tide_s - step_s,
        info(
            "terrain-ignores-tide",
            "The tide lowers an antenna on shore, but the terrain keeps its height above the sea.",
        ): tidal and run.link.terrain.present,
        warning(
            "beam-turned-away",
            "The roll turns a beam away. A Gaussian beam has no side lobes, so those fades are too deep.",
        ): any(each.pattern == "gaussian" and np.ptp(tilts) > each.beamwidth_deg for each, tilts in beams),
        info("blanks-are-fades", "Instants at which a method has no answer count as fades."): np.isnan(
            loss_db
        ).any(),
        info(
            "fading-left-out",
            "Only the antennas move. Fading by turbulence and by scatter from the waves is left out.",
        ): True,
    }
    return [note for note, condition in applies.items() if condition]
