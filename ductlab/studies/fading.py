"""Loss over time at one range, as the ships heave and roll and the tide moves."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ductlab.studies import coherent_field, one_range
from ductlab.studies.antenna_motion import AntennaMotion, antenna_motion
from ductlab.studies.cut import lobe_m
from ductlab.studies.fades import fade_variables
from ductlab.studies.moving_field import RX_NODES, MovingField, moving_field
from seapath import InputError, Scenario, progress
from seapath.arrays import Complexes, Floats
from seapath.errors import TooLargeError
from seapath.limits import LONGEST_SOLVE_S
from seapath.link import Link
from seapath.results import amplitude_db, described, path_loss_db
from seapath.schema.fields import keys_of

DEFAULT_DURATION_S = 600.0
MAX_INSTANTS = 100_000
_DURATIONS_S, _SHORTEST_STEP_S = (1.0, 3e6), 0.001
#: Unless a step is given: the longest round one that puts this many instants in the shortest period.
_INSTANTS_PER_PERIOD, _MAX_DEFAULT_INSTANTS, _MIN_DEFAULT_INSTANTS = 40, 20_000, 500
#: A second antenna is tried at this many spacings each way, to a lobe or to half the receiver's height.
_SPACINGS = 10
#: The solutions that a moving height or tilt usually takes.
_DEFAULT_NODES = 9
#: Among many caustics no number of solutions makes the rays' field smooth. So they get this much estimated
#: work, or twice the usual solutions if that is more.
_RAYS_REFINING_S = 1.5
_READING_S = 3e-5  # for each instant and method


@dataclass(frozen=True)
class _Run:
    link: Scenario
    methods: tuple[str, ...]
    time_s: Floats
    motion: AntennaMotion


def fading(
    scenario: Scenario,
    range_km: float | None = None,
    duration_s: float = DEFAULT_DURATION_S,
    methods: Iterable[str] = ("rays", "pe"),
    *,
    step_s: float | None = None,
) -> xr.Dataset:
    """Path loss on (method, time) under the scenario's `motion`, with the depths and durations of its fades.

    `second_path_loss` is that of a second antenna on the receiver's mast, at each `spacing`.
    """
    run = _run(scenario, range_km, duration_s, methods, step_s)
    one_range.check_seconds(_seconds(run), "The fading run", "Stabilise the beam, or use rays alone.")
    link, motion, spacings_m = run.link, run.motion, _spacings_m(run)
    rx_m = motion.rx_height_m[:, None] + motion.rx_upright[:, None] * spacings_m
    fields, notes = [], []
    for index, name in enumerate(run.methods):
        with progress.stage(index, len(run.methods)):
            found, remarks = _field(run, name, rx_m)
        fields.append(found)
        notes += one_range.labelled(name, remarks)

    every_db = path_loss_db(
        link, link.range.ranges_m, amplitude_db(np.array([each.field.T for each in fields]))
    )
    loss_db, step_s = every_db[:, spacings_m.searchsorted(0)], float(run.time_s[1])
    if "pe" in run.methods:
        notes += one_range.scatter_notes(link, np.median(loss_db[run.methods.index("pe")]))
    variables = {
        "time": described("time", run.time_s, "s", "Time"),
        "path_loss": described(("method", "time"), loss_db, "dB", "Path loss"),
        "tx_height": described("time", motion.tx_height_m, "m", "Transmitter height"),
        "rx_height": described("time", motion.rx_height_m, "m", "Receiver height"),
        "tilt": described("time", motion.tilt_deg, "°", "Tilt of the transmitter's beam"),
        "spacing": described("spacing", spacings_m, "m", "From the receiver up to a second antenna"),
        "second_path_loss": described(
            ("method", "spacing", "time"), every_db.astype(np.float32), "dB", "Path loss to a second antenna"
        ),
        **fade_variables(loss_db, step_s),
    }
    settings = {"range_km": link.range.stop_km, "duration_s": float(duration_s), "step_s": step_s}
    settings |= {f"{name}_solutions": each.solutions for name, each in zip(run.methods, fields, strict=True)}
    all_notes = [*notes, *_omissions(run, loss_db)]
    return one_range.study_result("fading", scenario, run.methods, variables, settings, all_notes)


def estimate_seconds(
    scenario: Scenario,
    range_km: float | None = None,
    duration_s: float = DEFAULT_DURATION_S,
    methods: Iterable[str] = ("rays", "pe"),
    *,
    step_s: float | None = None,
) -> float:
    """Roughly how long `fading` takes. It refuses the bad input that `fading` would."""
    return _seconds(_run(scenario, range_km, duration_s, methods, step_s))


def _run(
    scenario: Scenario,
    range_km: float | None,
    duration_s: float,
    methods: Iterable[str],
    step_s: float | None,
) -> _Run:
    link, names = one_range.at_range(scenario, range_km), one_range.coherent_methods(methods, "Fading")
    one_range.checked_number("The duration", duration_s, *_DURATIONS_S, "s")
    step_s = _usual_step_s(link, duration_s) if step_s is None else step_s
    one_range.checked_number("The time step", step_s, _SHORTEST_STEP_S, duration_s, "s")
    steps = int(duration_s / step_s + 1e-6)
    if steps > MAX_INSTANTS:
        raise TooLargeError(
            f"The run has {steps:,} steps, and the limit is {MAX_INSTANTS:,}. Lengthen the step."
        )
    time_s = (step_s * np.arange(steps + 1.0)).round(9)
    motion = antenna_motion(link, time_s)
    for end, extreme in ((end, extreme) for end in ("tx", "rx") for extreme in (np.min, np.max)):
        _check_reach(link, f"link.{end}_height_m", extreme(getattr(motion, f"{end}_height_m")))
    for extreme in (np.min, np.max):
        _check_reach(link, "antenna.elevation_deg", extreme(motion.tilt_deg))
    return _Run(link, names, time_s, motion)


def _check_reach(link: Scenario, key: str, value: float) -> None:
    try:
        link.updated({key: float(value)})
    except InputError as error:
        raise InputError(
            f"The motion takes {key} to {value:.2f}, so lessen the heave, the roll or the tide. {error}"
        ) from None


def _usual_step_s(link: Scenario, duration_s: float) -> float:
    """1, 2 or 5 times a power of ten."""
    motion = link.motion
    period_s = min(motion.heave_period_s, motion.roll_period_s) if motion.afloat != "neither" else math.inf
    wanted_s = min(period_s / _INSTANTS_PER_PERIOD, duration_s / _MIN_DEFAULT_INSTANTS)
    steps_s = [float(f"{digit}e{power}") for power in range(-3, 5) for digit in (1, 2, 5)]
    allowed_s = [step for step in steps_s if duration_s / step <= _MAX_DEFAULT_INSTANTS]
    return max((step for step in allowed_s if step <= wanted_s), default=allowed_s[0])


def _spacings_m(run: _Run) -> Floats:
    """Round ones, with 0 among them, that keep the second antenna within the limits of a height."""
    limits_m, heights_m = keys_of(Link)["rx_height_m"].limits, run.motion.rx_height_m
    assert limits_m
    step_m = float(f"{min(lobe_m(run.link), run.link.link.rx_height_m / 2) / _SPACINGS:.1g}")
    spacings_m = (step_m * np.arange(-_SPACINGS, _SPACINGS + 1)).round(9)
    return spacings_m[
        (heights_m.min() + spacings_m >= limits_m[0]) & (heights_m.max() + spacings_m <= limits_m[1])
    ]


def _solution_seconds(run: _Run, method: str) -> float:
    heights_m = run.motion.rx_height_m
    return one_range.heights_seconds(
        method, run.link, np.linspace(heights_m.min(), heights_m.max(), RX_NODES)
    )


def _usual_solutions(run: _Run) -> int:
    return _DEFAULT_NODES ** sum(bool(np.ptp(each)) for each in (run.motion.tx_height_m, run.motion.tilt_deg))


def _seconds(run: _Run) -> float:
    solving_s = _usual_solutions(run) * sum(_solution_seconds(run, name) for name in run.methods)
    return solving_s + _READING_S * run.time_s.size * len(run.methods)


def _field(run: _Run, method: str, rx_m: Floats) -> tuple[MovingField, list[str]]:
    excess_m, notes = coherent_field.level_excess_m(run.link), []

    def solve(tx_m: float, tilt_deg: float, heights_m: Floats) -> Complexes:
        moved = run.link.updated({"link.tx_height_m": tx_m, "antenna.elevation_deg": tilt_deg})
        field, remarks = coherent_field.field_by_height(method, moved, heights_m, excess_m)
        notes.extend(remarks)
        return field

    each_s = _solution_seconds(run, method)
    affordable = int(LONGEST_SOLVE_S / len(run.methods) / each_s)
    if method == "rays":
        affordable = min(affordable, max(int(_RAYS_REFINING_S / each_s), 2 * _usual_solutions(run)))
    found = moving_field(solve, run.motion.tx_height_m, run.motion.tilt_deg, rx_m, affordable)
    if found.doubtful:
        notes.append(
            f"The loss at {found.doubtful:,} of the {run.time_s.size:,} instants is rough, since the field "
            "changes too sharply with the antennas' heights to be read from a few solutions."
        )
    return found, notes


def _omissions(run: _Run, loss_db: Floats) -> list[str]:
    motion, notes = run.link.motion, []
    sways = motion.afloat != "neither" and (motion.heave_m or motion.roll_deg)
    tidal = motion.afloat != "both" and motion.tide_m
    if not (sways or tidal):
        notes.append("Nothing moves: give [motion] a heave or a roll afloat, or a tide and an end on shore.")
    if sways and 4 * run.time_s[1] > min(motion.heave_period_s, motion.roll_period_s):
        notes.append(
            "The time step is too long to follow the ships: depths hold, but counts and durations do not."
        )
    if motion.tide_m and not tidal:
        notes.append("The tide changes nothing, since both ends float on it.")
    if tidal and run.time_s[-1] < (tide_s := 3600 * motion.tide_period_h) - run.time_s[1]:
        notes.append(f"The run is shorter than a tide of {tide_s:,.0f} s, and may miss its worst fades.")
    if tidal and run.link.terrain.present:
        notes.append("The tide lowers an antenna on shore, but the terrain keeps its height above the sea.")
    if (
        np.ptp(run.motion.tilt_deg) > run.link.antenna.beamwidth_deg
        and run.link.antenna.pattern == "gaussian"
    ):
        notes.append(
            "The roll turns the beam away. A Gaussian has no side lobes, so those fades are too deep."
        )
    if np.isnan(loss_db).any():
        notes.append("Instants at which a method has no answer count as fades.")
    return [
        *notes,
        "Only the antennas move. Turbulence and the waves' own scatter, which also fade, are left out.",
    ]
